package message

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/access"
)

// Unresolved is the attribute of that name. It is never nil.
func Unresolved(problems access.Problems) []string {
	sentences := make([]string, len(problems))
	for i, problem := range problems {
		sentences[i] = problemSentence(problem)
	}
	slices.Sort(sentences)
	sentences = slices.Compact(sentences)
	if rest := len(sentences) - maxShown; rest > 0 {
		return append(sentences[:maxShown], "… and "+counted(rest, "more problem"))
	}
	return sentences
}

func problemSentence(p access.Problem) string {
	login := safe(p.Login)
	switch p.Kind {
	case access.ProblemUnknownLogin:
		return "EPM does not know " + login
	case access.ProblemOtherForm:
		return fmt.Sprintf("%s seems to mean %s", login, quoted(p.Meant, " and "))
	case access.ProblemLookAlike:
		return fmt.Sprintf("EPM does not know %s, which looks like %s", login, quoted(p.Meant, " and "))
	case access.ProblemLeaverInIDCS, access.ProblemUnlistedInIDCS:
		return fmt.Sprintf("%s has access through %q", login, p.Through)
	case access.ProblemMissingGroup:
		return fmt.Sprintf("the group %q does not exist", p.Name)
	case access.ProblemRenamedGroup:
		return fmt.Sprintf("the group %q was renamed to %q", p.Name, p.Meant[0])
	default:
		return fmt.Sprintf("%s has %q through %q", login, p.Name, p.Through)
	}
}

// problemOwner is what the ways out need to know of the resource that has the problems.
type problemOwner struct {
	kind access.Kind
	// allowed is its allow_unknown_logins.
	allowed []string
	// unmanagedGroups is that argument of epm_access.
	unmanagedGroups []string
	// reasons has EPM's words for each failed record, by the key of its login.
	reasons map[string]string
	// reportErr is why the role report could not be read.
	reportErr error
	// membersUnread means that no read could end a problem with the group.
	membersUnread bool
}

func (m *Messages) forecast(environment string, owner problemOwner, forecast access.Forecast) {
	for _, message := range owner.messages(forecast.Brought) {
		switch {
		case message.Problems[0].Kind == access.ProblemNestedGroup:
			message.Outlook = MayFail // Another resource's plan may take the nested group.
		case !forecast.IsExcused:
			message = message.foreseen(true, environment)
		case message.FailsStrict:
			message.Outlook = WillFail // Only the pipeline fails for it, so the title stays.
		}
		*m = append(*m, message)
	}
	for _, message := range owner.messages(forecast.Lasting) {
		if !forecast.IsExcused {
			message = message.foreseen(false, environment)
		} else if message.FailsStrict {
			message.Outlook = StillFails
		}
		*m = append(*m, message)
	}
}

// problemsLeft gives an apply one error for each kind of problem.
func (m *Messages) problemsLeft(owner problemOwner, problems access.Problems) {
	for _, message := range owner.messages(problems) {
		message.IsError = true
		if message.Problems[0].Kind == access.ProblemNestedGroup {
			message.Detail = paragraphs(message.Detail, "If this run also removes the login from the nested group, the next apply may pass. "+
				"To make that sure, give this removal a depends_on for the removal from the nested group.")
		}
		message.Detail = paragraphs(message.Detail, "All else that this resource did is saved. Terraform skips the resources that depend on it.")
		*m = append(*m, message)
	}
}

func (o problemOwner) messages(problems access.Problems) Messages {
	var m Messages
	var kinds []access.ProblemKind
	for _, problem := range problems {
		if slices.Contains(kinds, problem.Kind) {
			continue
		}
		kinds = append(kinds, problem.Kind)
		message := o.message(problem.Kind, problems)
		if o.membersUnread && problem.Kind != access.ProblemUnknownLogin {
			message.Detail = paragraphs(message.Detail, "An earlier read showed this, and only a read can show its end. Apply again when EPM lists the group's members.")
		}
		message.Problems = problems.Of(problem.Kind)
		message.FailsStrict = problem.Kind != access.ProblemInactiveMember
		m = append(m, message)
	}
	return m
}
