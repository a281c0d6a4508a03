// Package evidence is the folder that one apply leaves: the names of its files, and run.json.
// The package pipeline writes it, and history reads it.
package evidence

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"time"
)

// The files of a run.
const (
	RunFile    = "run.json"
	ReviewFile = "review.md"
	LogFile    = "audit.jsonl"
	BeforeFile = "access-before.csv"
	AfterFile  = "access-after.csv"
)

// Run is run.json, which every later release must read. A nil field is not known.
type Run struct {
	Commit      *string   `json:"commit"`
	Environment *string   `json:"environment"`
	Started     time.Time `json:"started"`
	// Finished is nil while the run goes on, and so for a run that was killed.
	Finished *time.Time `json:"finished"`
	Passed   bool       `json:"passed"`
	Failures []string   `json:"failures"`
	Reports  Reports    `json:"reports"`
	// Files has the SHA-256 of each report, and of the audit log if the run wrote to it and has ended.
	Files map[string]string `json:"files"`
}

// Reports are nil where the run could not make one.
type Reports struct {
	Before *Report `json:"before,omitempty"`
	After  *Report `json:"after,omitempty"`
}

// Report was read from EPM at some moment between its two times.
type Report struct {
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished"`
	// Complete is false if EPM did not show the members of some nested group.
	Complete bool `json:"complete"`
}

// Hash returns a value of Run.Files, as sha256sum prints it.
func Hash(content io.Reader) (string, error) {
	sum := sha256.New()
	if _, err := io.Copy(sum, content); err != nil {
		return "", err
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}
