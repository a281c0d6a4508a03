package access

import (
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// A plain assignment answers for what it gave, or sent. The list in state has the grants that
// the last read showed. Memory has the others, as unseen_access.go describes.

// AssignmentMemory is an assignment's private record. Its JSON is part of the state format.
type AssignmentMemory struct {
	// GroupIdentity lets a plain membership find its group after a rename by hand.
	GroupIdentity string         `json:"group_identity,omitempty"`
	Unseen        []UnseenAccess `json:"unseen_access,omitempty"`
	// Stuck are the logins whose removal EPM refused in the last apply.
	Stuck []string `json:"stuck_logins,omitempty"`
	// Listed are the logins of the last apply. It is nil if state has just those.
	Listed []string `json:"listed,omitzero"`
}

// placedGrant is a grant with the target as it is called now.
type placedGrant struct {
	grant  UnseenAccess
	target Target
}

func (p placedGrant) key() Step { return Take(p.grant.Login, p.target).Key() }

// placedGrants returns all that the assignment answers for. movesTo is the planned
// target, or the assignment's own.
func (a Assignment) placedGrants(snapshot Snapshot, movesTo Target) []placedGrant {
	grants := make([]UnseenAccess, 0, len(a.Logins)+len(a.Memory.Unseen))
	for _, login := range a.Logins {
		grants = append(grants, UnseenAccess{Login: login, IsRole: a.Target.IsRole, Name: a.Target.Name, Identity: a.Memory.GroupIdentity})
	}
	grants = append(grants, a.Memory.Unseen...)

	placed := make([]placedGrant, len(grants))
	targets := map[GroupSpec]Target{}
	for i, grant := range grants {
		place := GroupSpec{Name: grant.Name, Identity: grant.Identity}
		target, known := targets[place]
		if !known {
			target = snapshot.presentTarget(place, movesTo)
			targets[place] = target
		}
		placed[i] = placedGrant{grant: grant, target: target}
	}
	return placed
}

// presentTarget follows a group through a rename, whether by this run or by hand.
func (s Snapshot) presentTarget(place GroupSpec, movesTo Target) Target {
	if movesTo.IsRole {
		return s.spelt(Role(place.Name))
	}
	place.Name = s.afterRename(Group(place.Name)).Name
	if group := place.Find(s.Groups); group != nil {
		return Group(group.Name)
	}
	if place.Identity == "" {
		// The group is gone, and nothing tells whether it was renamed. The new group_name
		// suggests so, and the plan names whoever loses access by this.
		return s.spelt(movesTo)
	}
	return Group(place.Name)
}

// unwantedGrants returns the prior grants that the plan no longer states.
func (c AssignmentChange) unwantedGrants(snapshot Snapshot) []placedGrant {
	if c.Prior == nil || c.Prior.Exclusive {
		return nil
	}
	grants := c.Prior.placedGrants(snapshot, c.Latest().Target)
	if c.Planned == nil {
		return grants
	}
	wantedTarget := snapshot.spelt(c.Planned.Target)
	listed := ident.NewSet(c.Planned.Logins)
	var unwanted []placedGrant
	for _, placed := range grants {
		if !listed.Has(placed.grant.Login) || !placed.target.Is(wantedTarget) {
			unwanted = append(unwanted, placed)
		}
	}
	return unwanted
}

// HasGrantsToSettle reports whether an apply is needed although the lists are equal.
// It goes by state alone, since a plan must give the same answer during the apply.
func (c AssignmentChange) HasGrantsToSettle() bool {
	if c.Prior == nil || c.Planned == nil || len(c.Prior.Memory.Unseen) == 0 {
		return false
	}
	listed := ident.NewSet(c.Planned.Logins)
	for _, grant := range c.Prior.Memory.Unseen {
		wanted := listed.Has(grant.Login) && ident.Same(grant.Name, c.Planned.Target.Name)
		if !wanted && grant.SentAt.IsZero() && !grant.Waits {
			return true
		}
	}
	return false
}

// Abandoned is what a change drops and cannot take, although no read could show it gone.
type Abandoned struct {
	// WithNoPredefinedRole are logins that the role report lacks. Each may be deactivated.
	WithNoPredefinedRole Steps
	// InMissingGroup are members of a group that no longer exists.
	InMissingGroup Steps
}

// Abandoned looks at the grants that the plan drops, and that the change cannot take.
// An offboarding watches its own leavers, so they are left out.
func (c AssignmentChange) Abandoned(snapshot Snapshot, others *Statements) Abandoned {
	var abandoned Abandoned
	holdings := newHoldings(snapshot)
	for _, placed := range c.unwantedGrants(snapshot) {
		step := Take(placed.grant.Login, placed.target)
		if !placed.grant.SentAt.IsZero() || holdings.held(step.Login, step.Target) || holdings.proveGone(step.Login, step.Target) {
			continue
		}
		wasAnnounced := placed.grant.Waits && c.Planned != nil
		if wasAnnounced || holdings.mayHide(step.Login, step.Target) || others.offboardsFrom(step.Login, step.Target) {
			continue
		}
		if !step.Target.IsRole && holdings.group(step.Target).missing {
			abandoned.InMissingGroup = append(abandoned.InMissingGroup, step)
		} else if step.Target.IsRole || holdings.group(step.Target).visible {
			abandoned.WithNoPredefinedRole = append(abandoned.WithNoPredefinedRole, step)
		}
	}
	return abandoned
}

// settled sorts a plain assignment's grants by what the snapshot shows. A grant that
// shows again goes back into the list, so that dropping it is an ordinary diff.
func (a Assignment) settled(snapshot Snapshot, now time.Time) Assignment {
	next := a
	next.Logins = []string{}
	next.Memory.Unseen = nil
	own := snapshot.spelt(a.Target).Key()
	holdings := newHoldings(snapshot)
	seen := map[Step]bool{}
	for i, placed := range a.placedGrants(snapshot, a.Target) {
		grant := placed.grant
		held := holdings.held(grant.Login, placed.target)
		isInReach := holdings.direct(grant.Login, placed.target) || !placed.target.IsRole && holdings.group(placed.target).visible
		if grant.Waits && isInReach && snapshot.Users != nil && snapshot.canTake(grant.Login, placed.target) {
			grant.Waits = false
		}
		isRepeat := seen[placed.key()]
		seen[placed.key()] = true
		wasListed := i < len(a.Logins)
		switch {
		case held && placed.target.Key() == own && !grant.Waits:
			if wasListed || !isRepeat {
				next.Logins = append(next.Logins, grant.Login)
			}
		case !isRepeat:
			if grant, lasts := grant.afterRead(holdings, placed.target, now); lasts {
				next.Memory.Unseen = append(next.Memory.Unseen, grant)
			}
		}
	}
	if identity := snapshot.identityOf(a.Target); identity != "" {
		next.Memory.GroupIdentity = identity
	}
	return next
}

// NeedsRoleReport reports whether refreshing a membership needs the role report too.
// The report tells whether an unlisted member, or one who waits, can be removed.
func (a Assignment) NeedsRoleReport(snapshot Snapshot) bool {
	if a.Exclusive {
		return len(a.Unlisted(snapshot.Holders(a.Target))) > 0
	}
	holdings := newHoldings(snapshot)
	for _, placed := range a.placedGrants(snapshot, a.Target) {
		if holdings.group(placed.target).visible && placed.grant.Waits {
			return true
		}
	}
	return false
}

// grantsBeside returns what a plain assignment still answers for after an apply,
// beside the list that it saves.
func (c AssignmentChange) grantsBeside(state Assignment, snapshot Snapshot, outcomes Outcomes, failed bool, now time.Time) []UnseenAccess {
	// dealtWith starts with the grants that need no remembering.
	dealtWith := map[Step]bool{}
	for _, placed := range state.placedGrants(snapshot, state.Target) {
		dealtWith[placed.key()] = true
	}
	unseenEnds := map[Step]bool{}
	for _, outcome := range outcomes {
		if outcome.mayLeaveUnseenAccess() {
			unseenEnds[outcome.Step.Key()] = true
		} else if !outcome.Step.Give && !c.isUnfinished(outcome) {
			dealtWith[outcome.Step.Key()] = true
		}
	}

	var candidates []placedGrant
	for _, grant := range sentGains(outcomes, snapshot, now) {
		candidates = append(candidates, placedGrant{grant: grant, target: grant.target()})
	}
	if c.Prior != nil {
		candidates = append(candidates, c.Prior.placedGrants(snapshot, c.Latest().Target)...)
	}
	var kept []UnseenAccess
	holdings := newHoldings(snapshot)
	for _, placed := range candidates {
		if dealtWith[placed.key()] {
			continue
		}
		dealtWith[placed.key()] = true
		grant, lasts := placed.grant.afterRead(holdings, placed.target, now)
		if !lasts && !unseenEnds[placed.key()] {
			continue
		}
		if !failed && grant.SentAt.IsZero() {
			grant.Waits = true
		}
		kept = append(kept, grant)
	}
	return kept
}

// mayLeaveUnseenAccess is true of a loss that fails no apply, although the access may only lie dormant.
func (o Outcome) mayLeaveUnseenAccess() bool {
	if o.Step.Give {
		return false
	}
	return o.Caveat == mayBeHidden || o.Step.Obstacle == NoPredefinedRole || o.Step.Obstacle == NoLongerShown && o.Reply != Accepted
}

// WithoutOffboarded forgets the waiting grants that an offboarding of this run watches anyway.
func (a Assignment) WithoutOffboarded(others *Statements) Assignment {
	a.Memory.Unseen = slices.DeleteFunc(slices.Clone(a.Memory.Unseen), func(grant UnseenAccess) bool {
		return grant.Waits && others.offboardsFrom(grant.Login, a.Target)
	})
	return a
}

// Vanished returns the losses that EPM did not report as done, and whose holder no read shows any more.
func (outcomes Outcomes) Vanished() Steps {
	return outcomes.Where(func(o Outcome) bool { return o.Caveat == mayBeHidden && o.Step.Target.IsRole }).Steps()
}
