package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// Refreshed writes what each person really holds into Users, so that drift is an
// ordinary diff. Someone who has vanished with their access becomes unsettled.
func (r Roster) Refreshed(snapshot Snapshot, now time.Time) Roster {
	r.Memory.Unseen = r.unseenAfterRefresh(snapshot, now)
	refreshed := r.asShown(snapshot).rememberingListed(r.lastApplied().Users)
	refreshed.Memory.Unresolved = Unresolved{Problems: refreshed.problemsOfLastApply(snapshot)}
	refreshed.Memory.OwnWrites = refreshed.ownWritesStillToShow(snapshot, now)
	return refreshed
}

// asShown keeps every listed person, and the user's order and spelling. It adds the
// unsettled who hold something that an apply can take, and for an exclusive roster
// everyone else who does.
func (r Roster) asShown(snapshot Snapshot) Roster {
	rule := newPersonRule(r.Unmanaged, snapshot)
	hidden := snapshot.Groups.Hidden()
	addedBefore := ident.NewSet(r.Memory.AddedByRefresh)
	next := r
	next.Users = make(map[string]Access, len(r.Users))
	next.Memory.AddedByRefresh = nil
	for login, listed := range r.Users {
		shown := rule.shownAccess(login, listed, hidden)
		if addedBefore.Has(login) {
			if shown.IsEmpty() {
				continue
			}
			next.Memory.AddedByRefresh = append(next.Memory.AddedByRefresh, login)
		}
		next.Users[login] = shown
	}
	if unsettled := ident.NewSet(r.unsettled()); r.Exclusive || unsettled.Len() > 0 {
		inState := r.logins()
		for user := range snapshot.Users.WithRoles() {
			isWatched := r.Exclusive || unsettled.Has(user.Login)
			if !isWatched || inState.Has(user.Login) || r.Unmanaged.Users.Has(user.Login) {
				continue
			}
			if shown := rule.shownAccess(user.Login, Access{}, hidden); !shown.IsEmpty() {
				next.Users[user.Login] = shown
				next.Memory.AddedByRefresh = append(next.Memory.AddedByRefresh, user.Login)
			}
		}
	}
	slices.Sort(next.Memory.AddedByRefresh)
	return next
}

func (r Roster) logins() ident.Set {
	return ident.NewSet(slices.Collect(maps.Keys(r.Users)))
}

// usersByKey returns Users by the key of each login.
func (r Roster) usersByKey() map[string]Access {
	users := make(map[string]Access, len(r.Users))
	for login, held := range r.Users {
		users[ident.Key(login)] = held
	}
	return users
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
	return append(outcomes.Where(Outcome.IsUnfinished), LeftInGroups(outcomes)...)
}

// LeftInGroups returns the memberships that EPM shows after the apply has taken the
// member's last predefined role.
func LeftInGroups(outcomes Outcomes) Outcomes {
	lostRole := outcomes.Done().InRound(TakePredefinedRoles).loginSet()
	return outcomes.Where(func(o Outcome) bool {
		return o.Status != Done && o.Step.Obstacle == NoPredefinedRole && lostRole.Has(o.Step.Login)
	})
}

// StateAfter returns the state to save. failed does not count a problem.
func (c RosterChange) StateAfter(applied Applied, failed bool, now time.Time) Roster {
	state := c.Planned
	state.Memory.AddedByRefresh = nil
	state.Memory.LaterSteps = c.Planned.laterSteps()
	state.Memory.Stuck = applied.Outcomes.RefusedRemovals()
	state.Memory.Dropped = c.droppedLogins()
	if applied.ReadFailed {
		state = c.stateAfterFailedRead(applied)
	}
	state.Memory.OwnWrites = c.ownWritesAfter(applied, now)
	state.Memory.Unseen = c.unseenAfter(applied, now)
	if failed && !applied.ReadFailed {
		state = c.stateAfterFailure(state, applied.last())
	}
	if failed {
		state = state.rememberingListed(c.Planned.Users)
	}
	if len(applied.Snapshots) > 0 {
		state.Memory.Unresolved = Unresolved{Problems: c.Problems(applied.Snapshots[0], applied.last())}
	}
	return state
}

// stateAfterFailure is what the snapshot shows, so that the next plan has only the
// rest. Dropped people stay in it while they hold something.
func (c RosterChange) stateAfterFailure(planned Roster, snapshot Snapshot) Roster {
	planned.Users = maps.Clone(planned.Users)
	rule := newPersonRule(planned.Unmanaged, snapshot)
	for _, p := range c.namedPeople() {
		if p.standing == droppedPerson && !rule.managedAccess(p.login).IsEmpty() {
			planned.Users[p.login] = Access{}
		}
	}
	return planned.asShown(snapshot)
}

// stateAfterFailedRead is the prior state, since the last writes were not seen. It also
// lists everyone whom the plan lists, with what the apply saw them hold, so that a later
// change can forget nobody.
func (c RosterChange) stateAfterFailedRead(applied Applied) Roster {
	state := c.Prior
	if c.IsCreate() {
		state = c.Planned
	}
	state.Users = map[string]Access{}
	maps.Copy(state.Users, c.Prior.Users)
	inState := c.Prior.logins()
	history := c.historyOf(applied)
	for login, wanted := range c.Planned.Users {
		// A leaver's row counts as added until a read has let it be searched for a typo.
		isUnsearched := wanted.IsEmpty() && len(applied.Snapshots) == 0
		if !inState.Has(login) && !isUnsearched {
			state.Users[login] = Access{}
		}
	}
	for login, held := range state.Users {
		if held.IsEmpty() {
			state.Users[login] = history.notTaken(login)
		}
	}
	state.Memory.AddedByRefresh = ident.Except(c.Prior.Memory.AddedByRefresh, c.Planned.logins())
	state.Memory.Stuck = applied.Outcomes.stillRefused(c.Prior.Memory.Stuck)
	return state
}

// Unannounced returns the steps that the plan's diff does not show: a loss of
// something that state does not list, or a gain of something that it does.
func (c RosterChange) Unannounced(steps Steps, snapshot Snapshot) Steps {
	if len(steps) == 0 {
		return nil
	}
	prior := c.Prior.usersByKey()
	return steps.Where(func(step Step) bool {
		inState := slices.ContainsFunc(prior[ident.Key(step.Login)].Targets(), func(target Target) bool {
			return snapshot.afterRename(target).Is(step.Target)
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
