// Package history answers an auditor from the evidence that the pipeline keeps. It turns the
// access reports and audit logs of one environment into the periods in which each person had
// a role or a group. It needs no state, no credentials and no network.
//
// runs.go finds the runs, files.go checks their files, writes.go reads their logs, timeline.go and renames.go work out
// the periods, question.go picks and prints them, and basis.go says what they rest on.
package history

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/mattn/go-isatty"
)

// Usage is how the command is called.
const Usage = `Usage: terraform-provider-epm history [-login LOGIN] [-group NAME] [-on DATE] FOLDER > history.csv

Prints one row for each period in which a person had a role or a group. FOLDER is one
environment's evidence from the command apply, with a folder for each run.

  -login LOGIN  only this person
  -group NAME   only this group, by any of its names, or this role
  -on DATE      only the periods that touch this day in UTC, such as 2027-03-31
`

// Main runs the command on the arguments that follow its name, and returns the exit code.
func Main(args []string, stdout, stderr io.Writer) int {
	q, folder, err := parseArguments(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(stderr, Usage)
		return 0
	}
	if err != nil {
		fmt.Fprintf(stderr, "history: %v\n\n%s", err, Usage)
		return 2
	}
	if err := answer(q, folder, stdout, stderr); err != nil {
		fmt.Fprintln(stderr, "history:", err)
		return 1
	}
	return 0
}

func parseArguments(args []string) (q question, folder string, err error) {
	flags := flag.NewFlagSet("history", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("login", "", setOnce(&q.login))
	flags.Func("group", "", setOnce(&q.group))
	var day string
	flags.Func("on", "", setOnce(&day))
	if err := flags.Parse(args); err != nil {
		return q, "", err
	}
	if flags.NArg() != 1 {
		return q, "", errors.New("name one folder, after the options")
	}
	if day != "" {
		q.day, err = time.Parse(time.DateOnly, day)
		if err != nil {
			return q, "", fmt.Errorf("-on needs a day such as 2027-03-31, and got %q", day)
		}
	}
	return q, flags.Arg(0), nil
}

// setOnce refuses an empty value, which would answer for everyone, and a second one, which would drop the first.
func setOnce(option *string) func(string) error {
	return func(value string) error {
		if value == "" || *option != "" {
			return errors.New("give the option once, with a value that is not empty")
		}
		*option = value
		return nil
	}
}

func answer(q question, folder string, stdout, stderr io.Writer) error {
	found, err := findRuns(folder)
	if err != nil {
		return err
	}
	b := basis{contents: found, named: map[string]bool{}}
	t := newTimeline()
	logs := newLogReader(&b)
	progress := newProgress(stderr, len(found.runs))
	defer progress.clear()
	for i, r := range found.runs {
		earlier, own, err := logs.read(r)
		if err != nil {
			return err
		}
		if err := t.addRun(r, earlier, own); err != nil {
			return err
		}
		progress.show(i + 1)
	}
	progress.clear()

	if err := b.check(folder, q.day); err != nil {
		return err
	}
	periods, err := q.pick(t)
	if err != nil {
		return err
	}
	b.print(stderr, q.login != "" || q.group != "")
	if len(periods) == 0 {
		fmt.Fprintln(stderr, "No period matches. The evidence has each name that you gave, but not together with the other options.")
	}
	return writePeriods(stdout, periods)
}

// progress shows a person at a terminal how far a long read has come.
type progress struct {
	// terminal is nil if standard error is a file or a pipe.
	terminal io.Writer
	total    int
	start    time.Time
	isShown  bool
}

func newProgress(stderr io.Writer, total int) *progress {
	p := &progress{total: total, start: time.Now()}
	if file, isFile := stderr.(*os.File); isFile && isatty.IsTerminal(file.Fd()) {
		p.terminal = file
	}
	return p
}

func (p *progress) show(done int) {
	const quietTime = 2 * time.Second
	if p.terminal != nil && time.Since(p.start) > quietTime {
		fmt.Fprintf(p.terminal, "\rRead %d of %d runs", done, p.total)
		p.isShown = true
	}
}

func (p *progress) clear() {
	if p.isShown {
		fmt.Fprintf(p.terminal, "\r%40s\r", "")
		p.isShown = false
	}
}
