package pipeline

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-epm/internal/message"
)

// stage is one run of the CLI, as a sentence names it.
type stage string

const (
	firstPlan stage = "the plan"
	theApply  stage = "the apply"
	lastPlan  stage = "the last plan"
)

// event is one line that the CLI prints under -json.
type event struct {
	Type       string
	Message    string `json:"@message"`
	Diagnostic *tfjson.Diagnostic
	Hook       struct{ Resource struct{ Addr string } }
}

// output is what one stage has printed.
type output struct {
	stage     stage
	release   string
	succeeded bool
	notes     []note
	findings  []finding
	// hasSummary means that the CLI has said how many resources change, as it does near its end.
	hasSummary bool
	// unreadable is the first line that could not be understood.
	unreadable error
}

// finding has no address if its block was deleted.
type finding struct {
	message.Finding
	address string
}

// read returns an empty event for a line that is not JSON, such as one from a wrapper round the CLI.
func (o *output) read(line string) event {
	var e event
	if !strings.HasPrefix(line, "{") {
		return e
	}
	if err := json.Unmarshal([]byte(line), &e); err != nil {
		o.unreadable = cmp.Or(o.unreadable, fmt.Errorf("a line is not whole JSON: %w", err))
		return event{}
	}
	if e.Type == "change_summary" {
		o.hasSummary = true
	}
	if e.Diagnostic != nil {
		o.addDiagnostic(e.Diagnostic)
	}
	return e
}

func (o *output) addDiagnostic(d *tfjson.Diagnostic) {
	n := note{stage: o.stage, address: d.Address, place: placeOf(d)}
	if d.Summary != message.FindingTitle {
		n.Message = message.Message{IsError: d.Severity == tfjson.DiagnosticSeverityError, Summary: d.Summary, Detail: d.Detail}
		o.notes = append(o.notes, n)
		return
	}
	if o.stage == theApply {
		return // Terraform plans each resource again before it applies it.
	}
	found, err := message.DecodeFinding(d.Detail, o.release)
	if err != nil {
		o.unreadable = cmp.Or(o.unreadable, fmt.Errorf("a finding cannot be used: %w", err))
		return
	}
	o.findings = append(o.findings, finding{Finding: found, address: d.Address})
	for _, warning := range found.Warnings {
		n.Message = warning
		n.isFinding = true
		o.notes = append(o.notes, n)
	}
}

func placeOf(d *tfjson.Diagnostic) string {
	if d.Address != "" || d.Range == nil {
		return d.Address
	}
	line := fmt.Sprintf("%s line %d", d.Range.Filename, d.Range.Start.Line)
	if d.Snippet != nil && d.Snippet.Context != nil {
		return *d.Snippet.Context + ", " + line
	}
	return line
}

// end makes sure that a stage which has failed has an error to show.
func (o *output) end(ended exit, err error) {
	o.succeeded = ended.succeeded
	if ended.succeeded {
		o.unreadable = cmp.Or(o.unreadable, err)
		return
	}
	if slices.ContainsFunc(o.notes, func(n note) bool { return n.IsError }) {
		return
	}
	detail := ended.stderr
	if err != nil {
		detail = err.Error()
	}
	o.notes = append(o.notes, note{stage: o.stage, Message: message.Message{IsError: true, Summary: "Terraform failed", Detail: detail}})
}

// failures are the reasons not to trust the output.
func (o *output) failures() []string {
	switch {
	case o.unreadable != nil:
		return []string{fmt.Sprintf("The output of %s could not be read, because %v.", o.stage, o.unreadable)}
	case o.succeeded && !o.hasSummary && o.stage == theApply:
		return []string{"The apply printed no summary in JSON, so its result is not known. Check that the disk for temporary files has room."}
	case o.succeeded && !o.hasSummary:
		return []string{"The plan printed no summary in JSON. Check that the disk for temporary files has room. " +
			"If the plan ran remotely, as in HCP Terraform, set the workspace's execution mode to local."}
	}
	return nil
}
