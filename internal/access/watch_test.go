package access_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/access"
)

func TestWhatEveryPlanWatches(t *testing.T) {
	epm := people{"amy": "User, Audit", "bob": "Budget", "cy": "Staff, Viewer via Staff", "dee": "Staff, " + admin + " via Staff"}.snapshot()
	watch := func(listed people, unmanagedGroups ...string) access.RosterWatch {
		return create(access.Roster{Users: listed.users(), Unmanaged: access.Unmanaged{Groups: logins(unmanagedGroups...)}}).Watch(epm)
	}
	remembering := access.RosterChange{Prior: access.Roster{Memory: access.RosterMemory{Unseen: []access.UnseenAccess{{Login: "bob"}}}}, Planned: roster(people{})}
	offboarded := access.OffboardingState{}.Watch(epm, leavers("bob, cy"))
	refused := access.Removal{Logins: list("amyy"), Prior: access.RemovalState{Memory: access.RemovalMemory{Unknown: list("amyy")}}}
	checkFindings(t, []finding{
		{"a leaver whom the report lacks", fmt.Sprint(watch(people{"bob": ""}).LossesWithNoPredefinedRole), "map[bob:[Budget]]"},
		{"the same, once he is only remembered", fmt.Sprint(remembering.Watch(epm).LossesWithNoPredefinedRole), "map[]"},
		{"a leaver's unmanaged group", fmt.Sprint(watch(people{"amy": ""}, "Audit").UnmanagedOfLeavers), "map[amy:{[Audit] []}]"},
		{"an unmanaged name that no group has", fmt.Sprint(watch(people{}, "Audit", "Gone").UnknownUnmanagedGroups), "[Gone]"},
		{"an unlisted member with no role", fmt.Sprint(exclusive("Budget", "").Watch(epm).MembersWithNoPredefinedRole), "[bob]"},
		{"an offboarded login in an IDCS group", fmt.Sprint(offboarded.Survey.External), "map[cy:[Staff]]"},
		{"an offboarded member with no role", fmt.Sprint(offboarded.Survey.MembersWithNoPredefinedRole), "map[bob:[Budget]]"},
		{"a refused login that looks like a member", fmt.Sprint(refused.LikelyTypos(epm.Groups.Group("Audit"), nil)), "map[amyy:[amy]]"},
	})
}

func TestDroppedPersonIsWatchedUntilListedOrUnmanaged(t *testing.T) {
	snapshot := people{"bob": "Staff, Viewer via Staff"}.snapshot()
	unmanagedUser, unmanagedGroup := roster(people{}), roster(people{})
	unmanagedUser.Unmanaged.Users = logins("bob")
	unmanagedGroup.Unmanaged.Groups = logins("Staff")
	for _, r := range []struct {
		planned access.Roster
		want    int
	}{{roster(people{}), 1}, {roster(people{"bob": "Viewer"}), 0}, {unmanagedUser, 0}, {unmanagedGroup, 0}} {
		change := access.RosterChange{Prior: access.Roster{Memory: access.RosterMemory{Dropped: list("bob")}}, Planned: r.planned}
		if got := change.Problems(snapshot, snapshot); len(got) != r.want {
			t.Errorf("%+v: problems = %+v", r.planned, got)
		}
	}
}
