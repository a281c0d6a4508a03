package audit

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
)

// The longest line that the provider writes is a deletion, which names every member.
const maxLineBytes = 32 << 20

// EachLine calls visit with the text of each line that is not empty. The text is valid only during the call.
func EachLine(log io.Reader, visit func(text []byte) error) error {
	scanner := bufio.NewScanner(log)
	scanner.Buffer(nil, maxLineBytes)
	for scanner.Scan() {
		if len(scanner.Bytes()) == 0 {
			continue
		}
		if err := visit(scanner.Bytes()); err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("it has a line of more than %d MiB, which the provider never writes", maxLineBytes>>20)
	}
	return scanner.Err()
}

// Parse returns a line and its time. isWhole is false if the text is no whole record.
func Parse(text []byte) (line Line, at time.Time, isWhole bool) {
	if err := json.Unmarshal(text, &line); err != nil {
		return Line{}, time.Time{}, false
	}
	at, err := time.Parse(time.RFC3339, line.Time)
	return line, at, err == nil && line.Action != "" && line.Result != ""
}

// IsTorn reports whether the text is what a crash or a full disk leaves of a line: its start, and perhaps zero bytes.
func IsTorn(text []byte) bool {
	start := bytes.TrimRight(text, "\x00")
	err := json.NewDecoder(bytes.NewReader(start)).Decode(&Line{})
	return errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF)
}
