package access_test

import (
	"slices"
	"testing"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

func TestNoFailureIsSureForSomeoneWhoGetsAPredefinedRoleFirst(t *testing.T) {
	groups := directory.New(&directory.Group{Name: "Audit", Members: list("amy", "bob")})
	report := directory.NewUsers(&directory.User{Login: "root", HeldRoles: []directory.HeldRole{{Role: directory.ServiceAdministrator}}})
	removal := access.Removal{Group: "Audit", Logins: list("amy", "bob", "ghost", "joiner"), FailOn: access.FailOnUnknownLogins}
	others := access.NewStatements(access.Limit{})
	for role, holders := range map[string][]string{"Viewer": list("AMY", "joiner"), "Drill Through": list("bob", "ghost")} {
		others.NoteAssignment(access.AssignmentChange{Planned: &access.Assignment{Target: access.Role(role), Logins: holders}}, access.Planning{})
	}

	sure := removal.WithReport(report).SureFailures(groups, others)
	if !slices.Equal(sure.Inactive, list("bob")) || !slices.Equal(sure.Unknown, list("ghost")) {
		t.Errorf("got %+v", sure)
	}
}

func TestMemberOfAFailedUpdateCountsAsDroppedBeforeAndAfterARefresh(t *testing.T) {
	failed := access.RemovalState{Logins: list("amy", "bob"), Memory: access.RemovalMemory{Unfinished: list("cy")}}
	refreshed := failed.Watched("Audit").Refreshed(directory.New(&directory.Group{Name: "Audit", Members: list("cy")}))
	for _, state := range []access.RemovalState{failed, refreshed} {
		if got := state.Dropped(list("AMY")); !slices.Equal(got, list("bob", "cy")) {
			t.Errorf("%+v drops %q", state, got)
		}
	}
}
