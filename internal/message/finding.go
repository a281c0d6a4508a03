package message

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
)

// FindingsVariable is private. The pipeline sets it, and the provider then gives each plan's warnings as a Finding.
const FindingsVariable = "EPM_INTERNAL_FINDINGS"

// FindingTitle marks the warning whose detail is a Finding.
const FindingTitle = "A finding for the EPM pipeline"

// Finding is what the plan of one resource, or the read of one access report, tells the pipeline.
// Only the same release reads it, so its form can change.
type Finding struct {
	Release string
	// Environment is empty while the provider's url is unknown.
	Environment string
	Report      ReportResult
	Warnings    Messages
	// ID makes each finding differ. Terraform 1.15 drops a warning that another instance of the block has given too.
	ID string
}

// ReportResult is empty for a resource.
type ReportResult string

// The results of reading an access report.
const (
	ReportComplete   ReportResult = "complete"
	ReportIncomplete ReportResult = "incomplete"
	ReportMissing    ReportResult = "missing"
)

// Encoded is the warning that carries the finding.
func (f Finding) Encoded() Message {
	f.ID = rand.Text()
	text, err := json.Marshal(f)
	if err != nil {
		return Message{IsError: true, Summary: "Cannot tell the pipeline what the plan has found", Detail: err.Error()}
	}
	return Message{Summary: FindingTitle, Detail: string(text)}
}

// DecodeFinding refuses a finding of any release but the given one.
func DecodeFinding(detail, release string) (Finding, error) {
	var finding Finding
	err := json.Unmarshal([]byte(detail), &finding)
	if finding.Release != "" && finding.Release != release {
		return Finding{}, fmt.Errorf("it is from the provider %s, and this command is from %s", finding.Release, release)
	}
	if err != nil {
		return Finding{}, err
	}
	return finding, nil
}
