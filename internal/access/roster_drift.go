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

// OwnStep is a step that the roster has sent, so that a refresh which finds it has found
// no change by hand. Its JSON is part of the state format.
type OwnStep struct {
	Login  string    `json:"login"`
	IsRole bool      `json:"is_role"`
	Name   string    `json:"name"`
	Give   bool      `json:"give"`
	At     time.Time `json:"at"`
}

func (o OwnStep) step() Step {
	return Step{Login: o.Login, Target: Target{IsRole: o.IsRole, Name: o.Name}, Give: o.Give}
}

// ownStepsAfter returns the steps that EPM may have carried out, and that the state after
// the apply may lack. State goes by the last read, and has none of the apply's work if a
// read has failed.
func (c RosterChange) ownStepsAfter(applied Applied, now time.Time) []OwnStep {
	own := slices.Clone(c.Prior.OwnSteps)
	for _, outcome := range applied.Outcomes {
		if step := outcome.Step; outcome.Reply.MayHaveActed() {
			own = append(own, OwnStep{Login: step.Login, IsRole: step.Target.IsRole, Name: step.Target.Name, Give: step.Give, At: now})
		}
	}
	if applied.ReadFailed || len(own) == 0 {
		return own
	}
	last := newHoldings(applied.last())
	return slices.DeleteFunc(own, func(sent OwnStep) bool { return last.direct(sent.Login, sent.step().Target) == sent.Give })
}

// ownStepsStillToShow takes a refreshed roster.
func (r Roster) ownStepsStillToShow(snapshot Snapshot, now time.Time) []OwnStep {
	if len(r.OwnSteps) == 0 {
		return nil
	}
	users := r.usersByKey()
	holdings := newHoldings(snapshot)
	return slices.DeleteFunc(slices.Clone(r.OwnSteps), func(own OwnStep) bool {
		if holdings.groupHides(own.step()) {
			return false
		}
		// State may not list the person yet, so the read must agree too.
		isInState := users[ident.Key(own.Login)].has(own.step().Target)
		isInRead := holdings.direct(own.Login, own.step().Target)
		hasShown := isInState == own.Give && isInRead == own.Give
		return hasShown || now.Sub(own.At) > confirmationTime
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
	isOwn := make(map[Step]bool, len(before.OwnSteps))
	for _, own := range before.OwnSteps {
		isOwn[own.step().Key()] = true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.foundByRefresh = found.Where(func(step Step) bool { return !isOwn[step.Key()] })
}

// Drift takes the steps of the roster's plan.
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
