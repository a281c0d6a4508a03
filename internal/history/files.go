package history

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"unicode/utf8"

	"terraform-provider-epm/internal/evidence"
	"terraform-provider-epm/internal/peoplecsv"
)

// The limits keep a damaged file from filling the memory. The manual states them.
const (
	maxNoteBytes    = 16 << 20
	maxLogBytes     = 1 << 30
	maxTornLines    = 10_000
	maxReportRows   = 2_000_000
	maxReportPeople = 200_000
)

// exists is true of a file that cannot be looked at, so that reading it gives the error.
func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// openUpTo refuses a file that is too large, and anything that could be endless.
func openUpTo(path string, maxBytes int64) (file *os.File, size int64, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, unreadable(path, err)
	case !info.Mode().IsRegular():
		return nil, 0, unreadable(path, errors.New("it is not an ordinary file"))
	case info.Size() > maxBytes:
		return nil, 0, unreadable(path, fmt.Errorf("it is larger than %d MiB, which is the limit", maxBytes>>20))
	}
	file, err = os.Open(path) //nolint:gosec // The user names the folder.
	if err != nil {
		return nil, 0, unreadable(path, err)
	}
	return file, info.Size(), nil
}

// readUpTo uses the buffer if it has room.
func readUpTo(path string, maxBytes int64, buffer []byte) ([]byte, error) {
	file, size, err := openUpTo(path, maxBytes)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	buffer = slices.Grow(buffer[:0], int(size))[:size]
	if _, err := io.ReadFull(file, buffer); err != nil {
		return nil, unreadable(path, err)
	}
	return buffer, nil
}

// read returns the report's text, if it is as the pipeline wrote it.
func (report *accessReport) read(buffer []byte) ([]byte, error) {
	text, err := readUpTo(report.path, peoplecsv.MaxReportBytes, buffer)
	switch {
	case err != nil:
		return nil, err
	case !utf8.Valid(text):
		return nil, unreadable(report.path, errors.New("it is not UTF-8, so it was saved again. Use the file as the pipeline wrote it"))
	case bytes.Count(text, []byte("\n")) > maxReportRows:
		return nil, unreadable(report.path, fmt.Errorf("it has more than %d rows, which is the limit", maxReportRows))
	}
	return text, checkHash(report.path, bytes.NewReader(text), report.hash)
}

// checkHash accepts anything if no hash was recorded.
func checkHash(path string, content io.Reader, recorded string) error {
	if recorded == "" {
		return nil
	}
	hash, err := evidence.Hash(content)
	if err == nil && hash != recorded {
		err = errors.New("it does not match its SHA-256 in run.json, so it was cut or changed. Use the file as the pipeline wrote it")
	}
	if err != nil {
		return unreadable(path, err)
	}
	return nil
}

func checkAreEqual(path, otherPath string) error {
	hash, err := hashIfPresent(path)
	if err != nil {
		return err
	}
	otherHash, err := hashIfPresent(otherPath)
	if err != nil {
		return err
	}
	if hash != otherHash {
		return fmt.Errorf("%q and %q belong to two copies of one run, and differ. Delete the damaged copy", path, otherPath)
	}
	return nil
}

func hashIfPresent(path string) (string, error) {
	if !exists(path) {
		return "", nil
	}
	file, _, err := openUpTo(path, maxLogBytes)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash, err := evidence.Hash(file)
	if err != nil {
		return "", unreadable(path, err)
	}
	return hash, nil
}

func unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // The path would be named twice.
	}
	return fmt.Errorf("cannot read %q: %w", path, err)
}
