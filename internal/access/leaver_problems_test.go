package access_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

var staffWithIDCS = people{
	"pnovak": admin, "e1041": "User", "jsmith2": "User",
	"cy": "Staff, Power User via Staff", "dee": "Staff, " + admin + " via Staff", "gus": "Staff",
}

func TestProblemsOfAnOffboarding(t *testing.T) {
	epm := staffWithIDCS.snapshot()
	typo := access.OffboardingState{Applied: leavers("pnovakk")}
	typo.Memory.Unresolved.Problems = access.Problems{{Kind: access.ProblemLookAlike, Login: "pnovakk", Meant: list("pnovak")}}
	taken := access.OffboardingState{Removed: map[string]access.Removed{"pnovakk": {}}}
	allowed := leavers("pnovakk")
	allowed.AllowUnknown = list("PNOVAKK")
	keepsRoles := access.Offboarding{Logins: list("cy")}
	nested := staffWithIDCS.snapshot()
	nested.Groups.Group("Audit").Groups = list("Staff")
	problems := func(state access.OffboardingState, planned access.Offboarding) string {
		return problemsIn(state.Watch(epm, planned).Problems)
	}
	var none access.OffboardingState
	checkFindings(t, []finding{
		{"an added typo", problems(none, leavers("pnovakk")), "look-alike login: pnovakk pnovak"},
		{"it lasts", problems(typo, leavers("pnovakk")), "look-alike login: pnovakk pnovak"},
		{"until the other is listed", problems(typo, leavers("pnovakk, pnovak")), ""},
		{"or it is allowed", problems(typo, allowed), ""},
		{"or the other has no access", problemsIn(typo.Watch(people{}.snapshot(), leavers("pnovakk")).Problems), ""},
		{"it returns when it is no longer allowed", problems(access.OffboardingState{Applied: allowed}, leavers("pnovakk")), "look-alike login: pnovakk pnovak"},
		{"a past leaver is not searched", problems(access.OffboardingState{Applied: leavers("pnovakk")}, leavers("pnovakk")), ""},
		{"nor one who lost something", problems(taken, leavers("pnovakk")), ""},
		{"other digits are another person", problems(none, leavers("e1042, jsmith")), ""},
		{"a login inside other text", problems(none, leavers("Pat <pnovak>")), "another form of a login: Pat <pnovak> pnovak"},
		{"an IDCS group, while it gives a role", problems(none, leavers("cy, gus")), "leaver in an IDCS group: cy Staff"},
		{"but not if roles may stay", problems(none, keepsRoles), ""},
		{"unless it is nested", problemsIn(none.Watch(nested, keepsRoles).Problems), "leaver in an IDCS group: cy Staff"},
	})
}

func TestProblemsOfARoster(t *testing.T) {
	epm := staffWithIDCS.snapshot()
	problems := func(listed people, change func(*access.Roster)) string {
		planned := roster(listed)
		if change != nil {
			change(&planned)
		}
		return problemsIn(create(planned).Problems(epm, epm))
	}
	staffIsUnmanaged := func(r *access.Roster) { r.Unmanaged.Groups = logins("Staff") }
	isExclusive := func(r *access.Roster) { r.Exclusive = true }
	checkFindings(t, []finding{
		{"a leaver's typo", problems(people{"pnovakk": ""}, nil), "look-alike login: pnovakk pnovak"},
		{"the other is listed", problems(people{"pnovakk": "", "pnovak": "User"}, nil), ""},
		{"or unmanaged", problems(people{"pnovakk": ""}, func(r *access.Roster) { r.Unmanaged.Users = logins("pnovak") }), ""},
		{"a leaver inside other text", problems(people{"Pat <pnovak>": "", "pnovak": "User"}, nil), "another form of a login: Pat <pnovak> pnovak"},
		{"unlisted people", problems(people{"pnovakk": "", "dee": admin}, isExclusive), "unlisted person in an IDCS group: cy Staff"},
		{"a leaver, whom nothing excuses", problems(people{"cy": ""}, staffIsUnmanaged), "leaver in an IDCS group: cy Staff"},
		{"a higher role", problems(people{"cy": "Viewer, User"}, nil), "higher role through an IDCS group: cy Power User Staff"},
		{"excused", problems(people{"cy": "Viewer"}, staffIsUnmanaged), ""},
		{"a role that is not higher", problems(people{"cy": "Power User"}, nil), ""},
		{"an entry with no predefined role", problems(people{"cy": "Audit", "dee": "Audit"}, nil), "higher role through an IDCS group: dee Service Administrator Staff"},
	})
}

func TestRefreshDoesNotChangeWhoseFailureAProblemIs(t *testing.T) {
	epm := people{"cy": "Audit, Staff, Power User via Staff"}.snapshot()
	leaver := roster(people{"cy": ""})
	refreshed := leaver.Refreshed(epm, time.Now()).Refreshed(epm, time.Now())
	if forecast := (access.RosterChange{Prior: refreshed, Planned: leaver}).Forecast(epm, nil); len(forecast.Lasting) != 1 || len(refreshed.Memory.Unresolved.Problems) != 1 {
		t.Errorf("%+v, from %+v", forecast, refreshed)
	}
}

func TestTypoAtTheEndOfALongListIsFound(t *testing.T) {
	var users []*directory.User
	for i := range 500 {
		users = append(users, &directory.User{Login: fmt.Sprint("colleague.", i), HeldRoles: []directory.HeldRole{{Role: "User"}}})
	}
	users[250].Login = "pnovak"
	var listed []string
	for i := range 200 {
		listed = append(listed, fmt.Sprint("past.leaver.", i))
	}
	epm := access.Snapshot{Groups: directory.New(), Users: directory.NewUsers(users...)}
	watch := access.OffboardingState{}.Watch(epm, access.Offboarding{Logins: append(listed, "pnovakk")})
	if got := problemsIn(watch.Problems); got != "look-alike login: pnovakk pnovak" {
		t.Errorf("problems: %s", got)
	}
}

func TestGrantIsForgottenOnlyIfAnOffboardingTakesThatKindOfAccess(t *testing.T) {
	for _, c := range []struct {
		target        access.Target
		unassignRoles bool
		kept          int
	}{{access.Role("Viewer"), false, 1}, {access.Role("Viewer"), true, 0}, {access.Group("Audit"), false, 0}} {
		others := access.NewStatements(access.Limit{})
		others.NoteOffboarding(access.Offboarding{Logins: list("amy"), UnassignRoles: c.unassignRoles})
		state := access.Assignment{Target: c.target, Memory: access.AssignmentMemory{Unseen: []access.UnseenAccess{{Login: "amy", Name: c.target.Name, Waits: true}}}}
		if got := state.WithoutOffboarded(others).Memory.Unseen; len(got) != c.kept {
			t.Errorf("%+v keeps %+v", c, got)
		}
	}
}
