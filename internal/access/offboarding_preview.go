package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// OffboardingWatch is what every plan reports of an offboarding while it lasts.
type OffboardingWatch struct {
	Survey Survey
	// IntendedUsers maps an unknown login, from which nothing was ever taken, to the
	// users whose address or wrapped login it is.
	IntendedUsers map[string][]string
}

// Watch needs the state as it would be under the planned configuration.
func (s OffboardingState) Watch(snapshot Snapshot) OffboardingWatch {
	watch := OffboardingWatch{Survey: s.Applied.Survey(snapshot)}
	var untouched []string
	for _, login := range watch.Survey.Unknown {
		if s.Removed[login].Access.IsEmpty() {
			untouched = append(untouched, login)
		}
	}
	if len(untouched) > 0 {
		watch.IntendedUsers = snapshot.Users.People().Identify(untouched, ident.NewSet(s.Applied.Logins))
	}
	return watch
}

// UnknownLogins returns the newly listed logins that EPM does not know, other than those of IntendedUsers.
func (s OffboardingState) UnknownLogins(snapshot Snapshot, planned Offboarding, watch OffboardingWatch) UnknownLogins {
	var unknown []string
	for _, login := range ident.Except(watch.Survey.Unknown, ident.NewSet(s.Applied.Logins)) {
		if watch.IntendedUsers[login] == nil {
			unknown = append(unknown, login)
		}
	}
	return snapshot.withSuggestions(unknown, ident.NewSet(planned.Logins))
}

// OffboardingPreview is what a reviewer should know of an offboarding's plan.
type OffboardingPreview struct {
	Decision Decision
	Watch    OffboardingWatch
	// ListedBefore have been offboarded already, under the same terms.
	ListedBefore  ident.Set
	UnknownLogins UnknownLogins
	// RoleDestroyedFirst has the groups of those whose last predefined role a destroy takes first.
	RoleDestroyedFirst map[string][]string
}

// Preview also tells the other resources' plans which administrators it would take.
func (s OffboardingState) Preview(snapshot Snapshot, planned Offboarding, others *Statements) OffboardingPreview {
	preview := OffboardingPreview{
		Decision: DecideAndSpendLimit(s.Rule(planned), snapshot, others, Progress{}),
		Watch:    s.Relisted(planned).Watch(snapshot),
	}
	if planned.UnassignRoles == s.Applied.UnassignRoles {
		preview.ListedBefore = ident.NewSet(s.Applied.Logins)
	}
	preview.UnknownLogins = s.UnknownLogins(snapshot, planned, preview.Watch)
	withAccess := slices.Collect(maps.Keys(preview.Watch.Survey.Remaining))
	preview.RoleDestroyedFirst = snapshot.groupsLeftBehind(withAccess, snapshot.epmGroupsOf, others.rolesLostByDestroy)
	return preview
}
