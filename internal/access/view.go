package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// View is what is known of EPM when a rule decides. Groups or Users is nil if the
// rule does not need it.
type View struct {
	Groups *directory.Directory
	Users  *directory.Users
	// Own are the logins that may be the provider's own user.
	Own []string
	// Leaving are Service Administrators whose role this run takes, though the
	// report may still show it.
	Leaving ident.Set
	// Coming stands in for a group that the same plan makes or renames.
	Coming map[Target]*directory.Group
}

func (v View) group(target Target) *directory.Group {
	if group := v.Groups.Group(target.Name); group != nil {
		return group
	}
	return v.Coming[target.Key()]
}

// Holders is who has a group or role, as EPM spells them.
type Holders struct {
	Target Target
	Direct []string
	// Indirect hold a role only through a group.
	Indirect []string
	// Missing means that there is no such EPM group, and Hidden that its members
	// were not shown.
	Missing, Hidden bool
}

// Holders looks a group or role up.
func (v View) Holders(target Target) Holders {
	if !target.IsRole {
		group := v.group(target)
		if group == nil || !group.Editable() {
			return Holders{Target: target, Missing: true}
		}
		return Holders{Target: Group(group.Name), Direct: group.Members, Hidden: group.Hidden}
	}
	name, users := v.Users.Holders(target.Name)
	h := Holders{Target: Role(name)}
	for _, user := range users {
		if slices.ContainsFunc(user.Grants, func(g directory.Grant) bool { return g.Direct() && g.Is(name) }) {
			h.Direct = append(h.Direct, user.Login)
		} else {
			h.Indirect = append(h.Indirect, user.Login)
		}
	}
	return h
}

// All returns everyone who counts as holding it.
func (h Holders) All() []string { return slices.Concat(h.Direct, h.Indirect) }

// groupsOf returns the sorted names of the groups of one kind that list a login.
func (v View) groupsOf(login string, keep func(*directory.Group) bool) (names []string) {
	for _, group := range v.Groups.GroupsOf(login) {
		if keep(group) {
			names = append(names, group.Name)
		}
	}
	slices.Sort(names)
	return names
}

func (v View) epmGroupsOf(login string) []string {
	return v.groupsOf(login, (*directory.Group).Editable)
}

// GroupsOf returns the sorted names of the EPM and IDCS groups that list a login.
func (v View) GroupsOf(login string) []string {
	return slices.Compact(v.groupsOf(login, func(group *directory.Group) bool { return !group.Is(directory.TypePredefined) }))
}

// spelling is EPM's, if the report has the login.
func (v View) spelling(login string) string {
	if user := v.Users.User(login); user != nil {
		return user.Login
	}
	return login
}

// Write gives or takes one group or role.
type Write struct {
	Target Target
	Give   bool
	Logins []string
}

// Undone returns the write's logins of which the holders say otherwise.
func (w Write) Undone(h Holders) []string {
	if w.Give {
		return ident.NewSet(h.All()).Outside(w.Logins)
	}
	return ident.NewSet(h.Direct).Inside(w.Logins)
}
