// Package report holds the words of every preview, result and piece of advice.
// A message says what happened, to which group or role, and what to do.
package report

import "slices"

// Argument is the argument that a message points at.
type Argument string

// The arguments that messages point at.
const (
	NoArgument Argument = ""
	Logins     Argument = "logins"
	GroupName  Argument = "group_name"
	Name       Argument = "name"
)

// Message is a warning or an error.
type Message struct {
	IsError         bool
	Argument        Argument
	Summary, Detail string
}

// Messages are in the order in which they arose.
type Messages []Message

// Warn adds a warning, of those paragraphs that are not empty.
func (m *Messages) Warn(argument Argument, summary string, detail ...string) {
	*m = append(*m, Message{Argument: argument, Summary: summary, Detail: paragraphs(detail...)})
}

// Fail adds an error, of those paragraphs that are not empty.
func (m *Messages) Fail(argument Argument, summary string, detail ...string) {
	*m = append(*m, Message{IsError: true, Argument: argument, Summary: summary, Detail: paragraphs(detail...)})
}

// HasError reports whether any message is an error.
func (m Messages) HasError() bool {
	return slices.ContainsFunc(m, func(message Message) bool { return message.IsError })
}
