package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// holdBackAfterFailedGains makes a login lose nothing while it lacks something that
// it was to gain. So a move or a promotion never leaves someone with neither. first is
// the snapshot from before the apply.
func holdBackAfterFailedGains(steps Steps, first, now Snapshot) {
	var logins []string
	for _, login := range failedGains(steps, now).Logins() {
		// Old memberships that come back with a first role must go, whatever else failed.
		justJoined := !first.hasPredefinedRole(login) && now.hasPredefinedRole(login)
		if !justJoined {
			logins = append(logins, login)
		}
	}
	lacking := ident.NewSet(logins)
	steps.holdBackLosses(lacking, FailedGain)
	for i, step := range steps {
		if step.Obstacle == NoPredefinedRole && lacking.Has(step.Login) {
			steps[i].Obstacle = FailedGain
		}
	}
}

// failedGains leaves out a role that is given directly while a group still gives it
// too, since the role report may show only the group.
func failedGains(steps Steps, snapshot Snapshot) Steps {
	holdings := newHoldings(snapshot)
	return steps.Where(func(step Step) bool { return step.Give && !holdings.show(step) })
}

// holdBackLookAlikes makes a login lose nothing if an unknown login, whose gain has
// failed, may be a mistyped form of it. It returns those unknown logins, by the login
// that is held back.
func holdBackLookAlikes(steps Steps, snapshot Snapshot) map[string][]string {
	var unknown []string
	for _, login := range steps.Gains().Logins() {
		if !snapshot.hasPredefinedRole(login) {
			unknown = append(unknown, login)
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	losing := steps.Losses().Logins()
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
