package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// DefaultRemovalLimit applies where none is set.
const DefaultRemovalLimit = 20

// Limit is the greatest number of people who may lose any access in one run. The zero
// value is a limit that is not set.
type Limit struct {
	People int
	// Source is the argument or the variable that sets the limit.
	Source string
	// IsInProviderBlock means that the variable would have no effect.
	IsInProviderBlock bool
}

// IsSet reports whether the user has chosen the limit.
func (l Limit) IsSet() bool { return l.Source != "" }

// Most returns the limit that applies.
func (l Limit) Most() int {
	if l.IsSet() {
		return l.People
	}
	return DefaultRemovalLimit
}

// Overrun is a run that takes access from more people than the limit.
type Overrun struct {
	Limit Limit
	// Logins are those counted so far. Resources that come later may add more.
	Logins []string
	// DeletedGroups are the groups whose members are among the logins, because the run deletes them.
	DeletedGroups []string
	// ByDestroy means that the resource which went over the limit is being destroyed.
	ByDestroy bool
}

// removalCount is who loses access in one run. Its maps are by the key of a login.
type removalCount struct {
	limit Limit
	// counted has everyone whom a resource has asked to take access from.
	counted map[string]string
	// allowed is the part of counted that fits within the limit.
	allowed       map[string]bool
	deletedGroups []string
	isOverrun     bool
}

func newRemovalCount(limit Limit) *removalCount {
	return &removalCount{limit: limit, counted: map[string]string{}, allowed: map[string]bool{}}
}

// add returns nil if the people fit within the limit. People who were allowed before
// are allowed again, so that no resource is stopped half-way by the people of another.
func (c *removalCount) add(logins []string, terms Terms) *Overrun {
	var added []string
	for _, login := range ident.NewSet(logins).Names() {
		key := ident.Key(login)
		c.counted[key] = login
		if !c.allowed[key] {
			added = append(added, key)
		}
	}
	if len(added) == 0 {
		return nil
	}
	if terms.Kind == KindRemoval && !c.limit.IsSet() { // Removing a long list is its job, and the list names each person.
		// These people count once the user sets the limit that an earlier error advises, so its number must grow.
		if c.isOverrun {
			return c.overrun(terms)
		}
		return nil
	}
	if len(c.allowed)+len(added) > c.limit.Most() {
		c.isOverrun = true
		return c.overrun(terms)
	}
	for _, key := range added {
		c.allowed[key] = true
	}
	return nil
}

func (c *removalCount) overrun(terms Terms) *Overrun {
	return &Overrun{
		Limit:         c.limit,
		Logins:        slices.Sorted(maps.Values(c.counted)),
		DeletedGroups: ident.SortedOnce(slices.Clone(c.deletedGroups)),
		ByDestroy:     terms.IsDestroy,
	}
}

// Limit returns the run's removal limit.
func (s *Statements) Limit() Limit { return s.removals.limit }

// countRemovals adds people to those who lose access in this run.
func (s *Statements) countRemovals(logins []string, terms Terms) *Overrun {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.removals.add(logins, terms)
}

// countDeletion adds the members of a group that this run deletes.
func (s *Statements) countDeletion(group string, members []string) *Overrun {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(members) > 0 {
		s.removals.deletedGroups = append(s.removals.deletedGroups, group)
	}
	return s.removals.add(members, Terms{IsDestroy: true})
}

// holdBackOverLimit counts who loses access by the steps, and holds back every loss
// if that is more people than the limit.
func (s *Statements) holdBackOverLimit(steps Steps, terms Terms, snapshot Snapshot) *Overrun {
	overrun := s.countRemovals(peopleLosingAccess(steps, terms, snapshot), terms)
	if overrun != nil {
		steps.holdBackLosses(steps.loginSet(), OverLimit)
	}
	return overrun
}

func peopleLosingAccess(steps Steps, terms Terms, snapshot Snapshot) []string {
	holdings := newHoldings(snapshot)
	losses := steps.Where(func(step Step) bool {
		if step.Obstacle == ListedElsewhere {
			// Otherwise the count would depend on the order in which Terraform plans.
			return snapshot.canTake(step.Login, step.Target)
		}
		return step.isLoss() && holdings.mayHold(step)
	})
	// A login that EPM keeps refusing would otherwise block other leavers for ever.
	return ident.Except(losses.Logins(), ident.NewSet(terms.ExpectedRefusals))
}
