package provider

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-epm/internal/message"
)

// diagnostic keeps the whole message, so that the speaker can still judge it at the end of a call.
type diagnostic struct{ said message.Message }

var _ diag.DiagnosticWithPath = diagnostic{}

func (d diagnostic) Summary() string { return d.said.Summary }

func (d diagnostic) Detail() string { return d.said.Detail }

func (d diagnostic) Severity() diag.Severity {
	if d.said.IsError {
		return diag.SeverityError
	}
	return diag.SeverityWarning
}

func (d diagnostic) Path() path.Path {
	if d.said.Argument == message.NoArgument {
		return path.Empty()
	}
	return path.Root(string(d.said.Argument))
}

func (d diagnostic) Equal(other diag.Diagnostic) bool {
	return d.Severity() == other.Severity() && d.Summary() == other.Summary() && d.Detail() == other.Detail()
}

func addMessages(diags *diag.Diagnostics, messages message.Messages) {
	for _, said := range messages {
		diags.Append(diagnostic{said})
	}
}

// takeMessages leaves only the framework's own diagnostics.
func takeMessages(diags *diag.Diagnostics) message.Messages {
	var messages message.Messages
	var others diag.Diagnostics
	for _, d := range *diags {
		if ours, isOurs := d.(diagnostic); isOurs {
			messages = append(messages, ours.said)
		} else {
			others = append(others, d)
		}
	}
	*diags = others
	return messages
}

// addToLastError gives our last error another paragraph.
func addToLastError(diags diag.Diagnostics, paragraph string) {
	for i, d := range slices.Backward(diags) {
		if ours, isOurs := d.(diagnostic); isOurs && ours.said.IsError {
			ours.said.Detail += "\n\n" + paragraph
			diags[i] = ours
			return
		}
	}
}
