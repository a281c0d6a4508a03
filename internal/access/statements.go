package access

import (
	"slices"
	"sync"

	"terraform-provider-epm/internal/ident"
)

// Kind is a type of resource. Terraform tells a provider no addresses, so it is
// all that a message can say of another resource.
type Kind string

// The kinds. Assignment.Kind gives the exclusive ones.
const (
	KindRemoval        Kind = "epm_group_user_removal"
	KindOffboarding    Kind = "epm_user_offboarding"
	KindMembership     Kind = "epm_group_membership"
	KindRoleAssignment Kind = "epm_role_assignment"
)

// Statements is what the resources of one run have planned so far. They are
// planned in any order, so each check is made from both sides, and the later
// resource of a pair reports it. It is safe for concurrent use.
type Statements struct {
	mu       sync.Mutex
	byTarget map[Target]*stated
	byLogin  map[string]*person
	leaving  []string // Service Administrators.
}

type stated struct {
	claims, exclusives []*claim
	removed            map[string]bool
	drops              []drop
	imported           bool
	// formerName is set if an epm_group plans this name: empty for a new group.
	formerName *string
}

type person struct {
	claims                 []*claim
	offboarded, losesRoles bool
	rolesLost              []roleLoss
}

type roleLoss struct {
	role    string
	destroy bool
}

// claim is an assignment's planned list.
type claim struct {
	kind   Kind
	target Target
	key    Target
	logins ident.Set
	// consulted means that the resource changes, and so takes part in the apply.
	consulted bool
}

// drop is what a plain assignment stops listing.
type drop struct {
	kind    Kind
	logins  ident.Set
	destroy bool
}

// NewStatements returns those of a run that has planned nothing.
func NewStatements() *Statements {
	return &Statements{byTarget: map[Target]*stated{}, byLogin: map[string]*person{}}
}

func (s *Statements) lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

func (s *Statements) of(target Target) *stated {
	key := target.Key()
	if s.byTarget[key] == nil {
		s.byTarget[key] = &stated{removed: map[string]bool{}}
	}
	return s.byTarget[key]
}

func (s *Statements) person(login string) *person {
	key := ident.Key(login)
	if s.byLogin[key] == nil {
		s.byLogin[key] = &person{}
	}
	return s.byLogin[key]
}

// Claimed returns the logins that some resource of this run lists for the target.
func (s *Statements) Claimed(target Target, logins []string) []string {
	defer s.lock()()
	key := target.Key()
	return slices.DeleteFunc(slices.Clone(logins), func(login string) bool {
		return !slices.ContainsFunc(s.person(login).claims, func(c *claim) bool { return c.key == key })
	})
}

// Import notes that this run imports the target's exclusive assignment.
func (s *Statements) Import(target Target) {
	defer s.lock()()
	s.of(target).imported = true
}

// PlanGroup notes that a group will get a name. formerName is empty for a new one.
func (s *Statements) PlanGroup(name, formerName string) {
	defer s.lock()()
	s.of(Group(name)).formerName = &formerName
}

// PlannedGroup answers what PlanGroup was told.
func (s *Statements) PlannedGroup(name string) (formerName string, planned bool) {
	defer s.lock()()
	if former := s.of(Group(name)).formerName; former != nil {
		return *former, true
	}
	return "", false
}

func (s *Statements) givesPredefinedRole(login string) bool {
	defer s.lock()()
	return slices.ContainsFunc(s.person(login).claims, func(c *claim) bool { return c.target.IsPredefinedRole() })
}

func (s *Statements) offboards(login string) bool {
	defer s.lock()()
	return s.person(login).offboarded
}

func (s *Statements) takesRole(taking Write, destroy bool) {
	defer s.lock()()
	for _, login := range taking.Logins {
		p := s.person(login)
		p.rolesLost = append(p.rolesLost, roleLoss{taking.Target.Name, destroy})
	}
}

func (s *Statements) rolesLost(login string, onlyByDestroy bool) (roles []string) {
	defer s.lock()()
	for _, loss := range s.person(login).rolesLost {
		if loss.destroy || !onlyByDestroy {
			roles = append(roles, loss.role)
		}
	}
	return roles
}

// guard is View.Protect, counting out the administrators that other resources take.
func (s *Statements) guard(v View, takings ...Write) []Protection {
	defer s.lock()()
	v.Leaving = ident.NewSet(slices.Concat(v.Leaving.Names(), s.leaving))
	protected := v.Protect(takings...)
	for _, taking := range takings {
		if taking.Target.IsAdministrator() {
			s.leaving = append(s.leaving, ProtectedLogins(protected).Outside(taking.Logins)...)
		}
	}
	return protected
}
