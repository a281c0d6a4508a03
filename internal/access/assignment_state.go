package access

import "terraform-provider-epm/internal/ident"

// Refreshed returns the list as EPM has it, so that drift is an ordinary diff. It
// keeps the user's order and spelling. For a group, it needs the snapshot's users
// only if there are unlisted members.
func (a Assignment) Refreshed(snapshot Snapshot) Assignment {
	holders := snapshot.Holders(a.Target)
	if holders.Hidden {
		return a
	}
	unlisted := a.Unlisted(holders)
	a.Logins = ident.NewSet(holders.All()).Inside(a.Logins)
	for _, login := range unlisted {
		if snapshot.canTake(login, a.Target) {
			a.Logins = append(a.Logins, login)
		}
	}
	return a
}

// StateAfter turns the outcomes of an apply into the state to save, which is nil for
// none. After a failure the state is what the snapshot shows, so that the rest of the
// change is planned again.
func (c Change) StateAfter(snapshot Snapshot, outcomes Outcomes) (state *Assignment, failed bool) {
	if !c.fails(outcomes) {
		return c.Planned, false
	}
	if c.Prior == nil {
		// Terraform would taint the state of a failed create, and the next apply would
		// then begin by removing everybody.
		return nil, true
	}
	if c.Prior.Exclusive {
		if snapshot.Holders(c.Planned.Target).Missing {
			return c.Prior, true
		}
		return new(c.Planned.Refreshed(snapshot)), true
	}

	notTaken := outcomes.Where(func(o Outcome) bool { return !o.Step.Give && c.isUnfinished(o) })
	staying := notTaken.Steps().loginSet().Inside(c.Prior.Logins)
	if c.Planned == nil || c.Moves() && len(staying) > 0 {
		return &Assignment{Target: c.Prior.Target, Logins: staying}, true
	}
	refreshed := c.Planned.Refreshed(snapshot)
	refreshed.Logins = append(refreshed.Logins, staying...)
	return &refreshed, true
}

func (c Change) fails(outcomes Outcomes) bool {
	return len(outcomes.Where(c.isUnfinished)) > 0
}

// isUnfinished reports whether a later apply has to do the step.
func (c Change) isUnfinished(outcome Outcome) bool {
	switch outcome.Step.Obstacle {
	case NoPredefinedRole, NoLongerShown, ListedElsewhere:
		return false
	case LockOut:
		// A plain assignment denies nothing, so it may leave access in place.
		return c.Latest().Exclusive
	default:
		return outcome.Status != Done
	}
}
