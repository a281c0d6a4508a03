package access

import (
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// Refreshed returns the list as EPM has it, so that drift is an ordinary diff. It
// keeps the user's order and spelling.
func (a Assignment) Refreshed(snapshot Snapshot, now time.Time) Assignment {
	if snapshot.Holders(a.Target).Hidden {
		return a
	}
	if a.Exclusive {
		lastApplied := a.LastApplied()
		a.Logins = a.shownLogins(snapshot)
		return a.rememberingListed(lastApplied)
	}
	return a.settled(snapshot, now).rememberingListed(a.LastApplied())
}

// shownLogins returns the listed logins that hold the target. For an exclusive
// assignment, it adds the other holders whom EPM can remove.
func (a Assignment) shownLogins(snapshot Snapshot) []string {
	holders := snapshot.Holders(a.Target)
	if holders.Hidden {
		return slices.Clone(a.Logins)
	}
	logins := ident.Among(a.Logins, ident.NewSet(holders.All()))
	for _, login := range a.Unlisted(holders) {
		if snapshot.canTake(login, a.Target) {
			logins = append(logins, login)
		}
	}
	return logins
}

// StateAfter turns the outcomes of an apply into the state to save, which is nil for
// none. After a failure the state is what the snapshot shows, so that the rest of the
// change is planned again.
func (c AssignmentChange) StateAfter(snapshot Snapshot, outcomes Outcomes, now time.Time) (_ *Assignment, failed bool) {
	failed = c.fails(outcomes)
	var state Assignment
	switch {
	case !failed && c.Planned == nil:
		return nil, false
	case !failed:
		state = *c.Planned
	case c.Prior == nil && c.Planned.Exclusive:
		return nil, true // It answers for nobody, and without state the create is planned again.
	default:
		state = c.listAfterFailure(snapshot, outcomes)
	}
	state.Memory = AssignmentMemory{GroupIdentity: state.Memory.GroupIdentity, Stuck: outcomes.RefusedRemovals()}
	if !state.Exclusive {
		if state.Memory.GroupIdentity == "" {
			state.Memory.GroupIdentity = snapshot.identityOf(state.Target)
		}
		state.Memory.Unseen = c.grantsBeside(state, snapshot, outcomes, failed, now)
	}
	if c.Planned != nil && c.Planned.Target.Is(state.Target) {
		state = state.rememberingListed(c.Planned.Logins)
	}
	return &state, failed
}

func (c AssignmentChange) listAfterFailure(snapshot Snapshot, outcomes Outcomes) Assignment {
	if c.Latest().Exclusive && snapshot.Holders(c.Planned.Target).Missing {
		return *c.Prior
	}
	var staying []string
	if c.Prior != nil && !c.Prior.Exclusive {
		notTaken := outcomes.Where(func(o Outcome) bool { return !o.Step.Give && c.isUnfinished(o) })
		staying = ident.Among(c.Prior.Logins, notTaken.Steps().loginSet())
	}
	if c.Planned == nil || c.Moves() && len(staying) > 0 {
		state := *c.Prior
		state.Logins = staying
		return state
	}
	state := *c.Planned
	state.Logins = append(state.shownLogins(snapshot), staying...)
	return state
}

// StateAfterFailedRead is the prior state, which also answers for the gains that were sent.
func (c AssignmentChange) StateAfterFailedRead(snapshot Snapshot, outcomes Outcomes, now time.Time) *Assignment {
	var state Assignment
	switch {
	case c.Prior != nil:
		state = *c.Prior
	case c.Planned.Exclusive || len(outcomes) == 0:
		return nil
	default:
		state = Assignment{Target: c.Planned.Target, Logins: []string{}}
	}
	state.Memory.Stuck = outcomes.stillRefused(state.Memory.Stuck)
	if !state.Exclusive {
		state.Memory.Unseen = slices.Concat(state.Memory.Unseen, sentGains(outcomes, snapshot, now))
	}
	return &state
}

func (c AssignmentChange) fails(outcomes Outcomes) bool {
	return len(outcomes.Where(c.isUnfinished)) > 0
}

// isUnfinished lets the destroy of a plain assignment leave access in place, or it could never end.
func (c AssignmentChange) isUnfinished(outcome Outcome) bool {
	mayStay := outcome.Step.Obstacle == LockOut && c.Planned == nil
	return outcome.IsUnfinished() && !mayStay
}
