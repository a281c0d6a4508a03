package access

import (
	"slices"

	"terraform-provider-epm/internal/ident"
)

// Assignment states that some logins are in a group or hold a role. If it is
// exclusive, it also states that no other user directly does.
type Assignment struct {
	Target    Target
	Exclusive bool
	Logins    []string
	// Memory is empty in a plan.
	Memory AssignmentMemory
}

// Kind is the type of the resource that states it.
func (a Assignment) Kind() Kind {
	kind := KindMembership
	if a.Target.IsRole {
		kind = KindRoleAssignment
	}
	if a.Exclusive {
		kind += "_exclusive"
	}
	return kind
}

// Unlisted returns the direct holders whom an exclusive assignment denies.
func (a Assignment) Unlisted(holders Holders) []string {
	if !a.Exclusive {
		return nil
	}
	unlisted := ident.Except(holders.Direct, ident.NewSet(a.Logins))
	slices.Sort(unlisted)
	return unlisted
}

// AssignmentChange is the rule of the membership and role resources. It leads an assignment
// from its state to its plan. Prior is nil for a create, and Planned for a destroy.
type AssignmentChange struct {
	Prior, Planned *Assignment
	// ListedByFailedCreate is only for the plan of a retry, which has no Prior.
	ListedByFailedCreate []string
}

// Terms implements Rule.
func (c AssignmentChange) Terms() Terms {
	latest := c.Latest()
	terms := Terms{
		Kind:          latest.Kind(),
		Reads:         Reads{Roles: true},
		Targets:       []Target{c.Source(), latest.Target},
		RepeatsRounds: true,
		IsDestroy:     c.Planned == nil,
	}
	if c.Prior != nil {
		terms.ExpectedRefusals = c.Prior.Memory.Stuck
	}
	if latest.Target.IsRole {
		return terms
	}
	terms.Reads = Reads{Groups: true, Users: true}
	if c.Planned != nil {
		terms.Group = c.Planned.Target.Name
	}
	return terms
}

// Steps gives the target to the listed logins that lack it. It takes the target from
// the logins that it was given to and that are dropped or, if the assignment is exclusive, from everyone who is not listed.
func (c AssignmentChange) Steps(snapshot Snapshot) Steps {
	return append(c.gains(snapshot), c.losses(snapshot)...)
}

func (c AssignmentChange) gains(snapshot Snapshot) Steps {
	if c.Planned == nil {
		return nil
	}
	var steps Steps
	holders := snapshot.Holders(c.Planned.Target)
	for _, login := range ident.NewSet(c.Planned.Logins).Except(holders.All()) {
		step := Give(snapshot.spelling(login), holders.Target)
		if holders.Missing {
			step.Obstacle = MissingGroup
		}
		steps = append(steps, step)
	}
	return steps
}

func (c AssignmentChange) losses(snapshot Snapshot) Steps {
	var steps Steps
	if latest := c.Latest(); latest.Exclusive {
		holders := snapshot.Holders(latest.Target)
		for _, login := range latest.Unlisted(holders) {
			steps = append(steps, snapshot.take(login, holders.Target))
		}
		return steps
	}
	holdings := newHoldings(snapshot)
	seen := map[Step]bool{}
	for _, placed := range c.unwantedGrants(snapshot) {
		login := placed.grant.Login
		if seen[placed.key()] {
			continue
		}
		seen[placed.key()] = true
		if holdings.direct(login, placed.target) {
			steps = append(steps, snapshot.take(holdings.spelling(login, placed.target), placed.target))
		} else if !placed.target.IsRole && holdings.proveGone(login, placed.target) {
			steps = append(steps, Step{Login: snapshot.spelling(login), Target: placed.target, Unseen: true})
		}
	}
	return steps
}

// take returns the step that takes a target from one of its holders.
func (s Snapshot) take(login string, target Target) Step {
	step := Take(login, target)
	if !s.canTake(login, target) {
		step.Obstacle = NoPredefinedRole
	}
	return step
}

// canTake is false of a member with no predefined role. EPM cannot remove such a
// member, and the group gives them no access.
func (s Snapshot) canTake(login string, target Target) bool {
	return target.IsRole || s.hasPredefinedRole(login)
}

// SeesEnough implements Rule.
func (c AssignmentChange) SeesEnough(snapshot Snapshot) bool {
	latest := c.Latest()
	if latest.Target.IsRole {
		return true
	}
	if latest.Exclusive {
		return !snapshot.Holders(latest.Target).Hidden
	}
	if !snapshot.Groups.Hidden() {
		return true
	}
	return !slices.ContainsFunc(c.unwantedGrants(snapshot), func(placed placedGrant) bool { return snapshot.Holders(placed.target).Hidden })
}

// Latest is the planned assignment, or the one that is destroyed.
func (c AssignmentChange) Latest() Assignment {
	if c.Planned != nil {
		return *c.Planned
	}
	return *c.Prior
}

// LastApplied returns the logins of the last apply, even if it failed.
func (a Assignment) LastApplied() []string {
	if a.Memory.Listed != nil {
		return a.Memory.Listed
	}
	return a.Logins
}

// rememberingListed keeps the logins of the last apply, if state has others.
func (a Assignment) rememberingListed(logins []string) Assignment {
	a.Memory.Listed = nil
	if !slices.Equal(a.Logins, logins) {
		a.Memory.Listed = append([]string{}, logins...)
	}
	return a
}

// ListedBefore returns the logins that the last apply listed for the planned target.
func (c AssignmentChange) ListedBefore() ident.Set {
	if c.Prior == nil {
		return ident.NewSet(c.ListedByFailedCreate)
	}
	if c.Moves() {
		return ident.Set{}
	}
	return ident.NewSet(c.Prior.LastApplied())
}

// Moves reports whether the group or role is another one.
func (c AssignmentChange) Moves() bool {
	return c.Prior != nil && c.Planned != nil && c.Prior.Target.Key() != c.Planned.Target.Key()
}

// OnlyForgets reports whether the change is a destroy with nothing to take.
func (c AssignmentChange) OnlyForgets() bool {
	return c.Planned == nil && (c.Prior.Exclusive || len(c.Prior.Logins)+len(c.Prior.Memory.Unseen) == 0)
}

// Source is the group or role from which the change may take logins.
func (c AssignmentChange) Source() Target {
	if c.Prior != nil && !c.Prior.Exclusive {
		return c.Prior.Target
	}
	return c.Latest().Target
}

// Dropped returns the logins that the list no longer has for Source.
func (c AssignmentChange) Dropped() []string {
	if c.Prior == nil {
		return nil
	}
	listed := ident.NewSet(c.Prior.Logins)
	if c.Planned != nil && !c.Moves() {
		return listed.Except(c.Planned.Logins)
	}
	if c.Prior.Exclusive {
		return nil // An exclusive assignment leaves its old target as it is.
	}
	return listed.Names()
}

// AfterRenames follows the prior group, if this run has renamed it.
func (c AssignmentChange) AfterRenames(snapshot Snapshot) AssignmentChange {
	if c.Prior == nil {
		return c
	}
	newName, renamed := snapshot.RenamedGroups[c.Prior.Target.Key()]
	if !renamed {
		return c
	}
	return c.withPriorTarget(Group(newName))
}

// AfterPlannedRename is no move if the prior group is about to get the planned name.
func (c AssignmentChange) AfterPlannedRename(groups *PlannedGroups) AssignmentChange {
	if !c.Moves() || c.Planned.Target.IsRole {
		return c
	}
	formerName, planned := groups.FormerName(c.Planned.Target.Name)
	if !planned || !ident.Same(formerName, c.Prior.Target.Name) {
		return c
	}
	return c.withPriorTarget(c.Planned.Target)
}

func (c AssignmentChange) withPriorTarget(target Target) AssignmentChange {
	prior := *c.Prior
	prior.Target = target
	return AssignmentChange{Prior: &prior, Planned: c.Planned}
}

// Unannounced returns those of the losses that the plan's diff does not show.
func (c AssignmentChange) Unannounced(losses Steps) Steps {
	inDiff := ident.NewSet(c.Dropped())
	return losses.Where(func(step Step) bool { return !inDiff.Has(step.Login) })
}
