package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// The role report may show a role that is held both ways only through its group, and it leaves
// out the granular roles of a Service Administrator. So a roster remembers each role that it may
// have to take, and that the report may be hiding, until a read shows the role or shows it gone.

// withHiddenRolesRefreshed makes someone unsettled whom state no longer lists, once their role shows.
func (r Roster) withHiddenRolesRefreshed(snapshot Snapshot, now time.Time) Roster {
	holdings := newHoldings(snapshot)
	var hidden []DatedStep
	var uncovered []string
	for _, role := range r.Memory.HiddenRoles {
		if holdings.direct(role.Login, role.target()) {
			uncovered = append(uncovered, role.Login)
		} else if !holdings.proveGone(role.Login, role.target()) {
			hidden = append(hidden, role)
		}
	}
	if len(uncovered) > 0 {
		r.Memory.Unsettled = sortedLogins(r.Memory.Unsettled, ident.Except(uncovered, r.logins()))
	}
	// The refresh is about to drop these from Users.
	for _, loss := range r.listedRoles() {
		if !holdings.held(loss.Login, loss.Target) && holdings.mayHide(loss.Login, loss.Target) {
			hidden = append(hidden, loss.dated(now))
		}
	}
	r.Memory.HiddenRoles = eachStepOnce(hidden)
	return r
}

// listedRoles returns the loss of each role in Users.
func (r Roster) listedRoles() Steps {
	var losses Steps
	for _, login := range slices.Sorted(maps.Keys(r.Users)) {
		for _, role := range r.Users[login].Roles {
			losses = append(losses, Take(ident.Trim(login), Role(role)))
		}
	}
	return losses
}

func (c RosterChange) hiddenRolesAfter(applied Applied, now time.Time) []DatedStep {
	var hidden []DatedStep
	for _, role := range c.Prior.Memory.HiddenRoles {
		if applied.leavesHidden(role.step(), true) {
			hidden = append(hidden, role)
		}
	}
	people := c.namedPeople()
	for _, loss := range c.Prior.listedRoles() {
		p, isNamed := people[ident.Key(loss.Login)]
		if isNamed && !p.wanted.has(loss.Target) && applied.leavesHidden(loss, false) {
			hidden = append(hidden, loss.dated(now))
		}
	}
	for _, gain := range applied.Outcomes.With(ResultUnconfirmed).Gains() {
		if gain.Target.IsRole && (applied.ReadFailed || newHoldings(applied.last()).mayHide(gain.Login, gain.Target)) {
			hidden = append(hidden, Take(gain.Login, gain.Target).dated(now))
		}
	}

	taken := map[Step]bool{}
	for _, step := range applied.Outcomes.With(ResultDone) {
		taken[step.Key()] = true
	}
	return eachStepOnce(slices.DeleteFunc(hidden, func(role DatedStep) bool {
		// After a failed read, state keeps the prior unmanaged names.
		return taken[role.step().Key()] || !applied.ReadFailed && c.Planned.Unmanaged.covers(role.Login, role.target())
	}))
}

// leavesHidden goes by the last snapshot that says anything of the role.
func (a Applied) leavesHidden(loss Step, wasHidden bool) bool {
	for _, snapshot := range slices.Backward(a.Snapshots) {
		holdings := newHoldings(snapshot)
		if holdings.mayHide(loss.Login, loss.Target) {
			return true
		}
		if holdings.proveGone(loss.Login, loss.Target) {
			return false
		}
	}
	return wasHidden
}

func eachStepOnce(steps []DatedStep) []DatedStep {
	seen := map[Step]bool{}
	return slices.DeleteFunc(steps, func(step DatedStep) bool {
		isRepeat := seen[step.step().Key()]
		seen[step.step().Key()] = true
		return isRepeat
	})
}
