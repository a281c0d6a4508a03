package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// givingRule is a rule that gives access too. A gain that has failed holds back losses,
// so that a move or a promotion never leaves someone with nothing.
type givingRule interface {
	holdBackAfterFailedGains(decision *Decision, snapshot Snapshot, progress Progress)
}

// holdBackAfterFailedGains makes a login lose nothing while it lacks the target.
func (AssignmentChange) holdBackAfterFailedGains(decision *Decision, snapshot Snapshot, progress Progress) {
	steps := decision.Steps
	holdBackAll(steps, gainsThatHoldBack(steps, snapshot, progress).loginSet())
	decision.TypedAs = holdBackLookAlikes(steps, steps.Losses().Logins(), snapshot)
}

// holdBackAfterFailedGains holds back only the losses that are related to a failure:
//
//	The gain that failed                   What the person keeps
//	a predefined role                      everything
//	a group                                groups and granular roles
//	a granular role, or a role that a      groups and granular roles if the whole call
//	group gives for now                    failed, and otherwise nothing
//
// In the last row, the person may hold the role already, and the report may hide it.
func (c RosterChange) holdBackAfterFailedGains(decision *Decision, snapshot Snapshot, progress Progress) {
	steps := decision.Steps
	replies := progress.Sent.replies()
	holdings := newHoldings(snapshot)
	var lackRole, lackGroup []string
	for _, gain := range gainsThatHoldBack(steps, snapshot, progress) {
		if gain.Target.IsPredefinedRole() && !holdings.held(gain.Login, gain.Target) {
			lackRole = append(lackRole, gain.Login)
		} else if !gain.Target.IsRole || !replies[gain.Key()].IsAboutTheLogin() {
			lackGroup = append(lackGroup, gain.Login)
		}
	}
	holdBackAll(steps, ident.NewSet(lackRole))
	holdBackAllButPredefinedRoles(steps, ident.NewSet(lackGroup))

	if len(gainersNotInReport(steps, snapshot)) > 0 {
		decision.TypedAs = holdBackLookAlikes(steps, c.withoutLeaversRows(steps.Losses().Logins()), snapshot)
		decision.RenamedTo = c.holdBackRenamedAccounts(steps, snapshot, progress)
	}
}

// gainsThatHoldBack leaves out those of someone who has just got a first predefined role.
// The old memberships that come back with it must go, whatever else failed.
func gainsThatHoldBack(steps Steps, snapshot Snapshot, progress Progress) Steps {
	return steps.Gains().Where(func(gain Step) bool {
		justJoined := !progress.First.hasPredefinedRole(gain.Login) && snapshot.hasPredefinedRole(gain.Login)
		return !justJoined
	})
}

func holdBackAll(steps Steps, logins ident.Set) {
	steps.holdBackLosses(logins, FailedGain)
	for i, step := range steps {
		if step.Obstacle == NoPredefinedRole && logins.Has(step.Login) {
			steps[i].Obstacle = FailedGain
		}
	}
}

func holdBackAllButPredefinedRoles(steps Steps, logins ident.Set) {
	for i, step := range steps {
		if step.isLoss() && !step.Target.IsPredefinedRole() && logins.Has(step.Login) {
			steps[i].Obstacle = FailedGain
		}
	}
}

// gainersNotInReport returns those whose gain has failed, and whom the role report does not show.
func gainersNotInReport(steps Steps, snapshot Snapshot) []string {
	return slices.DeleteFunc(steps.Gains().Logins(), snapshot.hasPredefinedRole)
}

// holdBackLookAlikes makes one of the losing logins lose nothing if an unknown login may
// be a mistyped form of it. It returns those unknown logins, by the login that is held back.
func holdBackLookAlikes(steps Steps, losing []string, snapshot Snapshot) map[string][]string {
	unknown := gainersNotInReport(steps, snapshot)
	if len(unknown) == 0 || len(losing) == 0 {
		return nil
	}
	emails := make([]string, len(losing))
	for i, login := range losing {
		if user := snapshot.Users.User(login); user != nil {
			emails[i] = user.Email
		}
	}
	people := directory.NewPeople(losing, emails)
	typedAs := map[string][]string{}
	for _, typed := range unknown {
		for _, login := range people.AllLike(typed) {
			typedAs[login] = append(typedAs[login], typed)
		}
	}
	steps.holdBackLosses(ident.NewSet(slices.Collect(maps.Keys(typedAs))), LookAlike)
	return typedAs
}

// withoutLeaversRows leaves out those whom nobody else's failure may hold back.
func (c RosterChange) withoutLeaversRows(logins []string) []string {
	people := c.namedPeople()
	return slices.DeleteFunc(logins, func(login string) bool {
		p, isNamed := people[ident.Key(login)]
		return isNamed && p.hasLeaversRow()
	})
}
