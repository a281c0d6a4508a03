package access_test

import (
	"cmp"
	"slices"
	"strings"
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

	if got := problemsIn(removal.WithReport(report).Forecast(groups, others).Brought); got != "unknown login: ghost; inactive member: bob Audit" {
		t.Errorf("got %s", got)
	}
}

func problemsIn(problems access.Problems) string {
	var each []string
	for _, p := range problems {
		words := strings.Fields(strings.Join(append([]string{p.Login, p.Name, p.Through}, p.Meant...), " "))
		each = append(each, string(p.Kind)+": "+strings.Join(words, " "))
	}
	return strings.Join(each, "; ")
}

func TestProblemsOfARemovalAndWhoseTheyAre(t *testing.T) {
	snapshot := people{"amy": "User, Audit", "bob": "User, Budget", "cy": "Staff, Viewer via Staff"}.snapshot()
	snapshot.Groups.Group("Audit").Groups = list("Budget", "Staff")
	typoApplied := access.RemovalState{Logins: list("ghost"), FailOn: access.FailOnUnknownLogins, Memory: access.RemovalMemory{Unknown: list("ghost")}}
	typoAccepted := typoApplied
	typoAccepted.FailOn = access.FailOnRemainingMembers
	typoOfFailedUpdate := typoApplied
	typoOfFailedUpdate.Logins = list()
	renamed := access.RemovalState{Logins: list("amy"), Memory: access.RemovalMemory{GroupIdentity: "id-Audit"}}
	for name, c := range map[string]struct {
		removal          access.Removal
		brought, lasting string
	}{
		"a typo":                   {access.Removal{Logins: list("amyy")}, "unknown login: amyy amy", ""},
		"an allowed login":         {access.Removal{Logins: list("amyy"), AllowUnknown: list("AMYY")}, "", ""},
		"another form, allowed":    {access.Removal{Logins: list("<amy>"), AllowUnknown: list("<amy>")}, "another form of a login: <amy> amy", ""},
		"an earlier typo":          {access.Removal{Logins: list("ghost", "other"), Prior: typoApplied}, "unknown login: other", "unknown login: ghost"},
		"one of a failed update":   {access.Removal{Logins: list("ghost"), Prior: typoOfFailedUpdate}, "", "unknown login: ghost"},
		"one that was accepted":    {access.Removal{Logins: list("ghost"), Prior: typoAccepted}, "unknown login: ghost", ""},
		"a login that once was":    {access.Removal{Logins: list("gone"), Prior: access.RemovalState{Logins: list("gone")}}, "", ""},
		"nested groups":            {access.Removal{Logins: list("bob", "cy")}, "nested group: bob Audit Budget; nested IDCS group or role: cy Audit Staff", ""},
		"a mistyped group":         {access.Removal{Group: "Audti", Logins: list("amy")}, "missing group: Audti Audit", ""},
		"a group that is not near": {access.Removal{Group: "Tax", Logins: list("amy")}, "missing group: Tax", ""},
		"a group with no login":    {access.Removal{Group: "Tax", Logins: list()}, "missing group: Tax", ""},
		"a renamed group":          {access.Removal{Group: "Tax", Logins: list("amy"), Prior: renamed}, "", "renamed group: Tax Audit"},
	} {
		c.removal.Group = cmp.Or(c.removal.Group, "Audit")
		c.removal.FailOn = access.FailOnUnknownLogins
		forecast := c.removal.WithReport(snapshot.Users).Forecast(snapshot.Groups, access.NewStatements(access.Limit{}))
		if problemsIn(forecast.Brought) != c.brought || problemsIn(forecast.Lasting) != c.lasting || forecast.IsExcused != (len(c.removal.Logins) == 0) {
			t.Errorf("%s: %+v", name, forecast)
		}
	}
}

func TestRefusedReadEndsNoProblemOfARemoval(t *testing.T) {
	groups := people{"bob": "User, Budget"}.snapshot().Groups
	groups.Group("Audit").Groups = list("Budget")
	state := access.RemovalState{Logins: list("bob"), FailOn: access.FailOnUnknownLogins}.Watched("Audit").RefreshedWithProblems(groups)
	unseen := directory.New(&directory.Group{Name: "Audit", Groups: list("Budget")})
	for _, read := range []*directory.Directory{nil, directory.New(&directory.Group{Name: "Audit", Hidden: true}), unseen} {
		if got := problemsIn(state.Watched("Audit").RefreshedWithProblems(read).Memory.Unresolved.Problems); got != "nested group: bob Audit Budget" {
			t.Errorf("after %+v: %s", read, got)
		}
	}
}

func TestGroupIsSuggestedOnlyIfItsNameIsNear(t *testing.T) {
	var groups []*directory.Group
	for _, name := range list("HR Planning", "Capex", "Region 1", "Finance Planners", "Tax EU") {
		groups = append(groups, &directory.Group{Name: name})
	}
	for name, want := range map[string]string{
		"Sales Planning": "", "IT Planning": "", "Region 2": "", "Opex": "", "Finance Planers": "Finance Planners", "tax": "Tax EU",
	} {
		if got := strings.Join(directory.New(groups...).NearNames(name), ", "); got != want {
			t.Errorf("%s: %q", name, got)
		}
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

func TestRemovalThatNoRefreshCouldCheckHasAnUpdate(t *testing.T) {
	state := access.RemovalState{Logins: list("amy"), FailOn: access.FailOnNever}
	for _, unchecked := range []bool{false, true} {
		state.Memory.Unresolved.Unchecked = unchecked
		if state.Watched("Audit").MayRunJob() != unchecked {
			t.Errorf("Unchecked is %t, and the update does not follow it", unchecked)
		}
	}
}

func TestChangesOfARemovalTellMembersFromOthers(t *testing.T) {
	snapshot := people{"amy": "User, Audit", "bob": "User", "cy": "Audit"}.snapshot()
	removal := access.Removal{Group: "Audit", Logins: list("amy", "bob", "cy"), AllowInactive: true}.WithReport(snapshot.Users)
	effects := func(snapshot access.Snapshot) (each []access.Effect) {
		for _, change := range removal.Preview(snapshot, access.NewStatements(access.Limit{}), access.Planning{}).Changes {
			each = append(each, change.Effect)
		}
		return each
	}
	if got := effects(snapshot); !slices.Equal(got, []access.Effect{access.RemovesMember, access.NotAMember, access.WaitsForReactivation}) {
		t.Errorf("the effects are %v", got)
	}
	if got := effects(access.Snapshot{}); !slices.Equal(got, slices.Repeat([]access.Effect{access.IfAMember}, 3)) {
		t.Errorf("without a read, the effects are %v", got)
	}
}
