package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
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
	// reasons has EPM's words for each failed record, by the key of its login.
	reasons map[string]string
	// reportErr is why the role report could not be read.
	reportErr error
	// membersUnread means that no read could end a problem with the group.
	membersUnread bool
}

// forecast gives a plan one warning for each kind of problem, and says whose failure it is.
func (m *Messages) forecast(environment string, owner problemOwner, forecast access.Forecast) {
	for _, message := range owner.messages(forecast.Brought) {
		if message.Problems[0].Kind != access.ProblemNestedGroup { // Another resource's plan may take the nested group.
			message.Summary = willFailTitle(environment, message.Summary)
		}
		*m = append(*m, message)
	}
	for _, message := range owner.messages(forecast.Lasting) {
		message.Summary = stillFailsTitle(environment, message.Summary)
		*m = append(*m, message)
	}
	*m = append(*m, owner.messages(forecast.Excused)...)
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
		message := o.message(problem.Kind, problems.Of(problem.Kind))
		if o.membersUnread && problem.Kind != access.ProblemUnknownLogin {
			message.Detail = paragraphs(message.Detail, "An earlier read showed this, and only a read can show its end. Apply again when EPM lists the group's members.")
		}
		message.Problems = problems.Of(problem.Kind)
		message.watched = problem.Kind != access.ProblemInactiveMember
		m = append(m, message)
	}
	return m
}

func (o problemOwner) message(kind access.ProblemKind, problems access.Problems) Message {
	first := problems[0]
	count := problems.Logins().Len()
	message := Message{Argument: Logins}
	switch kind {
	case access.ProblemUnknownLogin:
		// The title names no group, so that a list which serves many groups gives it once.
		message.Summary = unknownToRemoveTitle(count)
		message.Detail = paragraphs(o.loginLines(problems), o.whyUnknown(), o.howToAllow(problems))
	case access.ProblemOtherForm:
		message.Summary = fmt.Sprintf("%s %s to mean someone who still has access", logins(count), plural(count, "seems", "seem"))
		message.Detail = paragraphs(o.loginLines(problems),
			"What is listed is not that person's login. It is their e-mail address, their login inside other text, or a look-alike of their login. "+
				"So nothing is taken from them. List the login itself, or drop what is listed.")
	case access.ProblemNestedGroup:
		message.Summary = fmt.Sprintf("%s %s the access of %q through a nested group", logins(count), plural(count, "has", "have"), first.Name)
		message.Detail = paragraphs(throughLines(problems),
			"The apply fails unless the login leaves that group too. List it for that group, if you have not done so.")
	case access.ProblemNestedExternal:
		message.Summary = fmt.Sprintf("%s %s the access of %q through an IDCS group or a role", logins(count), plural(count, "has", "have"), first.Name)
		message.Detail = paragraphs(throughLines(problems),
			"No removal can end that access. Take that group or role from the login in the identity domain.")
	case access.ProblemMissingGroup:
		message.Argument = GroupName
		message.Summary = missingGroupsSummary([]string{first.Name})
		message.Detail = sentences(didYouMean(first.Meant), "Nothing watches the listed logins until group_name names a group. "+
			"If the name is mistyped or the group was renamed, change group_name. If the group was deleted, delete this resource.")
	case access.ProblemRenamedGroup:
		message.Argument = GroupName
		message.Summary = fmt.Sprintf("The group %q was renamed to %q", first.Name, first.Meant[0])
		message.Detail = "Change group_name to the new name. Nothing watches the listed logins until then."
	case access.ProblemInactiveMember:
		message.Summary = refusedMembersTitle(first.Name, count)
		message.Detail = paragraphs(someNamed(problems.Logins().Names()), noPredefinedRoleShown, refusedMemberAdvice)
	}
	return message
}

// loginLines puts the logins with a suggestion first, each with EPM's reason if it gave one.
func (o problemOwner) loginLines(problems access.Problems) string {
	problems = slices.Clone(problems)
	slices.SortStableFunc(problems, func(a, b access.Problem) int { return cmp.Compare(min(len(b.Meant), 1), min(len(a.Meant), 1)) })
	lines := make([]string, len(problems))
	for i, p := range problems {
		var suggestion string
		if len(p.Meant) > 0 {
			suggestion = fmt.Sprintf("did you mean %s?%s", quoted(p.Meant, " and "), lookAlikeNote(p.Login, p.Meant[0]))
		}
		lines[i] = safe(p.Login)
		if said := sentences(suggestion, o.reasons[ident.Key(p.Login)]); said != "" {
			lines[i] += ": " + said
		}
	}
	if len(o.reasons) > 0 && len(lines) > maxShown {
		return paragraphs(firstFew(lines, "failed_records"), stateShowAdvice)
	}
	return firstFew(lines, "")
}

func throughLines(problems access.Problems) string {
	lines := make([]string, len(problems))
	for i, p := range problems {
		lines[i] = fmt.Sprintf("%s: through %q", safe(p.Login), p.Through)
	}
	slices.Sort(lines)
	return firstFew(lines, "")
}

func (o problemOwner) whyUnknown() string {
	if o.reportErr != nil {
		return paragraphs("The role report could not be read, so a refused login that no group lists counts as unknown:", explain(o.reportErr))
	}
	if o.membersUnread {
		return "The role report does not have such a login. Membership could not be read, so a deactivated account may still be a member."
	}
	return "Neither the role report nor any group has such a login, and a mistyped login leaves the real one in the group."
}

// howToAllow leaves a login with a suggestion out of the ready value, since people paste that unread.
func (o problemOwner) howToAllow(problems access.Problems) string {
	const correct = "Correct a login that is mistyped. "
	unsuggested := problems.Where(func(p access.Problem) bool { return len(p.Meant) == 0 }).Logins().Names()
	if len(unsuggested) == 0 {
		return correct + "If it is right, as for a deleted or deactivated account, add it to allow_unknown_logins."
	}
	var others string
	if len(unsuggested) < len(problems) {
		others = "That value lacks each login that has a suggestion. Add such a login only if you are sure that it is right."
	}
	return paragraphs(correct+"If it is right, as for a deleted or deactivated account, allow it. It then stays watched:",
		readyLine("allow_unknown_logins", slices.Concat(o.allowed, unsuggested)), others)
}

// readyLine is an argument that can be pasted into a configuration.
func readyLine(argument string, names []string) string {
	asText := strings.NewReplacer("${", "$${", "%{", "%%{")
	values := make([]string, len(names))
	for i, name := range names {
		values[i] = asText.Replace(strconv.Quote(name))
	}
	return fmt.Sprintf("  %s = [%s]", argument, strings.Join(values, ", "))
}

func didYouMean(groups []string) string {
	if len(groups) == 0 {
		return ""
	}
	return fmt.Sprintf("Did you mean %s?", quoted(groups, " or "))
}
