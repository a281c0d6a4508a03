package access

import (
	"maps"
	"time"

	"terraform-provider-epm/internal/ident"
)

// OffboardingState is what is remembered of one offboarding between runs. The zero
// value is the state before the first apply.
type OffboardingState struct {
	Applied   Offboarding
	Remaining map[string]Access
	Removed   map[string]Removed
	External  map[string][]string
	Memory    OffboardingMemory
}

// OffboardingMemory is an offboarding's private record. Its JSON is part of the state format.
type OffboardingMemory struct {
	// OwnWrites let a later read record in Removed what a write took unseen.
	OwnWrites []DatedStep `json:"unconfirmed_access,omitempty"`
	// Stuck are the logins whose removal EPM refused in the last apply.
	Stuck      []string   `json:"stuck_logins,omitempty"`
	Unresolved Unresolved `json:"unresolved,omitzero"`
}

// Rule returns the rule that leads from this state to the planned offboarding.
func (s OffboardingState) Rule(planned Offboarding) Rule {
	planned.stuckBefore = s.Memory.Stuck
	return planned
}

// Removed is all that was taken from a login, and when the last of it was.
type Removed struct {
	Access Access
	At     time.Time
}

// NeedsApply reports whether the configuration may have access to take.
func (s OffboardingState) NeedsApply(planned Offboarding) bool {
	if len(planned.Logins) == 0 {
		return false
	}
	hasNewLogins := len(ident.NewSet(planned.Logins).Except(s.Applied.Logins)) > 0
	startsTakingRoles := planned.UnassignRoles && !s.Applied.UnassignRoles
	return s.Memory.Unresolved.NeedsUpdate() || hasNewLogins || startsTakingRoles || len(s.Relisted(planned).Remaining) > 0
}

// Relisted narrows the state to a new configuration, in its spelling.
func (s OffboardingState) Relisted(planned Offboarding) OffboardingState {
	listed := ident.NewSet(planned.Logins)
	next := OffboardingState{
		Applied:   planned,
		Remaining: map[string]Access{},
		Removed:   onlyListed(s.Removed, listed),
		External:  onlyListed(s.External, listed),
	}
	for login, held := range onlyListed(s.Remaining, listed) {
		if !planned.UnassignRoles {
			held.Roles = nil
		}
		if !held.IsEmpty() {
			next.Remaining[login] = held
		}
	}
	for _, removal := range s.Memory.OwnWrites {
		if login, isListed := listed.Spelling(removal.Login); isListed {
			removal.Login = login
			next.Memory.OwnWrites = append(next.Memory.OwnWrites, removal)
		}
	}
	return next
}

// onlyListed keeps the listed logins, in the list's spelling. It is never nil.
func onlyListed[Value any](byLogin map[string]Value, listed ident.Set) map[string]Value {
	kept := make(map[string]Value, len(byLogin))
	for login, value := range byLogin {
		if spelling, isListed := listed.Spelling(login); isListed {
			kept[spelling] = value
		}
	}
	return kept
}

// Surveyed is the state after a read. Where members are hidden, it keeps what it
// knew of groups.
func (s OffboardingState) Surveyed(survey Survey) OffboardingState {
	next := s
	next.Remaining = maps.Clone(survey.Remaining)
	next.External = maps.Clone(survey.External)
	if !survey.Hidden {
		return next
	}
	maps.Copy(next.External, s.External)
	for login, held := range s.Remaining {
		if len(held.Groups) > 0 {
			next.Remaining[login] = Access{Groups: held.Groups, Roles: next.Remaining[login].Roles}
		}
	}
	return next
}

// Confirmed moves the unconfirmed removals that the snapshot shows into Removed.
func (s OffboardingState) Confirmed(snapshot Snapshot, now time.Time) OffboardingState {
	next := s
	next.Removed = maps.Clone(s.Removed)
	next.Memory.OwnWrites = nil
	outcomes := make(Outcomes, len(s.Memory.OwnWrites))
	for i, removal := range s.Memory.OwnWrites {
		outcomes[i] = Sent(removal.step(), CallFailed, "")
		if removal.Accepted {
			outcomes[i].Reply = Accepted
		}
	}
	outcomes.Confirm(snapshot)
	outcomes.RuleOutHiding(snapshot, nil)
	for i, removal := range s.Memory.OwnWrites {
		if outcomes[i].Result() == ResultDone {
			next.recordRemoved(removal)
		} else if mayStillShow(removal.At, now) {
			next.Memory.OwnWrites = append(next.Memory.OwnWrites, removal)
		}
	}
	return next
}

func (s OffboardingState) recordRemoved(removal DatedStep) {
	removed := s.Removed[removal.Login]
	removed.Access = removed.Access.with(removal.target())
	if removal.At.After(removed.At) {
		removed.At = removal.At
	}
	s.Removed[removal.Login] = removed
}

// Recorded adds the outcomes of an apply to Removed and OwnWrites.
func (s OffboardingState) Recorded(outcomes Outcomes, now time.Time) OffboardingState {
	next := s
	next.Removed = maps.Clone(s.Removed)
	next.Memory.Stuck = outcomes.RefusedRemovals()
	listed := ident.NewSet(s.Applied.Logins)
	for _, outcome := range outcomes {
		login, _ := listed.Spelling(outcome.Step.Login)
		removal := Take(login, outcome.Step.Target).dated(now)
		removal.Accepted = outcome.Reply == Accepted && removal.IsRole
		if outcome.Result() == ResultDone {
			next.recordRemoved(removal)
		} else if outcome.Result() == ResultUnconfirmed {
			next.Memory.OwnWrites = append(next.Memory.OwnWrites, removal)
		}
	}
	return next
}

// MayReturn finds the granular roles that were not seen gone before their holder
// lost the last predefined role. The role report shows nothing of such a user, and
// the granular role may come back with a predefined one.
func MayReturn(outcomes Outcomes, snapshot Snapshot) Outcomes {
	// A lagging report may still show these logins.
	leaving := outcomes.With(ResultUnconfirmed).InRound(TakePredefinedRoles).loginSet()
	return outcomes.Where(func(o Outcome) bool {
		if o.Step.Round() != TakeGranularRoles || o.Reply == NotSent || o.Status == Done {
			return false
		}
		return leaving.Has(o.Step.Login) || !snapshot.hasPredefinedRole(o.Step.Login)
	})
}
