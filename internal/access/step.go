package access

import (
	"slices"

	"terraform-provider-epm/internal/ident"
)

// Step gives one target to one login, or takes it away.
type Step struct {
	Login  string
	Target Target
	Give   bool
	// Obstacle is why the step may not be sent now.
	Obstacle Obstacle
	// Unseen marks the loss of a membership that state had, and that no read shows. One list may leave a member out.
	Unseen bool
}

// Give returns the step that gives the target to the login.
func Give(login string, target Target) Step {
	return Step{Login: login, Target: target, Give: true}
}

// Take returns the step that takes the target from the login.
func Take(login string, target Target) Step {
	return Step{Login: login, Target: target}
}

// Key is equal for two spellings of one step.
func (s Step) Key() Step {
	return Step{Login: ident.Key(s.Login), Target: s.Target.Key(), Give: s.Give}
}

// Obstacle is a reason not to send a step.
type Obstacle int

// With these obstacles, a step is held back by us.
const (
	NoObstacle Obstacle = iota
	// WaitsForGroups keeps a role until a read shows the login out of its groups.
	WaitsForGroups
	// WaitsForRole keeps an old membership until the login has a predefined role again.
	WaitsForRole
	// FailedGain keeps the access of a login that did not get what it was to get.
	FailedGain
	// LockOut keeps the access of the provider's own user, or of the last administrator.
	LockOut
	// ListedElsewhere keeps the access that another resource of this run gives.
	ListedElsewhere
	// LookAlike keeps the access of a login that an unknown login may have meant.
	LookAlike
	// RenamedAccount keeps the access that an unknown login was to get exactly.
	RenamedAccount
	// OverLimit keeps access that would be taken from more people than the removal limit.
	OverLimit
)

// With these obstacles, a step is out of reach.
const (
	// NoPredefinedRole means that EPM cannot remove the login from a group.
	NoPredefinedRole Obstacle = iota + firstOutOfReach
	// MissingGroup means that there is no such EPM group to give.
	MissingGroup
	// NoLongerShown means that the step was sent, and that EPM stopped showing the
	// login or the group before a read showed the result.
	NoLongerShown
)

const firstOutOfReach = 100

// Round is a set of steps that may go at the same time.
type Round int

// EPM adds and removes only users who hold a predefined role. So those roles are
// given first and taken last.
const (
	GivePredefinedRoles Round = iota
	GiveGroupsAndGranularRoles
	TakeGroups
	TakeGranularRoles
	TakePredefinedRoles
)

// Takes reports whether the round takes access.
func (r Round) Takes() bool { return r >= TakeGroups }

// Round returns the round to which the step belongs.
func (s Step) Round() Round {
	switch {
	case s.Give && s.Target.IsPredefinedRole():
		return GivePredefinedRoles
	case s.Give:
		return GiveGroupsAndGranularRoles
	case !s.Target.IsRole:
		return TakeGroups
	case s.Target.IsPredefinedRole():
		return TakePredefinedRoles
	}
	return TakeGranularRoles
}

// Steps are in the order in which a rule gave them.
type Steps []Step

// Where returns the steps that pass the test.
func (steps Steps) Where(test func(Step) bool) Steps {
	var kept Steps
	for _, step := range steps {
		if test(step) {
			kept = append(kept, step)
		}
	}
	return kept
}

// Gains returns the steps that give.
func (steps Steps) Gains() Steps {
	return steps.Where(func(step Step) bool { return step.Give })
}

// Losses returns the steps that take, now or after an earlier round.
func (steps Steps) Losses() Steps {
	return steps.Where(Step.isLoss)
}

func (s Step) isLoss() bool {
	return !s.Give && (s.Obstacle == NoObstacle || s.Obstacle == WaitsForGroups || s.Obstacle == WaitsForRole)
}

// InRound returns the steps that belong to the round.
func (steps Steps) InRound(round Round) Steps {
	return steps.Where(func(step Step) bool { return step.Round() == round })
}

// With returns the steps that have the obstacle.
func (steps Steps) With(obstacle Obstacle) Steps {
	return steps.Where(func(step Step) bool { return step.Obstacle == obstacle })
}

// Logins returns each login once, in the order of the steps.
func (steps Steps) Logins() []string {
	return steps.loginSet().Names()
}

func (steps Steps) loginSet() ident.Set {
	logins := make([]string, len(steps))
	for i, step := range steps {
		logins[i] = step.Login
	}
	return ident.NewSet(logins)
}

// ByTarget splits the steps into one list for each target, in their own order.
func (steps Steps) ByTarget() []Steps {
	var lists []Steps
	positions := map[Target]int{}
	for _, step := range steps {
		position, known := positions[step.Target]
		if !known {
			position = len(lists)
			positions[step.Target] = position
			lists = append(lists, nil)
		}
		lists[position] = append(lists[position], step)
	}
	return lists
}

// ByLogin gathers the targets of each login.
func (steps Steps) ByLogin() map[string]Access {
	byLogin := map[string]Access{}
	for _, step := range steps {
		byLogin[step.Login] = byLogin[step.Login].with(step.Target)
	}
	return byLogin
}

// SpeltAs returns the steps with each login as the user's list spells it.
func (steps Steps) SpeltAs(listed ident.Set) Steps {
	respelt := slices.Clone(steps)
	for i, step := range respelt {
		if login, isListed := listed.Spelling(step.Login); isListed {
			respelt[i].Login = login
		}
	}
	return respelt
}

// holdBackLosses makes the logins lose nothing.
func (steps Steps) holdBackLosses(logins ident.Set, obstacle Obstacle) {
	if logins.Len() == 0 {
		return
	}
	for i, step := range steps {
		if step.isLoss() && logins.Has(step.Login) {
			steps[i].Obstacle = obstacle
		}
	}
}
