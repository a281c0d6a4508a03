package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// RosterWatch is what every plan reports of a roster while it lasts. Its maps are by login.
type RosterWatch struct {
	Hidden bool
	// External has the IDCS groups of people who should have nothing.
	External map[string][]string
	// ExternalAdministrators has the groups that make someone a Service Administrator,
	// although their entry lacks that role.
	ExternalAdministrators map[string][]string
	// LossesWithNoPredefinedRole has people who are to lose access and whom the role report does not
	// show, with the groups that still list them.
	LossesWithNoPredefinedRole map[string][]string
	// UnmanagedOfLeavers has the unmanaged groups and roles that leavers keep.
	UnmanagedOfLeavers map[string]Access
	// UnknownUnmanagedGroups are the names in unmanaged_groups that no group has, or is planned to get.
	UnknownUnmanagedGroups []string
	// IntendedUsers maps a leaver whom EPM does not know to those whom the login seems to mean.
	IntendedUsers map[string][]string
}

// Watch looks at the access that no apply can end.
func (c RosterChange) Watch(snapshot Snapshot) RosterWatch {
	watch := RosterWatch{
		Hidden:                     snapshot.Groups.Hidden(),
		External:                   map[string][]string{},
		ExternalAdministrators:     map[string][]string{},
		LossesWithNoPredefinedRole: map[string][]string{},
		UnmanagedOfLeavers:         map[string]Access{},
	}
	rule := newPersonRule(c.Planned.Unmanaged, snapshot)
	watch.UnknownUnmanagedGroups = slices.DeleteFunc(slices.Clone(c.Planned.Unmanaged.Groups.Names()), snapshot.knowsGroup)
	var toHaveNothing, unknownLeavers []string
	for _, p := range c.managedPeople(snapshot) {
		if p.standing == rememberedPerson {
			// Being unsettled adds no warning while there is nothing to take.
			if !c.Planned.Exclusive {
				continue
			}
			p.standing = unlistedPerson
		}
		if !p.wanted.IsEmpty() {
			if groups := rule.makesAdministratorFromOutside(p); len(groups) > 0 {
				watch.ExternalAdministrators[p.login] = groups
			}
			if groups := rule.groupsOutOfReach(p); len(groups) > 0 {
				watch.LossesWithNoPredefinedRole[p.login] = groups
			}
			continue
		}
		toHaveNothing = append(toHaveNothing, p.login)
		watch.addPersonWithNothing(p, rule)
		if p.standing == listedPerson && snapshot.isUnknown(p.login) {
			unknownLeavers = append(unknownLeavers, p.login)
		}
	}
	for _, login := range ident.Except(c.droppedLogins(), ident.NewSet(toHaveNothing)) {
		if external := ident.Except(snapshot.ExternalGroupsOf(login), rule.unmanaged.Groups); len(external) > 0 {
			watch.External[login] = external
		}
	}
	if len(unknownLeavers) > 0 {
		watch.IntendedUsers = snapshot.Users.People().Identify(unknownLeavers, ident.NewSet(toHaveNothing))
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
	if len(external) > 0 {
		w.External[p.login] = external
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

// makesAdministratorFromOutside returns the groups that make the person a Service
// Administrator against their entry, other than the unmanaged ones.
func (r personRule) makesAdministratorFromOutside(p person) []string {
	user := r.snapshot.Users.User(p.login)
	if !user.Holds(directory.ServiceAdministrator) || containsName(p.wanted.Roles, directory.ServiceAdministrator) {
		return nil
	}
	if r.unmanaged.Roles.Has(directory.ServiceAdministrator) {
		return nil
	}
	var groups []string
	for _, heldRole := range user.HeldRoles {
		if heldRole.Is(directory.ServiceAdministrator) {
			groups = append(groups, r.snapshot.externalGroupsBehind(user, heldRole)...)
		}
	}
	groups = ident.Except(groups, r.unmanaged.Groups)
	slices.Sort(groups)
	return slices.Compact(groups)
}
