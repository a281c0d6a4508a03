package history

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"time"
	"unicode/utf8"

	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/evidence"
	"terraform-provider-epm/internal/ident"
)

// write is all that the log says of one change.
type write struct {
	// line is the last one, which has the final result.
	line audit.Line
	// reference is the line's, or else the name of the run's folder.
	reference string
	// sentAt is zero if the sending line is lost. doneAt is zero if no line says done.
	sentAt, doneAt time.Time

	// The timeline fills these in. group is nil for a role, and person for the edit of a group.
	run    int
	person *person
	group  *group
}

func (w *write) isDone() bool { return w.line.Result == audit.Done }

// explainsNothing is true if EPM did not act.
func (w *write) explainsNothing() bool {
	return w.line.Result == audit.Refused || w.line.Result == audit.Unchanged
}

// cause is what Given By or Taken By says of the write.
func (w *write) cause() string {
	if w.isDone() {
		return w.reference
	}
	return w.reference + " (unconfirmed)"
}

// logReader reads the log of one run after another.
type logReader struct {
	basis *basis
	// firstRun has the run in which each line was first seen. A runner that keeps its disk
	// never empties the log, so each folder then repeats the earlier lines.
	firstRun map[[sha256.Size]byte]string
}

func newLogReader(b *basis) *logReader {
	return &logReader{basis: b, firstRun: map[[sha256.Size]byte]string{}}
}

// read returns the writes that are older than the run, and the run's own, each in the order of sending.
func (l *logReader) read(r run) (earlier, own []*write, err error) {
	defer l.basis.sawEnvironment(r.environment, r)
	path := filepath.Join(r.dir, evidence.LogFile)
	hash := r.hashes[evidence.LogFile]
	if hash == "" && !exists(path) {
		return nil, nil, nil
	}
	file, size, err := openUpTo(path, maxLogBytes)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	if err := checkHash(path, io.NewSectionReader(file, 0, size), hash); err != nil {
		return nil, nil, err
	}

	var before, during writeList
	tornLines := 0
	wasEdited := false
	err = audit.EachLine(file, func(text []byte) error {
		if !l.isNew(text, r) {
			return nil
		}
		line, at, isWhole := audit.Parse(text)
		switch {
		case !isWhole && tornLines == maxTornLines:
			return fmt.Errorf("it has more than %d lines that are no whole record, which is the limit", maxTornLines)
		case !isWhole:
			tornLines++
			// A matching hash has already shown that nobody edited the log.
			if hash == "" && !audit.IsTorn(text) {
				wasEdited = true
			}
			return nil
		case !utf8.Valid(text):
			return errors.New("it is not UTF-8, so it was saved again. Use the file as the pipeline wrote it")
		case at.Before(r.started):
			before.add(line, at, r)
		default:
			during.add(line, at, r)
		}
		l.basis.sawEnvironment(line.Environment, r)
		l.basis.sawLineAt(at)
		return nil
	})
	if err != nil {
		return nil, nil, unreadable(path, err)
	}
	// This error waits for the end of the file, so that a log of junk gets the one that names the limit.
	if wasEdited {
		return nil, nil, unreadable(path, errors.New("it has a line that is neither a record nor the start of one, so it was changed or saved again. Use the file as the pipeline wrote it"))
	}
	l.basis.tornLines += tornLines
	return before.writes, during.writes, nil
}

func (l *logReader) isNew(text []byte, r run) bool {
	sum := sha256.Sum256(text)
	if _, isSeen := l.firstRun[sum]; !isSeen {
		l.firstRun[sum] = r.name
	}
	return l.firstRun[sum] == r.name
}

// writeList joins each sending line with the results that follow it.
type writeList struct {
	writes []*write
	latest map[change]*write
}

type change struct {
	action             audit.Action
	login, group, role string
}

func (l *writeList) add(line audit.Line, at time.Time, r run) {
	if l.latest == nil {
		l.latest = map[change]*write{}
	}
	key := change{line.Action, ident.Key(line.Login), ident.Key(line.Group), ident.Key(line.Role)}
	w := l.latest[key]
	if w == nil || line.Result == audit.Sending {
		w = &write{reference: cmp.Or(line.Reference, r.name)}
		l.latest[key] = w
		l.writes = append(l.writes, w)
	}
	w.line = line
	if line.Result == audit.Sending {
		w.sentAt = at
	}
	if line.Result == audit.Done {
		w.doneAt = at
	}
}
