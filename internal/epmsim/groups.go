package epmsim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

const (
	epmType        = "EPM"
	idcsType       = "IDCS"
	predefinedType = "PREDEFINED"
)

// Group is a group as a test describes it. An empty Type means EPM.
type Group struct {
	Name        string
	Type        string
	Description string
	Members     []string
	Groups      []string
	// Roles are held by everyone in the group, at any depth.
	Roles []string
}

type group struct {
	name, kind, description, identity string
	members                           *lagged[bool]
	nested, roles                     []string
}

// SetGroup adds or replaces a group. Members without an account get one, with
// the role User. The members of a PREDEFINED group are the holders of that role.
func (s *Sim) SetGroup(g Group) {
	defer s.lock()()
	s.groups.now[fold(g.Name)] = s.newGroup(g)
}

// AddTwin adds an IDCS group that has the name of an EPM group. EPM ignores it,
// but Quirks.Twins can have it listed.
func (s *Sim) AddTwin(name string, members ...string) {
	defer s.lock()()
	s.twins = append(s.twins, s.newGroup(Group{Name: name, Type: idcsType, Members: members}))
}

func (s *Sim) newGroup(spec Group) *group {
	s.groupsMade++
	g := &group{
		name: spec.Name, kind: cmp.Or(spec.Type, epmType), description: spec.Description, nested: slices.Clone(spec.Groups), roles: spec.Roles,
		identity: fmt.Sprintf("native://nvid=%08x?GROUP", s.groupsMade), members: newLagged[bool](),
	}
	if g.kind == predefinedType {
		g.members = s.role(g.name).holders
	}
	for _, name := range spec.Roles {
		s.role(name)
	}
	for _, login := range spec.Members {
		g.members.now[s.account(login)] = true
	}
	return g
}

func (s *Sim) group(name string) *group { return s.groups.now[fold(name)] }

// DeleteGroup deletes a group, as an administrator would by hand.
func (s *Sim) DeleteGroup(name string) {
	defer s.lock()()
	delete(s.groups.now, fold(name))
	s.renameNested(name, "")
}

// RenameGroup renames a group, as an administrator would by hand.
func (s *Sim) RenameGroup(from, to string) {
	defer s.lock()()
	g := s.group(from)
	delete(s.groups.now, fold(from))
	g.name, s.groups.now[fold(to)] = to, g
	s.renameNested(from, to)
}

// renameNested takes the group out of all others if to is empty.
func (s *Sim) renameNested(from, to string) {
	for _, g := range s.groups.now {
		if i := slices.IndexFunc(g.nested, func(name string) bool { return fold(name) == fold(from) }); i >= 0 {
			if g.nested[i] = to; to == "" {
				g.nested = slices.Delete(g.nested, i, i+1)
			}
		}
	}
}

// AddMember adds a login to a group, as an administrator would by hand.
func (s *Sim) AddMember(groupName, login string) {
	defer s.lock()()
	s.group(groupName).members.now[s.account(login)] = true
}

// RemoveMember takes a login out of a group, as an administrator would by hand.
func (s *Sim) RemoveMember(groupName, login string) {
	defer s.lock()()
	delete(s.group(groupName).members.now, fold(login))
}

// Members returns a group's true direct members, sorted.
func (s *Sim) Members(groupName string) []string {
	defer s.lock()()
	return s.logins(s.group(groupName).members.now)
}

// Groups returns every group as it truly is, by name.
func (s *Sim) Groups() map[string]Group {
	defer s.lock()()
	groups := map[string]Group{}
	for _, g := range s.groups.now {
		groups[g.name] = Group{g.name, g.kind, g.description, s.logins(g.members.now), slices.Clone(g.nested), g.roles}
	}
	return groups
}

func (s *Sim) logins(keys map[string]bool) (logins []string) {
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		logins = append(logins, s.users[key].Login)
	}
	return logins
}
