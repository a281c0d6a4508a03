package provider

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-epm/internal/message"
)

// speaker decides how the messages of each call reach Terraform. It serves one start of the provider.
type speaker struct {
	release string
	// environment is empty while url is unknown.
	environment string
	isStrict    bool
	// isForPipeline means that a program reads the output, and not a person.
	isForPipeline bool
	distinct      message.Distinct
}

// finish ends a refresh, an import, a write or a data source, where strict changes nothing.
func (s *speaker) finish(diags *diag.Diagnostics) {
	addMessages(diags, s.worded(takeMessages(diags)))
}

// finishPlan ends the plan of a resource, or the read of an access report.
func (s *speaker) finishPlan(diags *diag.Diagnostics, report message.ReportResult) {
	messages := takeMessages(diags)
	if s.isStrict {
		messages = messages.Strict()
	}
	if !s.isForPipeline {
		addMessages(diags, s.worded(slices.DeleteFunc(messages, func(m message.Message) bool { return m.Summary == "" })))
		return
	}
	finding := message.Finding{Release: s.release, Environment: s.environment, Report: report}
	for _, said := range s.worded(messages) {
		if said.IsError {
			diags.Append(diagnosticOf(said))
		} else {
			finding.Warnings = append(finding.Warnings, said)
		}
	}
	diags.Append(diagnosticOf(finding.Encoded()))
}

// leaveProblemsToPipeline keeps a problem from tainting or skipping a resource. The pipeline's last plan finds it again.
func (s *speaker) leaveProblemsToPipeline(diags *diag.Diagnostics) {
	if s.isForPipeline {
		addMessages(diags, slices.DeleteFunc(takeMessages(diags), func(m message.Message) bool { return len(m.Problems) > 0 }))
	}
}

func (s *speaker) worded(messages message.Messages) message.Messages {
	if !s.isForPipeline { // The pipeline sees every warning, and gives each once.
		messages = s.distinct.Filter(messages)
	}
	for i, said := range messages {
		if !said.IsError && said.Summary != "" {
			messages[i].Summary = message.WarningTitle(said.Summary, s.environment)
		}
	}
	return messages
}
