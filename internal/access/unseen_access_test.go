package access_test

import (
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
)

func TestRosterRemembersAHiddenRoleUntilAReadShowsItOrShowsItGone(t *testing.T) {
	hidden := access.UnseenAccess{Login: "amy", IsRole: true, Name: "Drill Through"}
	asAdministrator := people{"amy": "Service Administrator"}.snapshot()
	listed := access.Roster{Users: map[string]access.Access{"amy": {Roles: list("Drill Through")}}}
	dropping := access.RosterChange{Prior: listed, Planned: roster(people{})}
	dropped := dropping.StateAfter(access.Applied{Snapshots: []access.Snapshot{asAdministrator}}, false, time.Now())
	for name, state := range map[string]access.Roster{"a refresh": listed.Refreshed(asAdministrator, time.Now()), "an apply": dropped} {
		if !slices.Contains(state.Memory.Unseen, hidden) {
			t.Errorf("%s leaves %+v", name, state.Memory.Unseen)
		}
	}
	for shown, want := range map[string][]access.UnseenAccess{
		"Service Administrator": {hidden},
		"":                      {hidden},
		"User":                  nil,
		"User, Drill Through":   {{Login: "amy"}},
	} {
		if got := dropped.Refreshed(people{"amy": shown}.snapshot(), time.Now()).Memory.Unseen; !slices.Equal(got, want) {
			t.Errorf("after a read of %q, it remembers %+v", shown, got)
		}
	}
}
