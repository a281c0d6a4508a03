package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// OffboardingWatch is what every plan reports of an offboarding while it lasts.
type OffboardingWatch struct {
	Survey   Survey
	Problems Problems
	// OtherExternal has the IDCS groups that are no problem: their member cannot sign in, or may keep roles.
	OtherExternal map[string][]string
	// Unknown are the added logins that EPM does not know, and that are neither a problem nor allowed.
	Unknown []string
}

// Watch looks at EPM under the planned configuration.
func (s OffboardingState) Watch(snapshot Snapshot, planned Offboarding) OffboardingWatch {
	watch := OffboardingWatch{Survey: planned.Survey(snapshot), OtherExternal: map[string][]string{}}
	listed := ident.NewSet(planned.Logins)
	allowed := ident.NewSet(planned.AllowUnknown)
	earlier := s.Memory.Unresolved.Problems
	// A login that is no longer allowed was never searched.
	added := ident.NewSet(listed.Except(ident.Except(s.Applied.Logins, ident.NewSet(s.Applied.AllowUnknown))))
	search := leaverSearch{untouched: listed.Except(s.touched()), added: added, earlier: earlier, losingAnyway: listed, accountedFor: listed, allowed: allowed}
	watch.Problems = search.mistyped(snapshot)

	for _, login := range listed.Names() {
		groups := snapshot.externalGroupsSince(login, earlier)
		denied := slices.DeleteFunc(slices.Clone(groups), func(group string) bool {
			return !snapshot.hasPredefinedRole(login) || !planned.UnassignRoles && !snapshot.isNestedInEPMGroup(group)
		})
		watch.Problems = append(watch.Problems, snapshot.accessFromIDCS(ProblemLeaverInIDCS, login, denied)...)
		if others := ident.Except(groups, ident.NewSet(denied)); len(others) > 0 {
			watch.OtherExternal[login] = others
		}
	}
	unknown := ident.Except(ident.Among(watch.Survey.Unknown, added), ident.NewSet(s.touched()))
	watch.Unknown = ident.Except(ident.Except(unknown, allowed), watch.Problems.Logins())
	return watch
}

// touched returns the logins from which the resource has taken access, or may have.
func (s OffboardingState) touched() []string {
	logins := slices.Collect(maps.Keys(s.Removed))
	for _, removal := range s.Memory.OwnWrites {
		logins = append(logins, removal.Login)
	}
	return logins
}

// OffboardingPreview is what a reviewer should know of an offboarding's plan.
type OffboardingPreview struct {
	Decision Decision
	Watch    OffboardingWatch
	Forecast Forecast
	Changes  []Change
	// ListedBefore have been offboarded already, under the same terms.
	ListedBefore ident.Set
	// RoleDestroyedFirst has the groups of those whose last predefined role a destroy takes first.
	RoleDestroyedFirst map[string][]string
}

// Preview also tells the other resources' plans which administrators it would take.
func (s OffboardingState) Preview(snapshot Snapshot, planned Offboarding, others *Statements) OffboardingPreview {
	preview := OffboardingPreview{
		Decision: DecideAndSpendLimit(s.Rule(planned), snapshot, others, Progress{}),
		Watch:    s.Watch(snapshot, planned),
	}
	preview.Changes = snapshot.changes(preview.Decision.Steps)
	for i := range preview.Changes {
		preview.Changes[i].EndsAllAccess = true
	}
	if problems := preview.Watch.Problems.afterLosses(preview.Decision.Steps, snapshot); len(problems) > 0 {
		preview.Forecast = newForecast(problems, s.Watch(snapshot, s.Applied).Problems)
	}
	if planned.UnassignRoles == s.Applied.UnassignRoles {
		preview.ListedBefore = ident.NewSet(s.Applied.Logins)
	}
	withAccess := slices.Collect(maps.Keys(preview.Watch.Survey.Remaining))
	preview.RoleDestroyedFirst = snapshot.groupsLeftBehind(withAccess, snapshot.epmGroupsOf, others.rolesLostByDestroy)
	return preview
}
