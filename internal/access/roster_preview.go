package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// RosterPreview is what a reviewer should know of a roster's change, beyond its diff.
type RosterPreview struct {
	Decision      Decision
	Summary       []Change
	Upcoming      UpcomingPreview
	LaterFailures []LaterFailure
	// Unannounced are the losses that the diff cannot show.
	Unannounced Steps
	Kept        Kept
	// Remembered are the losses of people whom an earlier change removed.
	Remembered Steps
	// LeftInUnmanagedGroups has the unmanaged groups of those who lose their last predefined
	// role, and Returning has those of people who get a first one.
	LeftInUnmanagedGroups, Returning map[string][]string
	// EntriesLosingLastRole has the entries that keep groups or granular roles, of people who would
	// lose their last predefined role.
	EntriesLosingLastRole map[string]Access
	// GainsWithNoPredefinedRole has the gains that EPM will refuse, since the person has no predefined
	// role and gets none.
	GainsWithNoPredefinedRole Steps
	// WasListedBefore tells a gain that the last apply was to make too.
	WasListedBefore func(Step) bool
	// UnknownLogins are newly listed logins that EPM does not know, and that look like one it does.
	UnknownLogins UnknownLogins
	Names         DoubtfulNames
	// KeptThroughNesting has the nested groups through which people keep a group that they lose, by that group.
	KeptThroughNesting map[string]map[string][]directory.Path
}

// Kept is what the diff shows as lost, and the apply will not take.
type Kept struct {
	Unmanaged Steps
	// ThroughGroup are roles that a group gives.
	ThroughGroup Steps
	// NotExclusive is the access of people whom only refresh had added.
	NotExclusive Steps
}

// Preview assumes that every gain will work.
func (c RosterChange) Preview(snapshot Snapshot, others *Statements) RosterPreview {
	decision := DecideAndSpendLimit(c, snapshot, others, Progress{})
	losses := decision.Steps.Losses()
	preview := RosterPreview{
		Decision:              decision,
		WasListedBefore:       c.Prior.listedBefore(),
		Summary:               c.summary(decision.Steps, snapshot),
		Upcoming:              c.previewUpcoming(decision.Steps.Gains(), snapshot),
		LaterFailures:         c.laterFailures(snapshot),
		Names:                 snapshot.doubtfulNames(decision.Steps.Gains()),
		KeptThroughNesting:    snapshot.keptThroughNesting(decision.Steps),
		Unannounced:           c.Unannounced(losses, snapshot),
		Kept:                  c.kept(snapshot),
		EntriesLosingLastRole: c.entriesLosingLastRole(decision.Steps, snapshot),
		UnknownLogins:         c.likelySlips(decision.Steps, snapshot),
	}
	people := c.namedPeople()
	preview.Remembered = losses.Where(func(step Step) bool { return people[ident.Key(step.Login)].standing == rememberedPerson })
	preview.addUnmanagedGroups(newPersonRule(c.Planned.Unmanaged, snapshot))
	// The roster's own roles are among the statements too.
	preview.GainsWithNoPredefinedRole = decision.Steps.Gains().Where(func(step Step) bool {
		return !snapshot.hasPredefinedRole(step.Login) && !others.givesPredefinedRole(step.Login)
	})
	return preview
}

func (p *RosterPreview) addUnmanagedGroups(rule personRule) {
	getRole := p.Decision.Steps.InRound(GivePredefinedRoles).loginSet()
	p.Returning = rule.snapshot.groupsThatReturn(getRole.Names(), rule.unmanagedGroupsOf)

	losses := p.Decision.Steps.Losses()
	lost := losses.ByLogin()
	rolesLost := func(login string) []string { return lost[login].Roles }
	p.LeftInUnmanagedGroups = rule.snapshot.groupsLeftBehind(ident.Except(losses.Logins(), getRole), rule.unmanagedGroupsOf, rolesLost)
}

// Returned has the unmanaged groups that came back with a first predefined role, and that
// the plan could not name, since EPM hid a member who had no role.
func (c RosterChange) Returned(applied Applied, others *Statements) map[string][]string {
	returned := map[string][]string{}
	for _, login := range applied.Outcomes.Done().InRound(GivePredefinedRoles).Logins() {
		first := applied.Snapshots[0]
		if first.hasPredefinedRole(login) {
			continue
		}
		for _, group := range newPersonRule(c.Planned.Unmanaged, applied.last()).unmanagedGroupsOf(login) {
			if !containsName(first.epmGroupsOf(login), group) && !others.gives(login, Group(group)) {
				returned[login] = append(returned[login], group)
			}
		}
	}
	return returned
}

func (c RosterChange) entriesLosingLastRole(steps Steps, snapshot Snapshot) map[string]Access {
	entriesLosingLastRole := map[string]Access{}
	people := c.namedPeople()
	takes := steps.Where(func(step Step) bool { return !step.Give })
	for login, lost := range takes.ByLogin() {
		wanted := people[ident.Key(login)].wanted
		if wanted.IsEmpty() || slices.ContainsFunc(wanted.Roles, directory.IsPredefined) {
			continue
		}
		if snapshot.losesLastRole(login, lost.Roles) {
			entriesLosingLastRole[login] = wanted
		}
	}
	return entriesLosingLastRole
}

func (c RosterChange) likelySlips(steps Steps, snapshot Snapshot) UnknownLogins {
	gaining := steps.Gains().loginSet()
	inState := c.Prior.logins()
	var joiners, newLeavers, listed, leavers []string
	for _, p := range c.managedPeople(snapshot) {
		if p.wanted.IsEmpty() {
			leavers = append(leavers, p.login)
		}
		if p.standing != listedPerson {
			continue
		}
		listed = append(listed, p.login)
		if gaining.Has(p.login) {
			joiners = append(joiners, p.login)
		} else if !inState.Has(p.login) {
			newLeavers = append(newLeavers, p.login)
		}
	}
	// A joiner is not a slip for someone who is listed anyway. A leaver is not a slip for
	// someone who loses everything anyway.
	var slips UnknownLogins
	slips.addLikelySlips(joiners, ident.NewSet(listed), snapshot)
	slips.addLikelySlips(newLeavers, ident.NewSet(leavers), snapshot)
	return slips
}

func (c RosterChange) kept(snapshot Snapshot) Kept {
	var kept Kept
	people := c.namedPeople()
	rule := newPersonRule(c.Planned.Unmanaged, snapshot)
	for _, login := range slices.Sorted(maps.Keys(c.Prior.Users)) {
		p, isNamed := people[ident.Key(login)]
		wanted := rule.wantedTargets(p)
		for _, target := range c.Prior.Users[login].Targets() {
			step := Take(login, target)
			switch {
			case slices.ContainsFunc(wanted, target.Is):
			case rule.unmanaged.covers(login, target):
				kept.Unmanaged = append(kept.Unmanaged, step)
			case !isNamed && !c.Planned.Exclusive:
				kept.NotExclusive = append(kept.NotExclusive, step)
			case rule.keepsThroughGroup(login, target, wanted):
				kept.ThroughGroup = append(kept.ThroughGroup, step)
			}
		}
	}
	return kept
}
