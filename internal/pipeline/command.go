// Package pipeline is the commands review and apply, which run Terraform in any CI system.
//
// sequence.go has what each command does, and terraform.go runs the CLI. output.go and plan.go read
// what it prints. notes.go, summary.go and verdict.go judge a plan, and review.go lays out review.md.
// Those four do no I/O. files.go keeps the evidence.
package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

// Usage is how the commands are called.
const Usage = `Usage: terraform-provider-epm review
       terraform-provider-epm apply

Run either in a folder where terraform init has been run. EPM_TERRAFORM names another CLI, such as tofu.

  review  Plans without a lock, and writes review.md.
  apply   Plans, writes review.md, applies that plan, and plans again to check the result.
          It keeps run.json, audit.jsonl, access-before.csv and access-after.csv as evidence.
`

// The commands.
const (
	Review = "review"
	Apply  = "apply"
)

// Main runs one of the commands on the arguments that follow its name, and returns the exit code.
func Main(command string, args []string, release string, stdout, stderr io.Writer) int {
	if len(args) > 0 {
		fmt.Fprint(stderr, Usage)
		if args[0] == "-help" || args[0] == "--help" || args[0] == "-h" {
			return 0
		}
		return 2
	}
	// The signals stay caught until the process ends, so that a second one cannot cut the evidence short.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A reader of the log that has gone away must not end the run in the middle of an apply.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	r := &run{
		isApply: command == Apply,
		release: release,
		log:     newLog(stdout),
		cli:     terraform{program: cmp.Or(os.Getenv("EPM_TERRAFORM"), "terraform")},
	}
	r.perform(ctx)
	if len(r.review.failures) == 0 {
		return 0
	}
	errorLog := newLog(stderr)
	errorLog.print("")
	for _, failure := range r.review.failures {
		errorLog.print(filepath.Base(os.Args[0]) + " failed: " + failure)
	}
	return 1
}
