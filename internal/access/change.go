package access

import (
	"time"

	"terraform-provider-epm/internal/directory"
)

// Change is one line of a summary: a step, now or later.
type Change struct {
	Step   Step
	Effect Effect
	// From is zero for a change that happens now, and for one that is cancelled.
	From time.Time
	// Was is when the last apply expected the change. It is zero if it expected none.
	Was time.Time
	// ConcernsAdministrator means that the change gives or takes Service Administrator,
	// directly or not.
	ConcernsAdministrator bool
	// EndsAllAccess means that the person is to have nothing afterwards.
	EndsAllAccess bool
}

// Effect tells the kinds of line of a removal apart.
type Effect int

// The effects.
const (
	// ChangesAccess is that of every other resource's change.
	ChangesAccess Effect = iota
	RemovesMember
	// IfAMember is a removal from a group whose members are not shown.
	IfAMember
	// WaitsForReactivation is a member whom EPM cannot remove yet.
	WaitsForReactivation
	// NoLongerKeptOut is a login that the configuration stops listing.
	NoLongerKeptOut
	// NotAMember is a login that is kept out from now on, and has nothing to lose.
	NotAMember
)

// IsCancelled reports whether a later step has gone.
func (c Change) IsCancelled() bool { return c.From.IsZero() && !c.Was.IsZero() }

// HappensNow reports whether the apply is to give or take what a read has shown.
func (c Change) HappensNow() bool {
	return c.Effect == RemovesMember || c.Effect == ChangesAccess && c.From.IsZero() && c.Was.IsZero()
}

// changes returns the steps that are within reach, and that a read shows to change something.
func (s Snapshot) changes(steps Steps) []Change {
	var changes []Change
	isAdministrator := Target.IsAdministrator
	if s.Users != nil && s.Groups != nil && len(steps) > 0 {
		isAdministrator = s.administratorTest()
	}
	for _, step := range steps {
		if !step.Unseen && (step.Give || step.Obstacle < firstOutOfReach) {
			changes = append(changes, Change{Step: step, ConcernsAdministrator: isAdministrator(step.Target)})
		}
	}
	return changes
}

// administratorTest returns a test for that role and the groups that give it.
func (s Snapshot) administratorTest() func(Target) bool {
	throughGroups := map[directory.HeldRole]bool{}
	_, administrators := s.Users.Holders(directory.ServiceAdministrator)
	for _, user := range administrators {
		for _, heldRole := range user.HeldRoles {
			if heldRole.Is(directory.ServiceAdministrator) && !heldRole.Direct() {
				throughGroups[heldRole] = true
			}
		}
	}
	answers := map[Target]bool{}
	return func(target Target) bool {
		if target.IsRole {
			return target.IsAdministrator()
		}
		if _, isKnown := answers[target]; !isKnown {
			answers[target] = false
			for heldRole := range throughGroups {
				if s.Groups.Gives(s.spelt(target).Name, heldRole) {
					answers[target] = true
				}
			}
		}
		return answers[target]
	}
}
