package access

import (
	"slices"

	"terraform-provider-epm/internal/ident"
)

// RosterWatch is what every plan reports of a roster while it lasts. Its maps are by login.
type RosterWatch struct {
	Hidden bool
	// DormantExternal has the IDCS groups of those who should have nothing, and who cannot sign in.
	DormantExternal map[string][]string
	// LossesWithNoPredefinedRole has people who are to lose access and whom the role report does not
	// show, with the groups that still list them.
	LossesWithNoPredefinedRole map[string][]string
	// UnmanagedOfLeavers has the unmanaged groups and roles that leavers keep.
	UnmanagedOfLeavers map[string]Access
	// UnknownUnmanagedGroups are the names in unmanaged_groups that no group has, or is planned to get.
	UnknownUnmanagedGroups []string
}

// Watch looks at the access that no apply can end, and that is no problem.
func (c RosterChange) Watch(snapshot Snapshot) RosterWatch {
	watch := RosterWatch{
		Hidden:                     snapshot.Groups.Hidden(),
		DormantExternal:            map[string][]string{},
		LossesWithNoPredefinedRole: map[string][]string{},
		UnmanagedOfLeavers:         map[string]Access{},
	}
	rule := newPersonRule(c.Planned.Unmanaged, snapshot)
	watch.UnknownUnmanagedGroups = slices.DeleteFunc(slices.Clone(c.Planned.Unmanaged.Groups.Names()), snapshot.knowsGroup)
	for _, p := range c.managedPeople(snapshot) {
		if p.standing == rememberedPerson {
			// Being unsettled adds no warning while there is nothing to take.
			if !c.Planned.Exclusive {
				continue
			}
			p.standing = unlistedPerson
		}
		if !p.wanted.IsEmpty() {
			if groups := rule.groupsOutOfReach(p); len(groups) > 0 {
				watch.LossesWithNoPredefinedRole[p.login] = groups
			}
			continue
		}
		watch.addPersonWithNothing(p, rule)
	}
	for _, login := range c.droppedLogins() {
		if external := ident.Except(snapshot.ExternalGroupsOf(login), rule.unmanaged.Groups); len(external) > 0 && !snapshot.hasPredefinedRole(login) {
			watch.DormantExternal[login] = external
		}
	}
	return watch
}

// droppedLogins returns everyone whom this change or an earlier one has dropped, and who is
// neither listed again nor unmanaged.
func (c RosterChange) droppedLogins() []string {
	dropped := ident.Except(c.Prior.logins().Names(), ident.NewSet(c.Prior.Memory.AddedByRefresh))
	dropped = append(dropped, c.Prior.Memory.Dropped...)
	dropped = ident.Except(dropped, c.Planned.logins())
	return sortedLogins(ident.Except(dropped, c.Planned.Unmanaged.Users))
}

func (w RosterWatch) addPersonWithNothing(p person, rule personRule) {
	snapshot := rule.snapshot
	external := snapshot.ExternalGroupsOf(p.login)
	if p.standing != listedPerson {
		external = ident.Except(external, rule.unmanaged.Groups)
	}
	if len(external) > 0 && !snapshot.hasPredefinedRole(p.login) {
		w.DormantExternal[p.login] = external
	}

	groups := rule.groupsOutOfReach(p)
	droppedUnseen := p.standing == droppedPerson && !snapshot.hasPredefinedRole(p.login)
	if len(groups) > 0 || droppedUnseen {
		w.LossesWithNoPredefinedRole[p.login] = groups
	}

	if p.isLeaver() {
		held := snapshot.directAccess(p.login)
		kept := Access{Groups: ident.Among(held.Groups, rule.unmanaged.Groups), Roles: ident.Among(held.Roles, rule.unmanaged.Roles)}
		if !kept.IsEmpty() {
			w.UnmanagedOfLeavers[p.login] = kept
		}
	}
}

// groupsOutOfReach returns the groups that the person should lose, and that EPM cannot take.
func (r personRule) groupsOutOfReach(p person) []string {
	if r.snapshot.hasPredefinedRole(p.login) {
		return nil
	}
	return r.steps(p).With(NoPredefinedRole).ByLogin()[r.snapshot.spelling(p.login)].Groups
}
