// Package message holds the words of every preview, result and piece of advice.
// A message says what happened, to which group or role, and what to do.
package message

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-epm/internal/access"
)

// Argument is the argument that a message points at.
type Argument string

// The arguments that messages point at.
const (
	NoArgument Argument = ""
	Logins     Argument = "logins"
	GroupName  Argument = "group_name"
	RoleName   Argument = "role_name"
	Name       Argument = "name"
	Users      Argument = "users"

	Upcoming        Argument = "upcoming"
	UnmanagedGroups Argument = "unmanaged_groups"
)

// Message is a warning or an error. Its fields tell the pipeline what it means, so no title is ever matched.
type Message struct {
	IsError         bool
	Argument        Argument
	Summary, Detail string
	Outlook         Outlook
	// Problems are those that the message is about. They are all of one kind.
	Problems access.Problems
	// Changes go into the pipeline's summary. A message that has only these is for nobody else.
	Changes []access.Change
	// FailsStrict marks access that goes unchecked, or that no apply can end.
	FailsStrict bool
	// CouldNotRead means that EPM refused a read, or did not answer it.
	CouldNotRead bool
	// UndoesChangeByHand marks what a refresh has found, and the plan reverses.
	UndoesChangeByHand bool
	// RepeatsChanges marks a warning that says no more than the pipeline's summary.
	RepeatsChanges bool
	// IsRoutine marks a warning that needs no action.
	IsRoutine bool

	// folds lets Terraform show only one of the warnings with this summary.
	folds bool
	// topic marks a warning that a run gives once, whichever resources it comes from.
	topic string
}

// Outlook is what a plan's warning says of the apply. It is empty for most.
type Outlook string

// The outlooks. The first two are also words of a title.
const (
	// WillFail is a failure that this change brings.
	WillFail Outlook = "will fail"
	// StillFails is a failure that the arguments of the last apply have too.
	StillFails Outlook = "still fails"
	// MayFail is a failure that this change brings, unless another resource's plan prevents it.
	MayFail Outlook = "may fail"
)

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

// watch adds a warning that strict makes an error.
func (m *Messages) watch(argument Argument, summary string, detail ...string) {
	*m = append(*m, Message{Argument: argument, Summary: summary, Detail: paragraphs(detail...), FailsStrict: true})
}

// unread is watch, for a read that has failed.
func (m *Messages) unread(summary string, detail ...string) {
	*m = append(*m, Message{Summary: summary, Detail: paragraphs(detail...), FailsStrict: true, CouldNotRead: true})
}

func (m *Messages) changes(changes []access.Change) {
	if len(changes) > 0 {
		*m = append(*m, Message{Changes: changes})
	}
}

// foresee adds a warning that the apply fails. isNew means that this change brings the failure.
func (m *Messages) foresee(isNew bool, environment string, argument Argument, cause string, detail ...string) {
	*m = append(*m, Message{Argument: argument, Summary: cause, Detail: paragraphs(detail...)}.foreseen(isNew, environment))
}

func (m Message) foreseen(isNew bool, environment string) Message {
	if isNew {
		m.Outlook = WillFail
	} else {
		m.Outlook = StillFails
	}
	m.Summary = fmt.Sprintf("The apply %s in %s: %s", m.Outlook, environment, m.Summary)
	return m
}

// Lasting rewords a failure that the change seemed to bring, once the pipeline has found it in the last apply too.
func (m Message) Lasting() Message {
	m.Summary = strings.Replace(m.Summary, "The apply "+string(WillFail), "The apply "+string(StillFails), 1)
	m.Outlook = StillFails
	return m
}

// warnOnce adds a warning of which a run gives only the first on its topic.
func (m *Messages) warnOnce(topic, summary string, detail ...string) {
	*m = append(*m, Message{Summary: summary, Detail: paragraphs(detail...), topic: topic})
}

// Strict returns the messages as a plan gives them under strict.
func (m Messages) Strict() Messages {
	strict := slices.Clone(m)
	for i, message := range strict {
		if message.FailsStrict {
			strict[i].IsError = true
			strict[i].Detail = paragraphs(message.Detail, "This is an error because strict (EPM_STRICT) is set. A run without strict goes ahead.")
		}
	}
	return strict
}

// HasError reports whether any message is an error.
func (m Messages) HasError() bool {
	return slices.ContainsFunc(m, func(message Message) bool { return message.IsError })
}

// withErrorIf is the last resort, so that no apply which has failed is green.
func (m Messages) withErrorIf(failed bool) Messages {
	hasOtherError := slices.ContainsFunc(m, func(message Message) bool { return message.IsError && len(message.Problems) == 0 })
	if failed && !hasOtherError {
		m.Fail(NoArgument, "The apply did not finish its work",
			"The provider could not bring EPM in line with this resource, and has no message for the cause. "+
				"Run terraform plan to see what is left. Please report this, with the output of TF_LOG=debug.")
	}
	return m
}
