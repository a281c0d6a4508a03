package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// rosterStatement is a planned roster, as other resources' plans are checked against it.
type rosterStatement struct {
	planned Roster
	people  map[string]person
}

// denies reports whether the roster would take the target from the login.
func (r *rosterStatement) denies(login string, target Target) bool {
	if r.planned.Unmanaged.covers(login, target) {
		return false
	}
	p, isNamed := r.people[ident.Key(login)]
	if !isNamed {
		return r.planned.Exclusive
	}
	return !p.wanted.has(target)
}

func (r *rosterStatement) addContradiction(login string, given *listing, found *Clashes) {
	found.Contradictions = append(found.Contradictions, Contradiction{
		Login:          login,
		Target:         given.target,
		Gives:          given.kind,
		Denies:         KindAccess,
		RemovedEarlier: r.people[ident.Key(login)].standing == rememberedPerson,
	})
}

// NoteRoster notes what a roster gives and denies.
func (s *Statements) NoteRoster(change RosterChange, planning Planning) Clashes {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found Clashes
	roster := &rosterStatement{planned: change.Planned, people: change.namedPeople()}
	for _, stated := range s.byTarget {
		for _, given := range stated.listings {
			for _, login := range given.logins.Names() {
				if roster.denies(login, given.target) {
					roster.addContradiction(login, given, &found)
				}
			}
		}
	}

	var gains Steps
	for _, login := range slices.Sorted(maps.Keys(change.Planned.Users)) {
		for _, target := range change.Planned.Users[login].Targets() {
			gains = append(gains, Give(login, target))
		}
	}
	for _, sameTarget := range gains.ByTarget() {
		target := sameTarget[0].Target
		s.addListing(&listing{
			kind:      KindAccess,
			target:    target,
			targetKey: target.Key(),
			logins:    sameTarget.loginSet(),
			inApply:   !planning.Unchanged,
		}, &found)
		if s.groups.isDeleted(target) {
			found.DeletedGroups = append(found.DeletedGroups, target.Name)
		}
	}
	s.roster = roster
	for _, rename := range s.groups.allRenames() {
		s.checkRename(rename, &found)
	}
	return found
}

// NoteGroupDeletion notes that an epm_group is to be destroyed.
func (s *Statements) NoteGroupDeletion(name string) Clashes {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.groups.AddOwner(name, true)
	if s.ofTarget(Group(name)).isListedByRoster() {
		return Clashes{DeletedGroups: []string{name}}
	}
	return Clashes{}
}

// Rename is an epm_group that gets another name.
type Rename struct{ From, To string }

// NoteGroupRename notes that an epm_group is to be renamed.
func (s *Statements) NoteGroupRename(rename Rename) Clashes {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found Clashes
	s.groups.addRename(rename)
	if s.roster != nil {
		s.checkRename(rename, &found)
	}
	return found
}

// checkRename finds a roster that still has the old name. It needs the lock to be held.
func (s *Statements) checkRename(rename Rename, found *Clashes) {
	unmanaged := s.roster.planned.Unmanaged.Groups
	if unmanaged.Has(rename.From) && !unmanaged.Has(rename.To) {
		found.UnmanagedRenames = append(found.UnmanagedRenames, rename)
	}
	if s.ofTarget(Group(rename.From)).isListedByRoster() {
		found.ListedRenames = append(found.ListedRenames, rename)
	}
}

func (t *targetStatements) isListedByRoster() bool {
	return slices.ContainsFunc(t.listings, func(l *listing) bool { return l.kind == KindAccess })
}

// RosterCall is a call that Terraform makes once in a run for each epm_access.
type RosterCall int

// The calls.
const (
	RosterRefresh RosterCall = iota
	RosterCreatePlan
	RosterUpdatePlan
	RosterDestroyPlan
)

// CountRoster reports whether the calls so far prove that there is a second epm_access.
// A replacement counts as two: one that exists, and one that is created.
func (s *Statements) CountRoster(call RosterCall) (isSecond bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	calls := s.rosterCalls
	calls[call]++
	if calls[RosterCreatePlan]+calls[RosterUpdatePlan] == 0 {
		return false // Destroying them all harms nobody.
	}
	existing := max(calls[RosterRefresh], calls[RosterUpdatePlan]+calls[RosterDestroyPlan])
	return existing+calls[RosterCreatePlan] > 1
}
