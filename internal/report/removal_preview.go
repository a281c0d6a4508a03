package report

import (
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// RemovalPreview tells a reviewer what is surprising about a removal's plan.
type RemovalPreview struct {
	Group string
	// Prior is the list of the last apply, and nil before the first.
	Prior          []string
	Listed, ToSend ident.Set
	// Partial means that more logins are known only after apply.
	Partial bool
	reconcile.RemovalPlan
}

// Messages words the preview.
func (p RemovalPreview) Messages() (m Messages) {
	m.clashes(p.Clashes)
	groups, err := p.Groups, p.ReadErr
	if own := p.ToSend.Inside(p.OwnLogins); len(own) > 0 {
		m.Warn(Logins, fmt.Sprintf("The provider's own user is listed for removal from %q", p.Group),
			fmt.Sprintf("The provider signs in as %q. If this group gives it a role that it needs, later calls will be refused.", own[0]))
	}
	needsJob := p.ToSend.Len() > 0 || p.Partial
	if err != nil {
		if needsJob && epm.IsSignInFailure(err) {
			m.Fail(NoArgument, signInSummary, explain(err))
		} else {
			m.removalsUnchecked(err)
		}
		return m
	}
	group := groups.Group(p.Group)
	switch {
	case group == nil && p.Coming:
		return m
	case group == nil && (needsJob || p.Prior == nil):
		m.watch(GroupName, fmt.Sprintf("The group %q does not exist", p.Group), missingGroupDetail(groups, p.Group))
		return m
	case group != nil && !group.Editable() && needsJob:
		m.uneditable(p.Group, group)
		return m
	case group != nil && group.Editable() && !group.Hidden:
		p.ofMembers(&m, groups, group)
	}
	return append(m, RemovalWatch(p.Group, ident.NewSet(p.Listed.Except(p.ToSend.Names())), groups, nil)...)
}

func (p RemovalPreview) ofMembers(m *Messages, groups *directory.Directory, group *directory.Group) {
	if back := ident.NewSet(p.Prior).Inside(p.Listed.Among(group.Members)); len(back) > 0 {
		m.Warn(Logins, fmt.Sprintf("%s %s of %q again", logins(len(back)), plural(len(back), "is a member", "are members"), p.Group),
			firstFew(back, "remaining_members"), "Each is listed for removal, and was added back or could not be removed. Apply removes them again.")
	}
	if p.ToSend.Len() == 0 {
		return
	}
	found := access.PreviewRemoval(groups, group, p.Listed, p.ToSend)
	if len(found.NonMembers) > 0 {
		p.nonMembers(m, found)
	}
	m.inherited(p.Group, found.Inherited, "will keep")
	if found.Empties {
		m.Warn(Logins, fmt.Sprintf("%q will be left with no members", p.Group),
			"Every member of the group is listed. The group itself stays.")
	}
}

func (p RemovalPreview) nonMembers(m *Messages, found access.RemovalPreview) {
	lines := withSuggestions(found.NonMembers, found.Meant)
	shown := max(maxShown, len(found.Meant)) // Each suggestion is a member who would stay.
	summary := fmt.Sprintf("%s will lose membership of %q", someOf(len(found.Members), p.ToSend.Len()), p.Group)
	moot := len(found.Members) == 0 && len(found.Meant) == 0
	if moot {
		// One list is often applied to many groups, in most of which it is moot.
		summary = "None of the logins to remove is a member of the group"
	}
	var members, unknown string
	if len(found.Members) > 0 {
		members = paragraphs("Will be removed:", firstFew(found.Members, ""))
	}
	if p.Partial {
		unknown = "Logins that are known only after apply are not counted here."
	}
	m.Warn(Logins, summary, members, fmt.Sprintf("Not direct members of %q:", p.Group), firstOf(shown, lines, ""), unknown)
	(*m)[len(*m)-1].folds = moot
}
