package audit

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Error is a log that could not be written.
type Error struct {
	Path  string
	Cause error
}

func (e *Error) Error() string {
	return fmt.Sprintf("cannot write the audit log %q: %v", e.Path, e.Cause)
}

func (e *Error) Unwrap() error { return e.Cause }

// Settings say where a log is kept, and what its lines belong to.
type Settings struct {
	// Path is empty for no log.
	Path string
	// Reference is the approval behind the run, such as a commit or a ticket.
	Reference string
}

const maxReferenceLength = 256

// Log is safe for concurrent use, and other processes may append to the same file.
type Log struct {
	path        string
	reference   string
	environment string
	// account is asked each time, since a token names its user only after signing in.
	account func() string

	mu sync.Mutex
}

// New does not touch the file. With an empty path, the log writes nothing.
func New(settings Settings, environment string, account func() string) *Log {
	reference := []rune(settings.Reference)
	reference = reference[:min(len(reference), maxReferenceLength)]
	return &Log{path: settings.Path, reference: string(reference), environment: environment, account: account}
}

// IsOn reports whether there is a file to write to.
func (l *Log) IsOn() bool { return l.path != "" }

// Append returns once the lines are on the disk. Its error is an *Error.
func (l *Log) Append(lines []Line) error {
	if !l.IsOn() || len(lines) == 0 {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	err := appendToFile(l.path, l.encode(lines))
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // The path would be named twice.
	}
	if err != nil {
		return &Error{Path: l.path, Cause: err}
	}
	return nil
}

func (l *Log) encode(lines []Line) []byte {
	now := time.Now().UTC().Format(time.RFC3339)
	account := l.account()
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // So that grep finds a name such as FP&A.
	for _, line := range lines {
		line.Time = now
		line.Environment = l.environment
		line.Account = account
		line.Reference = l.reference
		_ = encoder.Encode(line) // Strings always encode.
	}
	return text.Bytes()
}

// appendToFile makes one write, so that the lines of two processes do not mix.
func appendToFile(path string, text []byte) error {
	info, statErr := os.Stat(path)
	// The lock keeps another process's write from looking like a torn line. On Windows it
	// covers the file's first byte, so it would block the write to an empty file.
	if statErr == nil && info.Size() > 0 {
		lock := flock.New(path, flock.SetFlag(os.O_WRONLY))
		_ = lock.Lock() // Without it, the worst result is an empty line.
		defer lock.Close()
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600) //nolint:gosec // The user names the file.
	if err != nil {
		return err
	}
	defer file.Close()
	if endsInTornLine(path) {
		text = append([]byte("\n"), text...)
	}
	if _, err := file.Write(text); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if errors.Is(statErr, fs.ErrNotExist) {
		syncFolder(filepath.Dir(path))
	}
	return file.Close()
}

// endsInTornLine finds what a full disk or a crash leaves, so that it spoils no later line.
// It is false of a file that may be written and not read.
func endsInTornLine(path string) bool {
	file, err := os.Open(path) //nolint:gosec // The user names the file.
	if err != nil {
		return false
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.Size() == 0 {
		return false
	}
	last := make([]byte, 1)
	_, err = file.ReadAt(last, info.Size()-1)
	return err == nil && last[0] != '\n'
}

// syncFolder makes a new file's name durable. Not every system can sync a folder.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil { //nolint:gosec // The user names the file.
		_ = folder.Sync()
		_ = folder.Close()
	}
}
