package message

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

const (
	refusedMemberAdvice = "Set allow_inactive_members = true to let a deactivated member wait, or reactivate the account for one apply. " +
		"If the account is active, give it a predefined role first. If another resource gives that role, name that resource in depends_on."
	noPredefinedRoleShown = "The role report shows no predefined role for such a member, so the account may be deactivated. The other logins are still removed."
)

// RemovalPlan tells a reviewer what is surprising about a removal's plan.
func RemovalPlan(plan reconcile.RemovalPlan) Messages {
	var m Messages
	name := plan.Removal.Group
	preview := plan.Preview
	m.changes(preview.Changes)
	m.clashes(Logins, plan.Clashes)
	m.lockOut(Logins, preview.Decision.Protected)
	m.ownUserUnknown(preview.Decision)
	m.overLimit(preview.Decision.Overrun)
	switch {
	case plan.CannotSignIn:
		m.Fail(NoArgument, signInSummary, explain(plan.ReadErr))
		return m
	case preview.Uneditable != nil:
		m.uneditable(GroupName, name, preview.Uneditable)
		return m
	case plan.ReadErr != nil:
		m.removalsUnchecked(plan.ReadErr)
	case preview.Hidden:
		m.hidden()
	}
	owner := problemOwner{kind: access.KindRemoval, allowed: plan.Removal.AllowUnknown, reportErr: plan.ReportErr, membersUnread: plan.ReadErr != nil || preview.Hidden}
	m.forecast(plan.Environment, owner, preview.Forecast)
	m.groupsAsLogins(Logins, plan.GroupsAsLogins)
	m.membersAgain(name, preview.MembersAgain)
	m.mayBeRefused(name, preview.Job.MayBeRefused)
	m.nonMembers(name, preview.Job, len(preview.Decision.Steps), plan.Planning.Partial)
	m.unknownToRemove(preview.Job)
	if preview.Job.Empties {
		m.Warn(Logins, fmt.Sprintf("%q will be left with no members", name), "Every member of the group is listed. The group itself stays.")
	}
	m.likelyTypos(name, preview.LikelyTypos)
	m.unseen(name, preview.UnseenGroups)
	m.waiting(name, preview.Waiting)
	return m
}

// RemovalUnknown is for a plan in which no login is known yet.
func RemovalUnknown() Messages {
	var m Messages
	m.Warn(Logins, "Nothing was checked, because the logins to remove are known only after apply",
		"This plan cannot show who loses the group, and cannot find a mistyped login.", timestampAdvice, reviewFirstAdvice)
	return m
}

func (m *Messages) membersAgain(group string, members []string) {
	if count := len(members); count > 0 {
		m.Warn(Logins, fmt.Sprintf("%s %s of %q again", logins(count), plural(count, "is a member", "are members"), group),
			firstFew(safeEach(members), "remaining_members"), "Each is listed for removal, and was added back or could not be removed. Apply removes them again.")
	}
}

func refusedMembersTitle(group string, count int) string {
	return fmt.Sprintf("EPM will refuse to remove %s of %q", counted(count, "member"), group)
}

func (m *Messages) mayBeRefused(group string, members []string) {
	if len(members) > 0 {
		m.Warn(Logins, refusedMembersTitle(group, len(members)), someNamed(members),
			sentences(noPredefinedRoleShown, "Unless the member gets such a role first, the apply then fails."), refusedMemberAdvice)
	}
}

// nonMembers is short, because one list is often applied to many groups.
func (m *Messages) nonMembers(group string, preview access.JobPreview, sent int, partial bool) {
	if len(preview.KnownNonMembers)+len(preview.Unknown) == 0 {
		return
	}
	summary := fmt.Sprintf("%s will lose membership of %q", someOf(len(preview.Members), sent), group)
	changesNothing := len(preview.Members)+len(preview.MayBeRefused)+len(preview.Meant)+preview.Unsearched == 0
	if changesNothing {
		summary = "None of the logins to remove is a member of the group"
	} else if len(preview.Members) == 0 && !partial {
		summary = fmt.Sprintf("Nobody will lose membership of %q", group)
	}
	var unsearched, uncounted string
	if preview.Unsearched > 0 {
		unsearched = fmt.Sprintf("The search for typos left out %s, because the list and the group are both long.", logins(preview.Unsearched))
	}
	if partial {
		uncounted = "Logins that are known only after apply are not counted here."
	}
	detail := paragraphs(
		section("Will be removed:", someNamed(preview.Members)),
		fmt.Sprintf("Not direct members of %q:", group),
		indented(nonMemberLines(preview)),
		sentences(unsearched, uncounted))
	*m = append(*m, Message{Argument: Logins, Summary: summary, Detail: detail, RepeatsChanges: len(preview.Meant)+preview.Unsearched == 0, folds: changesNothing})
}

// nonMemberLines has every suggestion, since each is a member who would stay.
func nonMemberLines(preview access.JobPreview) []string {
	const mostNamed = 3
	hasSuggestion := func(login string) bool { return preview.Meant[login] != nil }
	lines := withSuggestions(slices.Sorted(maps.Keys(preview.Meant)), preview.Meant)

	known := safeEach(slices.DeleteFunc(slices.Clone(preview.KnownNonMembers), hasSuggestion))
	if len(known) > mostNamed {
		lines = append(lines, fmt.Sprintf("%s, such as %s", logins(len(known)), strings.Join(known[:mostNamed], ", ")))
	} else {
		lines = append(lines, known...)
	}
	if len(lines) == 0 { // Another warning names them.
		lines = append(lines, logins(len(preview.Unknown))+" that EPM does not show")
	}
	return lines
}

// unknownToRemove is for unknown logins that are no problem, and that have no suggestion in
// nonMembers. It names no group, so that a list which serves many groups gives it once.
func (m *Messages) unknownToRemove(preview access.JobPreview) {
	unknown := slices.DeleteFunc(slices.Clone(preview.Unknown), func(login string) bool { return preview.Meant[login] != nil })
	if len(unknown) > 0 {
		m.Warn(Logins, unknownToRemoveTitle(len(unknown)), someNamed(unknown),
			"No group lists such a login. It may be mistyped, or its account may be deleted or deactivated. A mistyped login leaves the real one in its groups.")
	}
}

func unknownToRemoveTitle(count int) string {
	return fmt.Sprintf("EPM does not show %s listed for removal", logins(count))
}
