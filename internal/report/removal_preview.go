package report

import (
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// RemovalPlan tells a reviewer what is surprising about a removal's plan.
func RemovalPlan(plan reconcile.RemovalPlan) Messages {
	var m Messages
	m.clashes(Logins, plan.Clashes)
	m.overLimit(plan.Decision.Overrun)
	name := plan.Removal.Group
	toSend := ident.NewSet(plan.Decision.Steps.Logins())
	if own := ident.Among(plan.OwnLogins, toSend); len(own) > 0 {
		m.Warn(Logins, fmt.Sprintf("The provider's own user is listed for removal from %q", name),
			fmt.Sprintf("The provider signs in as %q. If this group gives it a role that it needs, later calls will be refused.", own[0]))
	}
	needsJob := toSend.Len() > 0 || plan.Partial
	if plan.ReadErr != nil {
		if needsJob && epm.IsSignInFailure(plan.ReadErr) {
			m.Fail(NoArgument, signInSummary, explain(plan.ReadErr))
		} else {
			m.removalsUnchecked(plan.ReadErr)
		}
		return m
	}

	m.groupsAsLogins(Logins, plan.GroupsAsLogins)
	group := plan.Groups.Group(name)
	switch {
	case group == nil && plan.GroupIsPlanned:
		return m
	case group == nil && (needsJob || plan.Removal.Prior.IsNew()):
		m.watch(GroupName, missingGroupTitle(plan.Environment, name, toSend.Len() > 0), missingGroupDetail(plan.Groups, name))
		return m
	case group != nil && !group.Editable() && needsJob:
		m.uneditable(GroupName, name, group)
		return m
	case group != nil && group.Editable() && !group.Hidden:
		m.membersToRemove(plan, group, toSend)
		m.mistyped(name, plan.Removal.Mistyped(group))
	}
	onlyWatched := ident.NewSet(ident.Except(plan.Removal.Logins, toSend))
	return append(m, removalWatch(name, onlyWatched, plan.Groups)...)
}

func (m *Messages) membersToRemove(plan reconcile.RemovalPlan, group *directory.Group, toSend ident.Set) {
	name := plan.Removal.Group
	listed := ident.NewSet(plan.Removal.Logins)
	if back := ident.Among(listed.Among(group.Members), ident.NewSet(plan.Removal.Prior.Logins)); len(back) > 0 {
		m.Warn(Logins, fmt.Sprintf("%s %s of %q again", logins(len(back)), plural(len(back), "is a member", "are members"), name),
			firstFew(back, "remaining_members"), "Each is listed for removal, and was added back or could not be removed. Apply removes them again.")
	}
	if toSend.Len() == 0 {
		return
	}
	m.meansSomeoneElse(Logins, "listed login", group.LookAlikeMembers(listed))
	preview := access.PreviewRemoval(plan.Groups, group, listed, toSend)
	if len(preview.NonMembers) > 0 {
		m.nonMembers(name, preview, plan.Partial)
	}
	m.inherited(name, preview.Inherited, "will keep")
	if preview.Empties {
		m.Warn(Logins, fmt.Sprintf("%q will be left with no members", name),
			"Every member of the group is listed. The group itself stays.")
	}
}

func (m *Messages) nonMembers(group string, preview access.RemovalPreview, partial bool) {
	total := len(preview.Members) + len(preview.NonMembers)
	summary := fmt.Sprintf("%s will lose membership of %q", someOf(len(preview.Members), total), group)
	// One list is often applied to many groups, in most of which it changes nothing.
	changesNothing := len(preview.Members) == 0 && len(preview.Meant) == 0
	if changesNothing {
		summary = "None of the logins to remove is a member of the group"
	}
	var unknown string
	if partial {
		unknown = "Logins that are known only after apply are not counted here."
	}
	shown := max(maxShown, len(preview.Meant)) // Each suggestion is a member who would stay.
	detail := paragraphs(
		section("Will be removed:", firstFew(preview.Members, "")),
		fmt.Sprintf("Not direct members of %q:", group),
		firstOf(shown, withSuggestions(preview.NonMembers, preview.Meant), ""),
		unknown)
	*m = append(*m, Message{Argument: Logins, Summary: summary, Detail: detail, folds: changesNothing})
}
