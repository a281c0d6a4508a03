package access

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Offboarding states that some logins have no group and, with UnassignRoles, no role.
type Offboarding struct {
	Logins        []string
	UnassignRoles bool
}

// Access is groups and roles, sorted, as EPM spells them.
type Access struct{ Groups, Roles []string }

// IsEmpty reports whether there is neither.
func (a Access) IsEmpty() bool { return len(a.Groups)+len(a.Roles) == 0 }

// Targets returns the groups, then the roles.
func (a Access) Targets() (targets []Target) {
	for _, name := range a.Groups {
		targets = append(targets, Group(name))
	}
	for _, name := range a.Roles {
		targets = append(targets, Role(name))
	}
	return targets
}

func (a Access) with(target Target) Access {
	names := &a.Groups
	if target.IsRole {
		names = &a.Roles
	}
	if i, found := slices.BinarySearch(*names, target.Name); !found {
		*names = slices.Insert(slices.Clip(*names), i, target.Name)
	}
	return a
}

// Survey is what the listed logins have. Its keys are spelt as in the list, and
// only logins with something appear.
type Survey struct {
	// Remaining is what an apply would take.
	Remaining map[string]Access
	// External are groups that only the identity domain can edit.
	External map[string][]string
	// Roleless are the EPM groups of those whom EPM cannot remove.
	Roleless map[string][]string
	// Unknown are in no group, and not in the report.
	Unknown []string
	Hidden  bool
}

// Survey looks every login up.
func (o Offboarding) Survey(v View) Survey {
	s := Survey{Remaining: map[string]Access{}, External: map[string][]string{}, Roleless: map[string][]string{}, Hidden: v.Groups.Hidden()}
	for _, login := range ident.NewSet(o.Logins).Names() {
		user, held := v.Users.User(login), Access{Groups: v.epmGroupsOf(login)}
		if user == nil && len(v.Groups.GroupsOf(login)) == 0 {
			s.Unknown = append(s.Unknown, login)
		}
		if len(held.Groups) > 0 && !user.HasPredefinedRole() {
			s.Roleless[login], held.Groups = held.Groups, nil
		}
		if user != nil && o.UnassignRoles {
			held.Roles = user.Roles(true)
		}
		if !held.IsEmpty() {
			s.Remaining[login] = held
		}
		if external := v.externalGroupsOf(login, user); len(external) > 0 {
			s.External[login] = external
		}
	}
	return s
}

func (v View) externalGroupsOf(login string, user *directory.User) []string {
	external := v.groupsOf(login, func(group *directory.Group) bool { return group.Is(directory.TypeIDCS) })
	for i := 0; user != nil && i < len(user.Grants); i++ {
		grant := user.Grants[i]
		outside := slices.DeleteFunc(grant.Path(), func(name string) bool {
			group := v.Groups.Group(name)
			return group != nil && group.Editable() || directory.IsPredefined(name)
		})
		if len(outside) == 0 && !grant.Direct() && !v.explains(user, grant) {
			outside = grant.Path()[:1]
		}
		external = append(external, outside...)
	}
	return slices.Sorted(slices.Values(ident.NewSet(external).Names()))
}

// explains reports whether a grant follows from something else that the user has.
func (v View) explains(user *directory.User, grant directory.Grant) bool {
	return v.Groups.Hidden() ||
		slices.ContainsFunc(v.Groups.GroupsOf(user.Login), func(group *directory.Group) bool {
			return !group.Is(directory.TypePredefined) && v.Groups.Gives(group.Name, grant)
		}) ||
		slices.ContainsFunc(user.Grants, func(other directory.Grant) bool {
			return other != grant && directory.IsPredefined(other.Role) && ident.NewSet(grant.Path()).Has(other.Role)
		})
}

// Round is one step of EPM's order.
type Round int

// EPM cannot remove someone who has no predefined role, and does not report them,
// so those roles go last.
const (
	GroupRound Round = iota
	GranularRound
	PredefinedRound
)

func roundOf(target Target) Round {
	switch {
	case !target.IsRole:
		return GroupRound
	case directory.IsPredefined(target.Name):
		return PredefinedRound
	}
	return GranularRound
}

// Takings returns one write for each group or role that remains, in order.
func (s Survey) Takings(v View) []Write {
	return s.takings(v, func(string, Target) bool { return true })
}

// Due returns a round's writes. A person's roles wait until a read shows them out
// of every EPM group, and a protected person loses nothing.
func (s Survey) Due(v View, round Round, protected ident.Set) []Write {
	return s.takings(v, func(login string, target Target) bool {
		return roundOf(target) == round && !protected.Has(login) && (!target.IsRole || len(s.Remaining[login].Groups) == 0)
	})
}

func (s Survey) takings(v View, keep func(login string, target Target) bool) (writes []Write) {
	position := map[Target]int{}
	for _, login := range slices.Sorted(maps.Keys(s.Remaining)) {
		for _, target := range s.Remaining[login].Targets() {
			if !keep(login, target) {
				continue
			}
			if _, known := position[target]; !known {
				position[target], writes = len(writes), append(writes, Write{Target: target})
			}
			write := &writes[position[target]]
			write.Logins = append(write.Logins, v.spelling(login))
		}
	}
	slices.SortFunc(writes, func(a, b Write) int { return strings.Compare(a.Target.Name, b.Target.Name) })
	return writes
}
