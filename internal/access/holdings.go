package access

import (
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// holdings answers many questions about one snapshot. It indexes only the groups
// that it is asked about, since a resource for one group must not pay for all.
type holdings struct {
	snapshot Snapshot
	groups   map[Target]indexedGroup
}

type indexedGroup struct {
	members ident.Set
	// visible means that the group exists, and that EPM shows its members.
	visible bool
	missing bool
}

func newHoldings(snapshot Snapshot) holdings {
	return holdings{snapshot: snapshot, groups: map[Target]indexedGroup{}}
}

func (h holdings) group(target Target) indexedGroup {
	group, known := h.groups[target]
	if !known && h.snapshot.Groups != nil {
		holders := h.snapshot.Holders(target)
		group = indexedGroup{members: ident.NewSet(holders.Direct), visible: !holders.Missing && !holders.Hidden, missing: holders.Missing}
		h.groups[target] = group
	}
	return group
}

// direct reports whether the login is a direct member, or is assigned the role directly.
func (h holdings) direct(login string, target Target) bool {
	if target.IsRole {
		return h.snapshot.Users.User(login).HoldsDirectly(target.Name)
	}
	return h.group(target).members.Has(login)
}

// spelling is EPM's, for a direct holder.
func (h holdings) spelling(login string, target Target) string {
	if target.IsRole {
		return h.snapshot.spelling(login)
	}
	member, _ := h.group(target).members.Spelling(login)
	return member
}

// held also counts a role that is held through a group.
func (h holdings) held(login string, target Target) bool {
	if target.IsRole {
		return h.snapshot.Users.User(login).Holds(target.Name)
	}
	return h.direct(login, target)
}

// groupHides is true of a gain whose role shows only through a group. The direct role
// may come into view at any later time.
func (h holdings) groupHides(step Step) bool {
	return step.Give && h.held(step.Login, step.Target) && !h.direct(step.Login, step.Target)
}

// mayBeMember is true of everyone if the group's members cannot be read.
func (h holdings) mayBeMember(login string, target Target) bool {
	group := h.group(target)
	return group.members.Has(login) || !group.visible && !group.missing
}

// mayHold is false of a loss that surely takes nothing. Only the removal job is sent such logins.
func (h holdings) mayHold(loss Step) bool {
	return loss.Target.IsRole || loss.Unseen || h.mayBeMember(loss.Login, loss.Target)
}

// proveGone reports whether the login lacks the target in a read that could have shown
// it. The role report leaves out a deactivated user, whose access only lies dormant.
func (h holdings) proveGone(login string, target Target) bool {
	if h.snapshot.Users == nil || !h.snapshot.hasPredefinedRole(login) || h.held(login, target) {
		return false
	}
	if target.IsRole {
		return !h.mayHide(login, target)
	}
	return h.group(target).visible
}

// mayHide reports whether the role report may be leaving out a direct role: behind the same
// role through a group, or behind Service Administrator, which contains the granular roles.
func (h holdings) mayHide(login string, target Target) bool {
	if !target.IsRole || h.direct(login, target) {
		return false
	}
	return h.held(login, target) || !target.IsPredefinedRole() && h.held(login, Role(directory.ServiceAdministrator))
}

// show reports whether the snapshot shows the step's result.
func (h holdings) show(step Step) bool {
	if step.Give {
		return h.held(step.Login, step.Target)
	}
	return h.couldShow(step) && !h.direct(step.Login, step.Target)
}

// confirm is show, for a step that was sent. A role that a group gives shows whether or
// not the write worked, so then EPM must have accepted the write too.
func (h holdings) confirm(outcome Outcome) bool {
	step := outcome.Step
	if step.Unseen && !outcome.Reply.IsAboutTheLogin() {
		return false // The read lacked the member before the write too.
	}
	if step.Give && outcome.Reply != Accepted {
		return h.direct(step.Login, step.Target)
	}
	return h.show(step)
}

// couldShow is false of a loss where absence proves nothing. EPM may stop showing
// the groups and granular roles of someone who has no predefined role.
func (h holdings) couldShow(step Step) bool {
	if step.Give || step.Target.IsPredefinedRole() {
		return true
	}
	if h.snapshot.Users != nil && !h.snapshot.hasPredefinedRole(step.Login) {
		return false
	}
	return step.Target.IsRole || h.group(step.Target).visible
}
