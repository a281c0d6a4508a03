package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// Refreshed writes what each person really holds into Users, so that drift is an
// ordinary diff. It keeps every listed person, and the user's order and spelling. An
// exclusive roster also gets everyone else who holds something that an apply can take.
func (r Roster) Refreshed(snapshot Snapshot) Roster {
	rule := newPersonRule(r.Unmanaged, snapshot)
	hidden := snapshot.Groups.Hidden()
	addedBefore := ident.NewSet(r.AddedByRefresh)
	next := r
	next.Users = make(map[string]Access, len(r.Users))
	next.AddedByRefresh = nil
	for login, listed := range r.Users {
		shown := rule.shownAccess(login, listed, hidden)
		if addedBefore.Has(login) {
			if shown.IsEmpty() {
				continue
			}
			next.AddedByRefresh = append(next.AddedByRefresh, login)
		}
		next.Users[login] = shown
	}
	if r.Exclusive {
		inState := ident.NewSet(slices.Collect(maps.Keys(r.Users)))
		for user := range snapshot.Users.WithRoles() {
			if inState.Has(user.Login) || r.Unmanaged.Users.Has(user.Login) {
				continue
			}
			if shown := rule.shownAccess(user.Login, Access{}, hidden); !shown.IsEmpty() {
				next.Users[user.Login] = shown
				next.AddedByRefresh = append(next.AddedByRefresh, user.Login)
			}
		}
	}
	slices.Sort(next.AddedByRefresh)
	return next
}

// shownAccess returns the listed names that the login holds, and then whatever else an
// apply could take. Where members are hidden, the listed groups stay as they are.
func (r personRule) shownAccess(login string, listed Access, hidden bool) Access {
	held := r.managedAccess(login)
	user := r.snapshot.Users.User(login)
	var shown Access
	for _, group := range listed.Groups {
		if hidden || containsName(held.Groups, group) {
			shown.Groups = append(shown.Groups, group)
		}
	}
	for _, group := range held.Groups {
		if user.HasPredefinedRole() && !containsName(listed.Groups, group) {
			shown.Groups = append(shown.Groups, group)
		}
	}
	for _, role := range listed.Roles {
		if user.Holds(role) {
			shown.Roles = append(shown.Roles, role)
		}
	}
	for _, role := range held.Roles {
		if !containsName(listed.Roles, role) {
			shown.Roles = append(shown.Roles, role)
		}
	}
	return shown
}

func containsName(names []string, name string) bool {
	// The first test spares most lists the slower second one.
	return slices.Contains(names, name) || slices.ContainsFunc(names, func(other string) bool { return ident.Same(name, other) })
}

// Unfinished returns the outcomes that fail an apply of a roster.
func (RosterChange) Unfinished(outcomes Outcomes) Outcomes {
	return outcomes.Where(func(o Outcome) bool {
		return o.Status != Done && o.Step.Obstacle != NoPredefinedRole && o.Step.Obstacle != NoLongerShown
	})
}

// StateAfterFailure is what the snapshot shows, so that the next plan has only the
// rest. Dropped people stay in it while they hold something. It is for an update, since
// a failed create saves no state.
func (c RosterChange) StateAfterFailure(snapshot Snapshot, outcomes Outcomes) Roster {
	state := c.Planned
	state.Users = maps.Clone(c.Planned.Users)
	state.Refused = outcomes.RefusedRemovals()
	rule := newPersonRule(c.Planned.Unmanaged, snapshot)
	for _, p := range c.namedPeople() {
		if p.standing == droppedPerson && !rule.managedAccess(p.login).IsEmpty() {
			state.Users[p.login] = Access{}
		}
	}
	return state.Refreshed(snapshot)
}

// StateAfterFailedRead is the prior state, since the last writes were not seen. It
// also lists whoever was sent a gain, so that dropping them takes it again.
func (c RosterChange) StateAfterFailedRead(outcomes Outcomes) Roster {
	state := c.Prior
	state.Users = maps.Clone(c.Prior.Users)
	inState := ident.NewSet(slices.Collect(maps.Keys(c.Prior.Users)))
	sent := outcomes.Where(func(o Outcome) bool { return o.Step.Give && o.Reply != NotSent }).Steps().loginSet()
	for login := range c.Planned.Users {
		if sent.Has(login) && !inState.Has(login) {
			state.Users[login] = Access{}
		}
	}
	state.AddedByRefresh = sent.Outside(c.Prior.AddedByRefresh)
	return state
}

// Unannounced returns the steps that the plan's diff does not show: a loss of
// something that state does not list, or a gain of something that it does.
func (c RosterChange) Unannounced(steps Steps, snapshot Snapshot) Steps {
	if len(steps) == 0 {
		return nil
	}
	prior := make(map[string]Access, len(c.Prior.Users))
	for login, listed := range c.Prior.Users {
		prior[ident.Key(login)] = listed
	}
	return steps.Where(func(step Step) bool {
		inState := slices.ContainsFunc(prior[ident.Key(step.Login)].Targets(), func(target Target) bool {
			if newName, renamed := snapshot.RenamedGroups[target.Key()]; renamed {
				target.Name = newName
			}
			return target.Is(step.Target)
		})
		return inState == step.Give
	})
}

// PeopleWithAccess counts those for whom the roster lists something.
func (r Roster) PeopleWithAccess() int {
	count := 0
	for _, listed := range r.Users {
		if !listed.IsEmpty() {
			count++
		}
	}
	return count
}
