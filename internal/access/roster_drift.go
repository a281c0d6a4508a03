package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// Drift is what a refresh has found, as the steps that someone else must have taken.
type Drift struct {
	// Undone are the changes that the plan reverses, and Kept are the rest.
	Undone, Kept []Change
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
	s.mu.Lock()
	defer s.mu.Unlock()
	s.foundByRefresh = found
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
