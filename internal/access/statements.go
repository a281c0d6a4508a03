package access

import (
	"slices"
	"sync"

	"terraform-provider-epm/internal/ident"
)

// Statements is what the resources of one run have planned so far. They are
// planned in any order, so each check is made from both sides, and the later
// resource of a pair reports it. It is safe for concurrent use.
type Statements struct {
	mu       sync.Mutex
	byTarget map[Target]*targetStatements
	byLogin  map[string]*loginStatements
	// administratorsLosses has the targets whose loss ends someone's Service Administrator, by the key of the login.
	administratorsLosses map[string][]Target
	removals             *removalCount
	// roster is nil until an epm_access has been planned.
	roster         *rosterStatement
	rosterCalls    map[RosterCall]int
	groups         *PlannedGroups
	foundByRefresh Steps
}

type targetStatements struct {
	listings          []*listing
	exclusiveListings []*listing
	// removedLogins holds the key of each login that a removal lists.
	removedLogins map[string]bool
	drops         []drop
	imported      bool
}

type loginStatements struct {
	listings   []*listing
	offboarded bool
	// offboardedFromRoles means that an offboarding has unassign_roles.
	offboardedFromRoles bool
	// rolesLost are all that assignments take, and rolesLostByDestroy the part that destroys take.
	rolesLost, rolesLostByDestroy []string
}

// listing is the logins to which one resource gives a target.
type listing struct {
	kind      Kind
	target    Target
	targetKey Target
	logins    ident.Set
	// inApply means that the resource changes, and so takes part in the apply.
	inApply bool
}

// drop is the logins that a plain assignment stops listing.
type drop struct {
	kind      Kind
	logins    ident.Set
	byDestroy bool
}

// NewStatements returns those of a run that has planned nothing.
func NewStatements(limit Limit) *Statements {
	return &Statements{
		byTarget:             map[Target]*targetStatements{},
		byLogin:              map[string]*loginStatements{},
		administratorsLosses: map[string][]Target{},
		removals:             newRemovalCount(limit),
		rosterCalls:          map[RosterCall]int{},
		groups:               newPlannedGroups(),
	}
}

// Groups returns what the epm_group resources have planned.
func (s *Statements) Groups() *PlannedGroups { return s.groups }

func (s *Statements) ofTarget(target Target) *targetStatements {
	key := target.Key()
	if s.byTarget[key] == nil {
		s.byTarget[key] = &targetStatements{removedLogins: map[string]bool{}}
	}
	return s.byTarget[key]
}

func (s *Statements) ofLogin(login string) *loginStatements {
	key := ident.Key(login)
	if s.byLogin[key] == nil {
		s.byLogin[key] = &loginStatements{}
	}
	return s.byLogin[key]
}

// holdBackWhatOthersList lets a login pass from one resource to another with no gap.
func (s *Statements) holdBackWhatOthersList(steps Steps) {
	for i, step := range steps {
		if !step.Give && s.gives(step.Login, step.Target) {
			steps[i].Obstacle = ListedElsewhere
		}
	}
}

// gives reports whether some resource lists the login for the target.
func (s *Statements) gives(login string, target Target) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := target.Key()
	return slices.ContainsFunc(s.ofLogin(login).listings, func(l *listing) bool { return l.targetKey == key })
}

// NoteImport notes that this run imports the target's exclusive assignment.
func (s *Statements) NoteImport(target Target) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ofTarget(target).imported = true
}

func (s *Statements) givesPredefinedRole(login string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(s.ofLogin(login).listings, func(l *listing) bool { return l.target.IsPredefinedRole() })
}

func (s *Statements) offboards(login string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.ofLogin(login).offboarded
}

func (s *Statements) offboardsFrom(login string, target Target) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	stated := s.ofLogin(login)
	return stated.offboardedFromRoles || stated.offboarded && !target.IsRole
}

func (s *Statements) noteRolesLost(losses Steps, byDestroy bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, step := range losses {
		stated := s.ofLogin(step.Login)
		stated.rolesLost = append(stated.rolesLost, step.Target.Name)
		if byDestroy {
			stated.rolesLostByDestroy = append(stated.rolesLostByDestroy, step.Target.Name)
		}
	}
}

func (s *Statements) rolesLost(login string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.ofLogin(login).rolesLost)
}

func (s *Statements) rolesLostByDestroy(login string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.ofLogin(login).rolesLostByDestroy)
}
