package provider

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-epm/internal/message"
)

// diagnostic keeps the whole message, so that the speaker can still judge it at the end of a call.
type diagnostic struct{ said message.Message }

func (d diagnostic) Summary() string { return d.said.Summary }

func (d diagnostic) Detail() string { return d.said.Detail }

func (d diagnostic) Severity() diag.Severity {
	if d.said.IsError {
		return diag.SeverityError
	}
	return diag.SeverityWarning
}

func (d diagnostic) Equal(other diag.Diagnostic) bool {
	return d.Severity() == other.Severity() && d.Summary() == other.Summary() && d.Detail() == other.Detail()
}

// diagnosticAtArgument points at an argument. Any other diagnostic points at its whole block.
type diagnosticAtArgument struct{ diagnostic }

func (d diagnosticAtArgument) Path() path.Path { return path.Root(string(d.said.Argument)) }

func diagnosticOf(said message.Message) diag.Diagnostic {
	if said.Argument == message.NoArgument {
		return diagnostic{said}
	}
	return diagnosticAtArgument{diagnostic{said}}
}

func messageOf(d diag.Diagnostic) (said message.Message, isOurs bool) {
	switch ours := d.(type) {
	case diagnostic:
		return ours.said, true
	case diagnosticAtArgument:
		return ours.said, true
	}
	return message.Message{}, false
}

func addMessages(diags *diag.Diagnostics, messages message.Messages) {
	for _, said := range messages {
		diags.Append(diagnosticOf(said))
	}
}

// reword passes our messages through a method of the speaker.
func reword(diags *diag.Diagnostics, say func(message.Messages) message.Messages) {
	addMessages(diags, say(takeMessages(diags)))
}

// takeMessages leaves only the framework's own diagnostics.
func takeMessages(diags *diag.Diagnostics) message.Messages {
	var messages message.Messages
	var others diag.Diagnostics
	for _, d := range *diags {
		if said, isOurs := messageOf(d); isOurs {
			messages = append(messages, said)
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
		if said, _ := messageOf(d); said.IsError {
			said.Detail += "\n\n" + paragraph
			diags[i] = diagnosticOf(said)
			return
		}
	}
}
