// Command livetest checks the provider on the environment that the provider's own
// variables name. It writes only to groups that it makes and files that it uploads,
// and prints no secret, and no name but those of its own groups and files.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	// The signals stay caught until the end, so that a second one spares the clean-up.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	signal.Ignore(syscall.SIGPIPE) // As when Ctrl-C has ended a tee.
	err := run(ctx, os.Environ(), os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "livetest:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, environ []string, out io.Writer) error {
	s, err := newSuite(ctx, environ, out)
	if err != nil {
		return err
	}
	defer s.box.Close()

	err = s.check(ctx)
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	err = errors.Join(err, s.cleanUp(context.WithoutCancel(ctx)))
	s.printFindings()
	if err == nil {
		fmt.Fprintln(out, "\nEvery check passed, and everything that the test made is deleted.")
	}
	return err
}

func (s *suite) check(ctx context.Context) error {
	for _, step := range []struct {
		name string
		run  func(context.Context) error
	}{
		{"Reading the role report and the groups", s.readEnvironment},
		{"Asking EPM what its documents leave open", s.probe},
		{"Removal, a failed record and drift under v1", func(ctx context.Context) error { return s.removal(ctx, "v1") }},
		{"The same under v2", func(ctx context.Context) error { return s.removal(ctx, "v2") }},
		{"A group's life: plain membership, a rename, exclusive membership", s.groupLife},
		{"Access person by person: a joiner, a mover and a leaver in the test's own groups", s.accessByPerson},
	} {
		fmt.Fprintf(s.out, "%s… ", step.name)
		if err := step.run(ctx); err != nil {
			fmt.Fprintln(s.out, "FAILED")
			return withoutNames(err)
		}
		fmt.Fprintln(s.out, "ok")
	}
	return nil
}
