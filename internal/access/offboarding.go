package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// Offboarding states that some logins have no group and, with UnassignRoles, no role.
// It is the rule of epm_user_offboarding.
type Offboarding struct {
	Logins        []string
	UnassignRoles bool
	// AllowUnknown are logins that are spelt rightly, although EPM does not know them.
	AllowUnknown []string

	stuckBefore []string
}

// Terms implements Rule.
func (o Offboarding) Terms() Terms {
	return Terms{Kind: KindOffboarding, Reads: Reads{Groups: true, Roles: true}, WaitsForReport: o.UnassignRoles, ExpectedRefusals: o.stuckBefore}
}

// SeesEnough implements Rule.
func (Offboarding) SeesEnough(snapshot Snapshot) bool {
	return !snapshot.Groups.Hidden()
}

// Steps takes whatever the logins have. A login's roles wait until a read shows it
// out of every EPM group, since EPM could not remove it afterwards.
func (o Offboarding) Steps(snapshot Snapshot) Steps {
	var steps Steps
	remaining := o.remaining(snapshot)
	for _, login := range slices.Sorted(maps.Keys(remaining)) {
		held := remaining[login]
		for _, target := range held.Targets() {
			step := Take(snapshot.spelling(login), target)
			if target.IsRole && len(held.Groups) > 0 {
				step.Obstacle = WaitsForGroups
			}
			steps = append(steps, step)
		}
	}
	return steps
}

// remaining is what an apply would take, by login as the list spells it.
func (o Offboarding) remaining(snapshot Snapshot) map[string]Access {
	remaining := map[string]Access{}
	for _, login := range ident.NewSet(o.Logins).Names() {
		var held Access
		user := snapshot.Users.User(login)
		if user.HasPredefinedRole() {
			held.Groups = snapshot.epmGroupsOf(login)
		}
		if user != nil && o.UnassignRoles {
			held.Roles = user.DirectRoles()
		}
		if !held.IsEmpty() {
			remaining[login] = held
		}
	}
	return remaining
}

// Survey is what the listed logins have. Its keys are spelt as in the list, and
// only logins with something appear.
type Survey struct {
	// Remaining is what an apply would take.
	Remaining map[string]Access
	// External are groups that only the identity domain can edit.
	External map[string][]string
	// MembersWithNoPredefinedRole are the EPM groups of those whom EPM cannot remove.
	MembersWithNoPredefinedRole map[string][]string
	// Unknown are in no group, and not in the role report.
	Unknown []string
	Hidden  bool
}

// Survey looks every login up.
func (o Offboarding) Survey(snapshot Snapshot) Survey {
	survey := Survey{
		Remaining:                   o.remaining(snapshot),
		External:                    map[string][]string{},
		MembersWithNoPredefinedRole: map[string][]string{},
		Hidden:                      snapshot.Groups.Hidden(),
	}
	for _, login := range ident.NewSet(o.Logins).Names() {
		if snapshot.isUnknown(login) {
			survey.Unknown = append(survey.Unknown, login)
		}
		if groups := snapshot.epmGroupsOf(login); len(groups) > 0 && !snapshot.hasPredefinedRole(login) {
			survey.MembersWithNoPredefinedRole[login] = groups
		}
		if external := snapshot.ExternalGroupsOf(login); len(external) > 0 {
			survey.External[login] = external
		}
	}
	return survey
}
