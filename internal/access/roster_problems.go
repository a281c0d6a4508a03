package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// Problems are those of the planned roster. first is the read from before the apply, which
// still shows the leavers that exist.
func (c RosterChange) Problems(first, last Snapshot) Problems {
	unmanaged := newPersonRule(c.Planned.Unmanaged, last).unmanaged
	earlier := c.Prior.Memory.Unresolved.Problems
	var problems Problems
	var listed, toHaveNothing, unknownLeavers []string
	for _, p := range c.managedPeople(last) {
		if p.standing == listedPerson {
			listed = append(listed, p.login)
		}
		if !p.wanted.IsEmpty() {
			problems = append(problems, last.higherRoles(p.login, p.wanted.Roles, unmanaged)...)
			continue
		}
		toHaveNothing = append(toHaveNothing, p.login)
		if p.standing == listedPerson {
			problems = append(problems, last.accessFromIDCS(ProblemLeaverInIDCS, p.login, last.externalGroupsSince(p.login, earlier))...)
		}
		if p.standing == listedPerson && first.isUnknown(p.login) {
			unknownLeavers = append(unknownLeavers, p.login)
		}
	}

	unlisted := ident.Except(toHaveNothing, ident.NewSet(listed))
	for _, login := range sortedLogins(unlisted, c.droppedLogins()) {
		groups := ident.Except(last.externalGroupsSince(login, earlier), unmanaged.Groups)
		problems = append(problems, last.accessFromIDCS(ProblemUnlistedInIDCS, login, groups)...)
	}
	if len(unknownLeavers) == 0 {
		return problems
	}

	search := leaverSearch{untouched: unknownLeavers, losingAnyway: ident.NewSet(toHaveNothing)}
	if !c.Planned.Exclusive { // Otherwise whoever was meant is listed, or loses everything.
		search.added = ident.NewSet(ident.Except(unknownLeavers, c.Prior.lastApplied().logins()))
		search.earlier = earlier
		search.accountedFor = ident.NewSet(slices.Concat(listed, toHaveNothing, c.Planned.Unmanaged.Users.Names()))
	}
	return append(problems, search.mistyped(last)...)
}

// Forecast says whose failure each problem is. steps are those of the plan.
func (c RosterChange) Forecast(snapshot Snapshot, steps Steps) Forecast {
	planned := c.Problems(snapshot, snapshot).afterLosses(steps, snapshot)
	if len(planned) == 0 || c.IsCreate() {
		return Forecast{Brought: planned}
	}
	return newForecast(planned, c.Prior.problemsOfLastApply(snapshot))
}

func (r Roster) problemsOfLastApply(snapshot Snapshot) Problems {
	return RosterChange{Prior: r, Planned: r.lastApplied()}.Problems(snapshot, snapshot)
}

// lastApplied is the roster with the users of the last apply, even if it failed.
func (r Roster) lastApplied() Roster {
	if len(r.Memory.Listed)+len(r.Memory.AddedByRefresh) == 0 {
		return r
	}
	r.Users = maps.Clone(r.Users)
	for _, login := range r.Memory.AddedByRefresh {
		delete(r.Users, login)
	}
	for login, listed := range r.Memory.Listed {
		delete(r.Users, login)
		if listed != nil {
			r.Users[login] = *listed
		}
	}
	return r
}

// rememberingListed keeps what lastApplied needs to give the users again.
func (r Roster) rememberingListed(users map[string]Access) Roster {
	r.Memory.Listed = map[string]*Access{}
	addedByRefresh := ident.NewSet(r.Memory.AddedByRefresh)
	for login := range r.Users {
		if _, isListed := users[login]; !isListed && !addedByRefresh.Has(login) {
			r.Memory.Listed[login] = nil
		}
	}
	for login, listed := range users {
		if shown, isInState := r.Users[login]; isInState && !shown.Equal(listed) {
			r.Memory.Listed[login] = &listed
		}
	}
	return r
}

// listedBefore returns a test for the gains that the last apply was to make too.
func (r Roster) listedBefore() func(Step) bool {
	users := r.lastApplied().usersByKey()
	return func(gain Step) bool { return users[ident.Key(gain.Login)].has(gain.Target) }
}
