package access

import "terraform-provider-epm/internal/ident"

// Outcome is what became of a step.
type Outcome struct {
	Step   Step
	Status Status
	Reply  Reply
	// Reason is EPM's own words, if it named the login as a failed record.
	Reason string
	// Caveat says why a read that agrees with the step does not show a change.
	Caveat Caveat
}

// Status sums an outcome up.
type Status int

// The statuses. For the last two, the step's obstacle gives the cause.
const (
	// Done means that a read agrees with the step. Result says whether we brought that about.
	Done Status = iota + 1
	// NotDone means that EPM turned the step down.
	NotDone
	// NotSeen means that the step may have been done, but no read has shown it.
	NotSeen
	// HeldBack means that we did not send the step.
	HeldBack
	// OutOfReach means that EPM cannot do the step, or cannot show its result.
	OutOfReach
)

// Reply is what EPM said of a step. A read has the last word over it.
type Reply int

// The replies.
const (
	NotSent Reply = iota
	// Accepted means that EPM reported no failure for the step.
	Accepted
	// RecordFailed means that EPM named the login as a failed record, at the first attempt.
	RecordFailed
	// RepeatFailed is a failed record of a later attempt, which may have failed for being done already.
	RepeatFailed
	// Unaccounted means that some records of the write failed, and EPM did not say which.
	Unaccounted
	// CallFailed means that the write failed as a whole, but may have taken effect.
	CallFailed
	// CallRejected means that EPM turned the whole write down.
	CallRejected
	// CallNotSent means that the step was due, but its write could not be sent.
	CallNotSent
)

// MayHaveActed reports whether EPM may have carried the step out.
func (r Reply) MayHaveActed() bool {
	return r == Accepted || r == RepeatFailed || r == Unaccounted || r == CallFailed
}

// AfterEarlierAttempt is what the reply means if an earlier attempt may have acted.
func (r Reply) AfterEarlierAttempt() Reply {
	switch r {
	case RecordFailed:
		return RepeatFailed
	case CallRejected, CallNotSent:
		return CallFailed
	default:
		return r
	}
}

// IsAboutTheLogin is true if EPM carried the call out, whatever became of this record.
func (r Reply) IsAboutTheLogin() bool {
	return r == Accepted || r == RecordFailed || r == RepeatFailed || r == Unaccounted
}

// Sent returns the outcome of a step that has been sent, before any read.
func Sent(step Step, reply Reply, reason string) Outcome {
	outcome := Outcome{Step: step, Status: NotDone, Reply: reply, Reason: reason}
	if reply.MayHaveActed() {
		outcome.Status = NotSeen
	}
	return outcome
}

// IsFailure reports whether the step was due, and is not done.
func (o Outcome) IsFailure() bool {
	return o.Status != Done && o.Step.Obstacle == NoObstacle
}

// IsUnfinished reports whether the step fails its apply, so that a later one has to do it.
// A step that no apply can carry out or check does not.
func (o Outcome) IsUnfinished() bool {
	switch o.Step.Obstacle {
	case NoPredefinedRole, NoLongerShown, ListedElsewhere:
		return false
	default:
		return o.Status != Done
	}
}

// Outcomes are those of one apply, or of one write.
type Outcomes []Outcome

// Where returns the outcomes that pass the test.
func (outcomes Outcomes) Where(test func(Outcome) bool) Outcomes {
	var kept Outcomes
	for _, outcome := range outcomes {
		if test(outcome) {
			kept = append(kept, outcome)
		}
	}
	return kept
}

// Steps returns the step of each outcome.
func (outcomes Outcomes) Steps() Steps {
	steps := make(Steps, len(outcomes))
	for i, outcome := range outcomes {
		steps[i] = outcome.Step
	}
	return steps
}

// replies returns EPM's reply to each step, by the step's key.
func (outcomes Outcomes) replies() map[Step]Reply {
	replies := make(map[Step]Reply, len(outcomes))
	for _, outcome := range outcomes {
		replies[outcome.Step.Key()] = outcome.Reply
	}
	return replies
}

// Done returns the steps with which a read agrees, whoever carried them out.
func (outcomes Outcomes) Done() Steps {
	return outcomes.Where(func(o Outcome) bool { return o.Status == Done }).Steps()
}

// Failures returns the outcomes of the steps that were due, and are not done.
func (outcomes Outcomes) Failures() Outcomes {
	return outcomes.Where(Outcome.IsFailure)
}

// RefusedRemovals returns the logins that EPM named as failed, in a write that takes access.
func (outcomes Outcomes) RefusedRemovals() []string {
	refused := outcomes.Where(func(o Outcome) bool { return !o.Step.Give && o.Status == NotDone && o.Reply == RecordFailed })
	if len(refused) == 0 {
		return nil
	}
	return refused.Steps().Logins()
}

// stillRefused is RefusedRemovals for an apply that stopped early. It keeps an earlier
// refusal, unless EPM may now have taken something from that login.
func (outcomes Outcomes) stillRefused(earlier []string) []string {
	mayBeTaken := outcomes.Where(func(o Outcome) bool { return !o.Step.Give && o.Reply.MayHaveActed() })
	kept := ident.Except(earlier, mayBeTaken.Steps().loginSet())
	return ident.NewSet(append(kept, outcomes.RefusedRemovals()...)).Names()
}

// Confirm marks as done each step that the snapshot shows. It reports whether a
// later read could still confirm another.
func (outcomes Outcomes) Confirm(snapshot Snapshot) (worthWaiting bool) {
	holdings := newHoldings(snapshot)
	for i, outcome := range outcomes {
		switch {
		case outcome.Caveat == onlyThroughGroup && holdings.direct(outcome.Step.Login, outcome.Step.Target):
			outcomes[i].Caveat = noCaveat
		case outcome.Caveat == mayBeHidden && outcome.Step.Target.IsRole && holdings.proveGone(outcome.Step.Login, outcome.Step.Target):
			outcomes[i].Caveat = noCaveat
		case outcome.Status == Done:
		case holdings.confirm(outcome):
			outcomes[i].Status = Done
			outcomes[i].Caveat = caveatOf(outcome, holdings)
		case outcome.Status == NotSeen && holdings.couldShow(outcome.Step):
			worthWaiting = true
		}
	}
	return worthWaiting
}

// Applied is what one apply saw and did.
type Applied struct {
	// Snapshots are those that the apply went by, the oldest first.
	Snapshots []Snapshot
	Outcomes  Outcomes
	// ReadFailed means that the apply stopped without seeing how things stand.
	ReadFailed bool
}

// last needs at least one snapshot.
func (a Applied) last() Snapshot { return a.Snapshots[len(a.Snapshots)-1] }

// shows reports whether the last role report has the login.
func (a Applied) shows(login string) bool {
	return len(a.Snapshots) > 0 && a.last().hasPredefinedRole(login)
}

// Conclude gives every step of an apply its outcome. sent are the outcomes of the
// steps that were sent, and remaining is what the rule still asks for at the last snapshot.
//
// These combinations can occur. "Acted" is Accepted, RepeatFailed, Unaccounted or CallFailed,
// and "turned down" is RecordFailed, CallRejected or CallNotSent.
//
//	Status      Reply        Obstacle          Example
//	Done        any but      none              A read shows the result, whatever EPM said.
//	            NotSent
//	NotDone     turned down  none              EPM does not know the login.
//	NotSeen     acted        none              EPM said yes, and no read agrees.
//	NotSeen     NotSent      none              A later read undoes a step that was done.
//	                                           The step has a Done outcome too.
//	HeldBack    NotSent      a guard's, or     The login did not get its new group.
//	                         WaitsFor…
//	HeldBack    NotSent      none              A read failed before the step's round.
//	OutOfReach  any          NoPredefinedRole  The member is deactivated.
//	OutOfReach  any          MissingGroup      The group's name is mistyped.
//	OutOfReach  any but      NoLongerShown     The login left the report before a read
//	            NotSent                        could show the result.
func Conclude(sent Outcomes, remaining Steps, last Snapshot) Outcomes {
	outcomes := append(Outcomes{}, sent...)
	outcomes.Confirm(last)

	stillWanted := make(map[Step]Step, len(remaining))
	for _, step := range remaining {
		stillWanted[step.Key()] = step
	}
	statusOfSent := make(map[Step]Status, len(outcomes))
	for i, outcome := range outcomes {
		key := outcome.Step.Key()
		statusOfSent[key] = outcome.Status
		wanted, isWanted := stillWanted[key]
		switch {
		case outcome.Status == Done:
		case !isWanted:
			outcomes[i].Status = OutOfReach
			outcomes[i].Step.Obstacle = NoLongerShown
		case wanted.Obstacle >= firstOutOfReach:
			outcomes[i].Status = OutOfReach
			outcomes[i].Step.Obstacle = wanted.Obstacle
		}
	}

	holdings := newHoldings(last)
	for _, step := range remaining {
		status, wasSent := statusOfSent[step.Key()]
		switch {
		case wasSent && (status != Done || holdings.show(step)):
			// It has its outcome already.
		case step.Obstacle >= firstOutOfReach:
			outcomes = append(outcomes, Outcome{Step: step, Status: OutOfReach})
		case wasSent && step.Obstacle == NoObstacle:
			// One read showed it done, and a later read does not.
			outcomes = append(outcomes, Outcome{Step: step, Status: NotSeen})
		default:
			outcomes = append(outcomes, Outcome{Step: step, Status: HeldBack})
		}
	}
	return outcomes
}
