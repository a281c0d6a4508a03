package epmsim

import (
	"maps"
	"slices"
	"time"
)

// Roles is a set of EPM roles.
type Roles int

// The roles that matter to the simulated calls. PredefinedRole stands for any
// of Power User, User and Viewer.
const (
	PredefinedRole Roles = 1 << iota
	ServiceAdministrator
	MigrationsAdminister
	AccessControlManage
	AccessControlView
)

func (r Roles) predefined() bool { return r&(PredefinedRole|ServiceAdministrator) != 0 }

func (r Roles) allow(anyOf Roles) bool {
	return r&ServiceAdministrator != 0 || r.predefined() && r&anyOf != 0
}

// User is an account in the identity domain.
type User struct {
	Login    string
	Password string
	Roles    Roles
	// Sticky users stay in their groups although a job reports them removed.
	Sticky bool
}

// Group is a group as a test describes it. An empty Type means EPM.
type Group struct {
	Name        string
	Type        string
	Description string
	Members     []string
	Groups      []string
}

type group struct {
	name, kind, description string
	members                 map[string]bool
	removedAt               map[string]time.Time
	nested                  []string
}

// SetUser adds or replaces an account.
func (s *Sim) SetUser(user User) {
	defer s.lock()()
	s.users[fold(user.Login)] = user
}

// SetGroup adds or replaces a group. Members without an account get one, with
// a predefined role.
func (s *Sim) SetGroup(g Group) {
	defer s.lock()()
	if g.Type == "" {
		g.Type = "EPM"
	}
	s.groups[fold(g.Name)] = &group{
		name: g.Name, kind: g.Type, description: g.Description, nested: g.Groups,
		members: map[string]bool{}, removedAt: map[string]time.Time{},
	}
	for _, login := range g.Members {
		s.addMember(g.Name, login)
	}
}

// DeleteGroup deletes a group, as an administrator would by hand.
func (s *Sim) DeleteGroup(name string) {
	defer s.lock()()
	delete(s.groups, fold(name))
}

// AddMember adds a login to a group, as an administrator would by hand.
func (s *Sim) AddMember(groupName, login string) {
	defer s.lock()()
	s.addMember(groupName, login)
}

func (s *Sim) addMember(groupName, login string) {
	if _, exists := s.users[fold(login)]; !exists {
		s.users[fold(login)] = User{Login: login, Roles: PredefinedRole}
	}
	s.groups[fold(groupName)].members[fold(login)] = true
}

// Members returns a group's true direct members, sorted.
func (s *Sim) Members(groupName string) []string {
	defer s.lock()()
	var logins []string
	for _, key := range slices.Sorted(maps.Keys(s.groups[fold(groupName)].members)) {
		logins = append(logins, s.users[key].Login)
	}
	return logins
}

// GroupNames returns the name of every group, in no order.
func (s *Sim) GroupNames() []string {
	defer s.lock()()
	var names []string
	for _, g := range s.groups {
		names = append(names, g.name)
	}
	return names
}
