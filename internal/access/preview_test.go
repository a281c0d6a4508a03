package access_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/access"
)

// finding is one thing that a preview or a watch must show, as fmt prints it.
type finding struct{ name, got, want string }

func checkFindings(t *testing.T, findings []finding) {
	t.Helper()
	for _, f := range findings {
		if f.got != f.want {
			t.Errorf("%s: got %s, want %s", f.name, f.got, f.want)
		}
	}
}

func nobodyElse() *access.Statements { return access.NewStatements(access.Limit{}) }

func TestPreviewOfAMembershipOrAssignment(t *testing.T) {
	epm := people{"amy": "User, Audit", "bob": "Budget", "carolyn": "User", "dee": "Viewer, Staff, Viewer via Staff"}.snapshot()
	preview := func(prior, planned *access.Assignment) access.AssignmentPreview {
		return change(prior, planned).Preview(epm, nobodyElse(), access.Planning{})
	}
	checkFindings(t, []finding{
		{"a mistyped joiner", fmt.Sprint(preview(nil, plain("Audit", "carolynn")).UnknownLogins.Meant), "map[carolynn:[carolyn]]"},
		{"a role that nobody holds", fmt.Sprint(preview(nil, plain("Drill Through", "amy")).UnheldRoles), "[Drill Through]"},
		{"old groups that come back", fmt.Sprint(preview(nil, plain("User", "bob")).Returning), "map[bob:[Budget]]"},
		{"groups that outlive the last role", fmt.Sprint(preview(plain("User", "amy, carolyn"), nil).LeftInGroups), "map[amy:[Audit]]"},
		{"a role that a group still gives", fmt.Sprint(preview(plain("Viewer", "dee"), nil).KeptThrough), "map[dee:[[Staff]]]"},
		{"a dropped login that the report lacks", fmt.Sprint(preview(plain("User", "bob"), nil).Abandoned.WithNoPredefinedRole.Logins()), "[bob]"},
	})
}

func TestPreviewOfARoster(t *testing.T) {
	epm := people{"amy": "User, Audit", "bob": "Budget", "carolyn": "User"}.snapshot()
	preview := func(prior, planned access.Roster) access.RosterPreview {
		others := nobodyElse()
		rosterChange := access.RosterChange{Prior: prior, Planned: planned}
		others.NoteRoster(rosterChange, access.Planning{})
		return rosterChange.Preview(epm, others)
	}
	unmanaged := func(listed people) access.Roster {
		return access.Roster{Users: listed.users(), Unmanaged: access.Unmanaged{Groups: logins("Audit", "Budget")}}
	}
	empty := roster(people{})
	remembering := access.Roster{Users: empty.Users, Memory: access.RosterMemory{Unseen: []access.UnseenAccess{{Login: "carolyn"}}}}
	checkFindings(t, []finding{
		{"a loss that state lacks", fmt.Sprint(preview(empty, roster(people{"amy": "User"})).Unannounced.ByLogin()), "map[amy:{[Audit] []}]"},
		{"a group that does not exist", fmt.Sprint(preview(empty, roster(people{"carolyn": "User, Missing"})).Names.MissingGroups), "[Missing]"},
		{"an IDCS group", preview(empty, roster(people{"carolyn": "User, Staff"})).Names.UneditableGroups[0].Name, "Staff"},
		{"an entry that loses its last role", fmt.Sprint(preview(empty, roster(people{"amy": "Audit"})).EntriesLosingLastRole), "map[amy:{[Audit] []}]"},
		{"a gain with no role", fmt.Sprint(preview(empty, roster(people{"bob": "Audit", "new": "User, Audit"})).GainsWithNoPredefinedRole.Logins()), "[bob]"},
		{"a mistyped joiner", fmt.Sprint(preview(empty, roster(people{"carolynn": "User"})).UnknownLogins.Meant), "map[carolynn:[carolyn]]"},
		{"a remembered leaver", fmt.Sprint(preview(remembering, empty).Remembered.Logins()), "[carolyn]"},
		{"access that becomes unmanaged", fmt.Sprint(preview(roster(people{"amy": "User, Audit"}), unmanaged(people{"amy": "User"})).Kept.Unmanaged.ByLogin()), "map[amy:{[Audit] []}]"},
		{"an unmanaged group that outlives the last role", fmt.Sprint(preview(empty, unmanaged(people{"amy": ""})).LeftInUnmanagedGroups), "map[amy:[Audit]]"},
		{"an unmanaged group that comes back", fmt.Sprint(preview(empty, unmanaged(people{"bob": "User"})).Returning), "map[bob:[Budget]]"},
	})
}

func TestPreviewOfAnOffboarding(t *testing.T) {
	epm := people{"amy": "User, Audit", "carolyn": "User"}.snapshot()
	afterDestroy := nobodyElse()
	change(plain("User", "amy"), nil).Preview(epm, afterDestroy, access.Planning{})
	var first access.OffboardingState
	later := access.OffboardingState{Applied: leavers("amy")}
	checkFindings(t, []finding{
		{"a mistyped leaver", fmt.Sprint(first.Preview(epm, leavers("carolynn"), nobodyElse()).Forecast.Brought[0].Meant), "[carolyn]"},
		{"a leaver who is back", fmt.Sprint(later.Preview(epm, leavers("amy, carolyn"), nobodyElse()).ListedBefore.Names()), "[amy]"},
		{"a destroy that takes the role first", fmt.Sprint(first.Preview(epm, leavers("amy"), afterDestroy).RoleDestroyedFirst), "map[amy:[Audit]]"},
	})
}
