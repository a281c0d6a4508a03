package access

import "terraform-provider-epm/internal/ident"

// Contradiction is a login that one resource puts in a group or role, and that
// another takes out of it.
type Contradiction struct {
	Login         string
	Target        Target
	Gives, Denies Kind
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
}

func (c *Clashes) contradict(login string, given *claim, denies Kind) {
	c.Contradictions = append(c.Contradictions, Contradiction{login, given.target, given.kind, denies})
}

func (c *Clashes) overlap(d drop, lister *claim) {
	// An update that hands a login to another resource of this apply is routine.
	if logins := lister.logins.Inside(d.logins.Names()); len(logins) > 0 && (d.destroy || !lister.consulted) {
		c.Overlaps = append(c.Overlaps, Overlap{lister.target, logins, d.kind, lister.kind, d.destroy, lister.consulted})
	}
}

// StateRemoval notes that the logins are not to be in a group.
func (s *Statements) StateRemoval(group string, logins ident.Set) (found Clashes) {
	defer s.lock()()
	key, removed := Group(group).Key(), s.of(Group(group)).removed
	for _, login := range logins.Names() {
		removed[ident.Key(login)] = true
		for _, given := range s.person(login).claims {
			if given.key == key {
				found.contradict(login, given, KindRemoval)
			}
		}
	}
	return found
}

// StateOffboarding notes an offboarding's planned list.
func (s *Statements) StateOffboarding(planned Offboarding) (found Clashes) {
	defer s.lock()()
	for _, login := range ident.NewSet(planned.Logins).Names() {
		p := s.person(login)
		p.offboarded, p.losesRoles = true, p.losesRoles || planned.UnassignRoles
		for _, given := range p.claims {
			if planned.UnassignRoles || !given.target.IsRole {
				found.contradict(login, given, KindOffboarding)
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

// StateChange notes what an assignment lists, and what it stops listing.
func (s *Statements) StateChange(c Change, planning Planning) (found Clashes) {
	defer s.lock()()
	if !c.Latest().Exclusive && !planning.Partial && !planning.Unchanged {
		if d, source := (drop{c.Latest().Kind(), ident.NewSet(c.Dropped()), c.Planned == nil}), s.of(c.Source()); d.logins.Len() > 0 {
			for _, lister := range source.claims {
				found.overlap(d, lister)
			}
			source.drops = append(source.drops, d)
		}
	}
	if c.Planned != nil {
		s.stateClaim(*c.Planned, planning, &found)
	}
	return found
}

func (s *Statements) stateClaim(planned Assignment, planning Planning, found *Clashes) {
	target := s.of(planned.Target)
	own := &claim{
		kind: planned.Kind(), target: planned.Target, key: planned.Target.Key(), logins: ident.NewSet(planned.Logins),
		consulted: !planning.Unchanged && (!planned.Exclusive || !target.imported),
	}
	for _, login := range own.logins.Names() {
		p := s.person(login)
		p.claims = append(p.claims, own)
		if p.losesRoles || p.offboarded && !own.target.IsRole {
			found.contradict(login, own, KindOffboarding)
		}
		if target.removed[ident.Key(login)] {
			found.contradict(login, own, KindRemoval)
		}
		for _, exclusive := range target.exclusives {
			if !exclusive.logins.Has(login) {
				found.contradict(login, own, exclusive.kind)
			}
		}
	}
	if planned.Exclusive && !planning.Partial {
		for _, other := range target.claims {
			for _, login := range own.logins.Outside(other.logins.Names()) {
				found.contradict(login, other, own.kind)
			}
		}
		target.exclusives = append(target.exclusives, own)
	}
	for _, d := range target.drops {
		found.overlap(d, own)
	}
	target.claims = append(target.claims, own)
}
