package access_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

func TestEntriesOfUpcomingThatWillFailEveryPlan(t *testing.T) {
	today := people{"amy": "User", "self": admin + ", Audit"}
	dated := func(later people, unmanagedGroups, unmanagedUsers string) access.Roster {
		r := roster(today)
		r.Upcoming = access.NewUpcoming([]access.Moment{{At: time.Date(2080, 1, 1, 0, 0, 0, 0, time.UTC), Users: later.users()}})
		r.Unmanaged = access.Unmanaged{Groups: ident.NewSet(split(unmanagedGroups)), Users: ident.NewSet(split(unmanagedUsers))}
		return r
	}
	idcs := people{"amy": "User, Staff"}
	budget := people{"amy": "User, Budget"}
	causes := map[access.FailureCause]string{access.UneditableGroup: "uneditable", access.UnmanagedName: "unmanaged", access.OwnRole: "own"}
	for _, r := range []struct {
		name           string
		prior, planned access.Roster
		want           string
	}{
		{"an IDCS group", roster(today), dated(idcs, "", ""), "amy Staff uneditable new=true"},
		{"the same entry beside another's change", dated(idcs, "", ""), dated(people{"amy": "User, Staff", "bob": ""}, "", ""), "amy Staff uneditable new=false"},
		{"the same upcoming", dated(idcs, "", ""), dated(idcs, "", ""), ""},
		{"a group that becomes unmanaged", dated(budget, "", ""), dated(budget, "Budget", ""), "amy Budget unmanaged new=true"},
		{"an unmanaged person, even with nothing", roster(today), dated(people{"bob": ""}, "", "bob"), "bob  unmanaged new=true"},
		{"the provider's last day", roster(today), dated(people{"self": ""}, "", ""), "self Service Administrator own new=true"},
		{"the provider's loss of a group that gives no role", roster(today), dated(people{"self": admin}, "", ""), ""},
	} {
		got := ""
		for _, failure := range (access.RosterChange{Prior: r.prior, Planned: r.planned}).Preview(today.snapshot(), nobodyElse()).LaterFailures {
			got += fmt.Sprintf("%s %s %s new=%t", failure.Login, failure.Target.Name, causes[failure.Cause], failure.IsNew)
		}
		if got != r.want {
			t.Errorf("%s: got %q, want %q", r.name, got, r.want)
		}
	}
}

func TestSummaryHasWhatTheLockOutGuardHoldsBack(t *testing.T) {
	preview := create(roster(people{"self": ""})).Preview(people{}.snapshot(), nobodyElse())
	if len(preview.Decision.Protected) == 0 || len(preview.Summary) != 1 || !preview.Summary[0].EndsAllAccess {
		t.Errorf("summary = %+v", preview.Summary)
	}
}
