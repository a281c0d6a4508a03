package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// StepResult says whether our write has changed anything. State and the audit log go by it alone.
type StepResult int

// The results.
const (
	// ResultRefused means that EPM did not act, whatever a read shows.
	ResultRefused StepResult = iota + 1
	// ResultUnconfirmed means that EPM may have acted, and no read has shown the change.
	ResultUnconfirmed
	// ResultDone means that EPM may have acted, and a read shows the change.
	ResultDone
	// ResultUnchanged means that a removal job was sent a login that had no membership to lose.
	ResultUnchanged
)

// Caveat is why a read that agrees with a step does not show that anything has changed.
type Caveat int

// The caveats.
const (
	noCaveat Caveat = iota
	// mayBeHidden means that a read lacks the access, and EPM did not report success. EPM may
	// hide the groups of someone who has no predefined role, and hides the roles of a deactivated account.
	mayBeHidden
	// noMemberBefore means that the read before a removal job lacked the login too.
	noMemberBefore
	// notReadBefore means that the read before a removal may have left the member out.
	notReadBefore
	// onlyThroughGroup means that a role shows only through a group, as it would without our write.
	onlyThroughGroup
)

// Result is the one answer to "did we do it?".
func (o Outcome) Result() StepResult {
	switch {
	case !o.Reply.MayHaveActed():
		return ResultRefused
	case o.Status != Done:
		return ResultUnconfirmed
	case o.Caveat == noCaveat:
		return ResultDone
	case o.Caveat == noMemberBefore && o.Reply == Accepted:
		return ResultUnchanged
	}
	return ResultUnconfirmed
}

// With returns the steps that have the result.
func (outcomes Outcomes) With(result StepResult) Steps {
	return outcomes.Where(func(o Outcome) bool { return o.Result() == result }).Steps()
}

// caveatOf is for an outcome with which a read agrees.
func caveatOf(outcome Outcome, holdings holdings) Caveat {
	if outcome.Step.Unseen && outcome.Reply == Accepted {
		return notReadBefore
	}
	if holdings.groupHides(outcome.Step) {
		return onlyThroughGroup
	}
	if outcome.Step.Give || outcome.Reply == Accepted {
		return noCaveat
	}
	if outcome.Step.Target.IsRole && holdings.snapshot.hasPredefinedRole(outcome.Step.Login) {
		return noCaveat
	}
	return mayBeHidden
}

// CompareWith sets the outcomes of a removal job, which is sent non-members too, against the read
// before it. That read has no groups if they could not be read, and may hide anyone in withoutRole.
func (outcomes Outcomes) CompareWith(before Snapshot, withoutRole ident.Set) {
	holdings := newHoldings(before)
	for i, outcome := range outcomes {
		step := outcome.Step
		switch {
		case holdings.direct(step.Login, step.Target):
		case holdings.mayBeMember(step.Login, step.Target) || withoutRole.Has(step.Login):
			outcomes[i].Caveat = notReadBefore
		default:
			outcomes[i].Caveat = noMemberBefore
		}
	}
}

// NeedsRoleReport reports whether only a new role report can tell a removed member from a hidden one.
func (o Outcome) NeedsRoleReport() bool {
	return o.Caveat == mayBeHidden && (o.Reply.MayHaveActed() || o.Step.Unseen) && !o.Step.Target.IsRole
}

// RuleOutHiding needs a role report that was read after the writes. That report may lag, so a
// predefined role proves nothing if another of the sent losses may have ended it.
func (outcomes Outcomes) RuleOutHiding(after Snapshot, sentLosses Steps) {
	lost := map[string][]Target{}
	for _, loss := range sentLosses {
		key := ident.Key(loss.Login)
		lost[key] = append(lost[key], loss.Target)
	}
	for i, outcome := range outcomes {
		if !outcome.NeedsRoleReport() || !after.keepsPredefinedRole(outcome.Step, lost[ident.Key(outcome.Step.Login)]) {
			continue
		}
		outcomes[i].Caveat = noCaveat
		if outcome.Step.Unseen {
			outcomes[i].Caveat = notReadBefore
		}
	}
}

// keepsPredefinedRole reports whether the step's login has a predefined role that no other lost target ends.
func (s Snapshot) keepsPredefinedRole(step Step, lost []Target) bool {
	user := s.Users.User(step.Login)
	if user == nil {
		return false
	}
	for _, heldRole := range user.HeldRoles {
		endsRole := func(target Target) bool { return !target.Is(step.Target) && s.ends(target, heldRole) }
		if directory.IsPredefined(heldRole.Role) && !slices.ContainsFunc(lost, endsRole) {
			return true
		}
	}
	return false
}
