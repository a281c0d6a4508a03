package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// EPM cannot remove a member who has no predefined role, and such a person cannot sign in.
// With AllowInactive, that member waits. It takes two witnesses, since one report can be
// wrong: EPM has refused the removal, and the latest role report shows no predefined role.

// Waiting returns the members who wait, by state alone. A newly listed login never does.
func (r Removal) Waiting() []string {
	if !r.AllowInactive {
		return nil
	}
	listedBefore := ident.Among(r.Prior.Memory.Inactive, ident.NewSet(r.Prior.Logins))
	return ident.NewSet(r.Logins).Among(listedBefore)
}

// someoneMayWait reports whether the role report could start or end someone's wait.
func (r Removal) someoneMayWait(groups *directory.Directory, group *directory.Group) bool {
	if len(r.Prior.Memory.Stuck) > 0 && len(ident.NewSet(r.Prior.Memory.Stuck).Among(group.Members)) > 0 {
		return true
	}
	return r.AllowInactive && len(groups.Inherited(group, ident.NewSet(r.Logins), nil).Paths) > 0
}

// Inherited finds the logins that have the group's access through nested groups, and do not wait.
func (r Removal) Inherited(groups *directory.Directory, group *directory.Group, logins ident.Set) directory.Inheritance {
	inheritance := groups.Inherited(group, logins, r.report)
	if r.AllowInactive {
		for _, login := range r.withNoPredefinedRole(slices.Collect(maps.Keys(inheritance.Paths))) {
			delete(inheritance.Paths, login)
		}
	}
	return inheritance
}

// WhoWaits returns everyone who waits once the plan is applied, as a member or through a nested group.
func (r Removal) WhoWaits(groups *directory.Directory, group *directory.Group) []string {
	if !r.AllowInactive {
		return nil
	}
	listed := ident.NewSet(r.Logins)
	inheriting := slices.Collect(maps.Keys(groups.Inherited(group, listed, r.report).Paths))
	return listed.Among(r.Waiting(), r.withNoPredefinedRole(listed.Among(group.Members, inheriting)))
}

// stuckAndInactive returns those fields of RemovalMemory, for logins that EPM has refused.
func (r Removal) stuckAndInactive(logins []string, membership Membership) (stuck, inactive []string) {
	if membership.Known() {
		logins = ident.Among(logins, ident.NewSet(membership.Remaining))
	}
	stuck = slices.DeleteFunc(slices.Clone(logins), r.showsPredefinedRole)
	if membership.Known() && r.report != nil {
		inactive = stuck
	}
	return stuck, inactive
}
