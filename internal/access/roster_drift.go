package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// Drift is what a refresh has found, as the steps that someone else must have taken.
type Drift struct {
	// Undone are the changes that the plan reverses, and Kept are the rest.
	Undone, Kept []Change
}

// ownWritesAfter returns the steps that EPM may have carried out, and that the state after
// the apply may lack. State goes by the last read, and has none of the apply's work if a
// read has failed.
func (c RosterChange) ownWritesAfter(applied Applied, now time.Time) []DatedStep {
	own := slices.Clone(c.Prior.Memory.OwnWrites)
	for _, outcome := range applied.Outcomes {
		if outcome.Reply.MayHaveActed() {
			own = append(own, outcome.Step.dated(now))
		}
	}
	if applied.ReadFailed || len(own) == 0 {
		return own
	}
	last := newHoldings(applied.last())
	return slices.DeleteFunc(own, func(sent DatedStep) bool { return last.direct(sent.Login, sent.target()) == sent.Give })
}

// ownWritesStillToShow drops the steps that a refreshed roster has caught up with.
func (r Roster) ownWritesStillToShow(snapshot Snapshot, now time.Time) []DatedStep {
	if len(r.Memory.OwnWrites) == 0 {
		return nil
	}
	users := r.usersByKey()
	holdings := newHoldings(snapshot)
	return slices.DeleteFunc(slices.Clone(r.Memory.OwnWrites), func(own DatedStep) bool {
		if holdings.groupHides(own.step()) {
			return false
		}
		// State may not list the person yet, so the read must agree too.
		isInState := users[ident.Key(own.Login)].has(own.target())
		isInRead := holdings.direct(own.Login, own.target())
		hasShown := isInState == own.Give && isInRead == own.Give
		return hasShown || !mayStillShow(own.At, now)
	})
}

// NoteRefresh keeps what a refresh has found for the plan of the same run, which
// Terraform gives only the refreshed state.
func (s *Statements) NoteRefresh(before, after Roster) {
	var found Steps
	logins := slices.Concat(slices.Collect(maps.Keys(before.Users)), slices.Collect(maps.Keys(after.Users)))
	slices.Sort(logins)
	for _, login := range slices.Compact(logins) {
		if !before.Users[login].Equal(after.Users[login]) {
			found = append(found, stepsBetween(ident.Trim(login), before.Users[login], after.Users[login])...)
		}
	}
	isOwn := make(map[Step]bool, len(before.Memory.OwnWrites))
	for _, own := range before.Memory.OwnWrites {
		isOwn[own.step().Key()] = true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.foundByRefresh = found.Where(func(step Step) bool { return !isOwn[step.Key()] })
}

// Drift sorts what the refresh has found by whether the planned steps undo it.
func (s *Statements) Drift(planned Steps, snapshot Snapshot) Drift {
	s.mu.Lock()
	found := s.foundByRefresh
	s.mu.Unlock()
	if len(found) == 0 {
		return Drift{}
	}
	isPlanned := make(map[Step]bool, len(planned))
	for _, step := range planned {
		isPlanned[step.Key()] = true
	}
	var drift Drift
	isAdministrator := snapshot.administratorTest()
	for _, step := range found {
		change := Change{Step: step, ConcernsAdministrator: isAdministrator(step.Target)}
		reverse := Step{Login: step.Login, Target: snapshot.spelt(step.Target), Give: !step.Give}
		if isPlanned[reverse.Key()] {
			drift.Undone = append(drift.Undone, change)
		} else {
			drift.Kept = append(drift.Kept, change)
		}
	}
	return drift
}
