package pipeline

import (
	"cmp"
	"io"
	"regexp"
)

// A CI runner obeys commands in the log. GitHub's takes "::" at the start of a line, even after
// spaces, and "##[" anywhere. Names from a pull request reach the log, so both get a backslash.
var (
	commandAtLineStart = regexp.MustCompile(`(^|[\r\n])([\s\pZ\pC]*)::`)
	commandInLine      = regexp.MustCompile(`##(\w*)\[`)
)

// jobLog is what a command prints.
type jobLog struct {
	out io.Writer
	// err is the first write that failed.
	err error
	// said has the key of each note that was printed.
	said map[noteKey]bool
}

func newLog(out io.Writer) *jobLog { return &jobLog{out: out, said: map[noteKey]bool{}} }

func (l *jobLog) print(text string) {
	text = commandAtLineStart.ReplaceAllString(text, `$1$2\::`)
	text = commandInLine.ReplaceAllString(text, `##$1\[`)
	_, err := io.WriteString(l.out, text+"\n")
	l.err = cmp.Or(l.err, err)
}

func (l *jobLog) printNotes(notes []note) {
	for _, n := range eachOnce(notes) {
		if !l.said[n.key()] {
			l.said[n.key()] = true
			l.print("\n" + n.text())
		}
	}
}
