package access

import "terraform-provider-epm/internal/ident"

// Contradiction is a login that one resource puts in a group or role, and that
// another takes out of it.
type Contradiction struct {
	Login         string
	Target        Target
	Gives, Denies Kind
	// RemovedEarlier means that epm_access denies the login only because it remembers it.
	RemovedEarlier bool
}

// Overlap is logins that a plain assignment drops while another resource lists them.
type Overlap struct {
	Target          Target
	Logins          []string
	Dropper, Lister Kind
	Destroy         bool
	// Restored means that the other resource takes part in the apply.
	Restored bool
}

// Clashes is what a resource's plan has against those before it.
type Clashes struct {
	Contradictions []Contradiction
	Overlaps       []Overlap
	// DeletedGroups are those that epm_access names, and that a destroy would delete.
	DeletedGroups []string
	// UnmanagedRenames are of groups whose old name alone is in the unmanaged_groups of epm_access.
	UnmanagedRenames []Rename
	// ListedRenames are of groups whose old name is in its users.
	ListedRenames []Rename
}

func (c *Clashes) addContradiction(login string, given *listing, denies Kind) {
	c.Contradictions = append(c.Contradictions, Contradiction{Login: login, Target: given.target, Gives: given.kind, Denies: denies})
}

func (c *Clashes) addOverlap(dropped drop, listed *listing) {
	if listed.inApply && !dropped.byDestroy && listed.kind != KindAccess {
		return // An update that hands a login to another resource of this apply is routine.
	}
	logins := ident.Among(dropped.logins.Names(), listed.logins)
	if len(logins) == 0 {
		return
	}
	c.Overlaps = append(c.Overlaps, Overlap{
		Target:   listed.target,
		Logins:   logins,
		Dropper:  dropped.kind,
		Lister:   listed.kind,
		Destroy:  dropped.byDestroy,
		Restored: listed.inApply,
	})
}

// NoteRemoval notes that the logins are not to be in a group.
func (s *Statements) NoteRemoval(group string, logins ident.Set) Clashes {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found Clashes
	key := Group(group).Key()
	stated := s.ofTarget(key)
	for _, login := range logins.Names() {
		stated.removedLogins[ident.Key(login)] = true
		for _, given := range s.ofLogin(login).listings {
			if given.targetKey == key {
				found.addContradiction(login, given, KindRemoval)
			}
		}
	}
	return found
}

// NoteOffboarding notes an offboarding's planned list.
func (s *Statements) NoteOffboarding(planned Offboarding) Clashes {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found Clashes
	for _, login := range ident.NewSet(planned.Logins).Names() {
		stated := s.ofLogin(login)
		stated.offboarded = true
		if planned.UnassignRoles {
			stated.offboardedFromRoles = true
		}
		for _, given := range stated.listings {
			if planned.UnassignRoles || !given.target.IsRole {
				found.addContradiction(login, given, KindOffboarding)
			}
		}
	}
	return found
}

// Planning is how a change stands in its plan.
type Planning struct {
	// Partial means that more logins are known only after apply.
	Partial bool
	// Unchanged means that the resource takes no part in the apply.
	Unchanged bool
}

// NoteAssignment notes what an assignment lists, and what it stops listing.
func (s *Statements) NoteAssignment(change AssignmentChange, planning Planning) Clashes {
	s.mu.Lock()
	defer s.mu.Unlock()
	var found Clashes
	if !change.Latest().Exclusive && !planning.Partial && !planning.Unchanged {
		dropped := drop{kind: change.Latest().Kind(), logins: ident.NewSet(change.Dropped()), byDestroy: change.Planned == nil}
		s.addDrop(change.Source(), dropped, &found)
	}
	planned := change.Planned
	if planned == nil {
		return found
	}
	imported := planned.Exclusive && s.ofTarget(planned.Target).imported
	own := &listing{
		kind:      planned.Kind(),
		target:    planned.Target,
		targetKey: planned.Target.Key(),
		logins:    ident.NewSet(planned.Logins),
		inApply:   !planning.Unchanged && !imported,
	}
	s.addListing(own, &found)
	if planned.Exclusive && !planning.Partial {
		s.makeExclusive(own, &found)
	}
	return found
}

// NoteUnlistedLosses notes what a plain assignment takes beyond the logins that its
// list drops, such as the members of a group that was renamed by hand.
func (s *Statements) NoteUnlistedLosses(change AssignmentChange, steps Steps) []Overlap {
	if change.Latest().Exclusive {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	var found Clashes
	takes := steps.Where(func(step Step) bool { return !step.Give })
	for _, sameTarget := range change.Unannounced(takes).ByTarget() {
		dropped := drop{kind: change.Latest().Kind(), logins: sameTarget.loginSet(), byDestroy: change.Planned == nil}
		s.addDrop(sameTarget[0].Target, dropped, &found)
	}
	return found.Overlaps
}

func (s *Statements) addDrop(target Target, dropped drop, found *Clashes) {
	if dropped.logins.Len() == 0 {
		return
	}
	stated := s.ofTarget(target)
	for _, listed := range stated.listings {
		found.addOverlap(dropped, listed)
	}
	stated.drops = append(stated.drops, dropped)
}

func (s *Statements) addListing(own *listing, found *Clashes) {
	target := s.ofTarget(own.target)
	for _, login := range own.logins.Names() {
		person := s.ofLogin(login)
		person.listings = append(person.listings, own)
		if person.offboardedFromRoles || person.offboarded && !own.target.IsRole {
			found.addContradiction(login, own, KindOffboarding)
		}
		if target.removedLogins[ident.Key(login)] {
			found.addContradiction(login, own, KindRemoval)
		}
		if s.roster != nil && s.roster.denies(login, own.target) {
			s.roster.addContradiction(login, own, found)
		}
		for _, exclusive := range target.exclusiveListings {
			if !exclusive.logins.Has(login) {
				found.addContradiction(login, own, exclusive.kind)
			}
		}
	}
	for _, dropped := range target.drops {
		found.addOverlap(dropped, own)
	}
	target.listings = append(target.listings, own)
}

func (s *Statements) makeExclusive(own *listing, found *Clashes) {
	target := s.ofTarget(own.target)
	for _, other := range target.listings {
		if other == own {
			continue
		}
		for _, login := range ident.Except(other.logins.Names(), own.logins) {
			found.addContradiction(login, other, own.kind)
		}
	}
	target.exclusiveListings = append(target.exclusiveListings, own)
}
