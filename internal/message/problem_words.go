package message

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

// message words the problems of one kind. One ready line must serve all kinds that it can end.
func (o problemOwner) message(kind access.ProblemKind, all access.Problems) Message {
	problems := all.Of(kind)
	excusable := all.Of(access.ProblemUnlistedInIDCS, access.ProblemHigherRole)
	first := problems[0]
	count := problems.Logins().Len()
	message := Message{Argument: Logins}
	if o.kind == access.KindAccess {
		message.Argument = Users
	}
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
	case access.ProblemLookAlike:
		message.Summary = fmt.Sprintf("EPM does not know %s that %s like someone who still has access", logins(count), plural(count, "looks", "look"))
		message.Detail = paragraphs(o.loginLines(problems), "Nothing is taken from a login that EPM does not know, so the other person keeps everything.", o.howToAllow(problems))
	case access.ProblemLeaverInIDCS:
		message.Summary = fmt.Sprintf("%s %s access through an IDCS group", counted(count, "leaver"), plural(count, "keeps", "keep"))
		message.Detail = paragraphs(throughLines(problems), endInIdentityDomain)
	case access.ProblemUnlistedInIDCS:
		message.Summary = fmt.Sprintf("%s whom users does not list %s access through an IDCS group", people(count), plural(count, "has", "have"))
		message.Detail = paragraphs(throughLines(problems), endInIdentityDomain, o.howToLeaveUnmanaged(excusable))
	case access.ProblemHigherRole:
		message.Summary = fmt.Sprintf("%s %s a higher role than users gives, through an IDCS group", people(count), plural(count, "has", "have"))
		message.Detail = paragraphs(throughLines(problems), endInIdentityDomain, o.howToLeaveUnmanaged(excusable))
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
		if p.Kind == access.ProblemHigherRole {
			lines[i] = fmt.Sprintf("%s: %q through %q", safe(p.Login), p.Name, p.Through)
		}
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
	if o.kind == access.KindAccess {
		return correct + "If it is right, list the other person in users or in unmanaged_users."
	}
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

// howToLeaveUnmanaged never advises listing the role, which epm_access would give once the group no longer does.
func (o problemOwner) howToLeaveUnmanaged(problems access.Problems) string {
	var groups []string
	for _, problem := range problems {
		groups = append(groups, problem.Through)
	}
	return paragraphs("To accept the access that these groups give to anyone but a leaver, write this in epm_access:",
		readyLine("unmanaged_groups", slices.Concat(o.unmanagedGroups, ident.SortedOnce(groups))))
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
