package access_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

func logins(names ...string) ident.Set { return ident.NewSet(names) }

func list(names ...string) []string { return append([]string{}, names...) }

func TestStepsOfARemoval(t *testing.T) {
	applied := access.RemovalState{Logins: list("amy"), Membership: access.Membership{Remaining: list()}}
	checkRows(t, []row{{
		name: "a create sends every listed login, member or not",
		rule: access.Removal{Group: "audit", Logins: list("amy", "ghost")},
		epm:  people{"amy": "User, Audit", "bob": "User, Audit"},
		want: list("take Audit from amy", "take Audit from ghost"),
	}, {
		name: "a later job sends only the new logins",
		rule: access.Removal{Group: "Audit", Logins: list("amy", "bob"), Prior: applied},
		epm:  people{"amy": "User", "bob": "User, Audit"},
		want: list("take Audit from bob"),
	}, {
		name: "a login that was added back since the plan goes along",
		rule: access.Removal{Group: "Audit", Logins: list("amy", "bob"), Prior: applied},
		epm:  people{"amy": "User, Audit", "bob": "User, Audit"},
		want: list("take Audit from amy", "take Audit from bob"),
	}, {
		name: "the lock-out guard keeps a group that gives the provider's own user a role",
		rule: access.Removal{Group: "Audit", Logins: list("self")},
		epm:  people{"self": "Viewer, Audit, Access Control - Manage via Audit"},
		want: list("take Audit from self, held back by the lock-out guard"),
	}})
}

func TestToSend(t *testing.T) {
	readable := func(remaining ...string) access.Membership { return access.Membership{Remaining: list(remaining...)} }
	oneOfTwo := access.Job{Processed: 1, Succeeded: 1}
	bFailed := access.Job{Processed: 2, Succeeded: 1, FailedRecords: []access.Record{{Login: "b"}}}
	for name, c := range map[string]struct {
		state        access.RemovalState
		listed, want []string
	}{
		"create sends all, once each":   {access.RemovalState{}, list("a", " A ", "b"), list("a", "b")},
		"case and order send nothing":   {access.RemovalState{Logins: list("a", "b"), Membership: readable()}, list("B", "A"), nil},
		"added and remaining":           {access.RemovalState{Logins: list("a", "b"), Membership: readable("b")}, list("a", "B", "c"), list("B", "c")},
		"remaining but dropped":         {access.RemovalState{Logins: list("a", "b"), Membership: readable("b")}, list("a"), nil},
		"failed and known not a member": {access.RemovalState{Logins: list("a", "b"), Job: bFailed, Membership: readable()}, list("a", "b", "c"), list("c")},
		"unread: failed alone":          {access.RemovalState{Logins: list("a", "b"), Job: bFailed}, list("a", "b"), nil},
		"unread: failed go along":       {access.RemovalState{Logins: list("a", "b"), Job: bFailed}, list("a", "b", "c"), list("b", "c")},
		"unread: failed but dropped":    {access.RemovalState{Logins: list("a", "b"), Job: bFailed}, list("a", "c"), list("c")},
		"unread: failed but not named":  {access.RemovalState{Logins: list("a", "b"), Job: access.Job{Processed: 2, Succeeded: 1}}, list("a", "b", "c"), list("a", "b", "c")},
		"unread: passed over alone":     {access.RemovalState{Logins: list("a", "b"), Job: oneOfTwo, Memory: access.RemovalMemory{Unaccounted: list("a", "b")}}, list("a", "b"), nil},
		"unread: passed over go first":  {access.RemovalState{Logins: list("a", "b"), Job: oneOfTwo, Memory: access.RemovalMemory{Unaccounted: list("a", "b", "x")}}, list("a", "B", "c"), list("B", "c", "a")},
		"unread: a failed apply":        {access.RemovalState{Logins: list("a", "b"), Memory: access.RemovalMemory{Unfinished: list("a", "dropped")}}, list("a", "b"), list("a")},
	} {
		if got := c.state.ToSend(logins(c.listed...), access.FailOnNever); !slices.Equal(got, c.want) {
			t.Errorf("%s: sends %q, want %q", name, got, c.want)
		}
	}
}

func TestWhatFailsAnApply(t *testing.T) {
	failed := access.Job{Failed: 1, FailedRecords: []access.Record{{Login: "a", Reason: "No."}}}
	succeeded := access.Job{Succeeded: 1}
	for name, c := range map[string]struct {
		job                  access.Job
		remaining            []string
		byDefault, onRecords bool
	}{
		"all is well":                     {succeeded, list(), false, false},
		"all is well, unchecked":          {succeeded, nil, false, false},
		"a member, whatever the job said": {succeeded, list("a"), true, true},
		"a member whose record failed":    {failed, list("a"), true, true},
		"a failed record, unchecked":      {failed, nil, true, true},
		"a failed record of a non-member": {failed, list(), false, true},
		"an unnamed failure":              {access.Job{Failed: 1}, list(), false, true},
		"an unnamed failure, unchecked":   {access.Job{Failed: 1}, nil, true, true},
		"a record passed over, unchecked": {access.Job{}, nil, true, true},
	} {
		v := access.JobResult{Sent: logins("a"), Job: c.job, Membership: access.Membership{Remaining: c.remaining}}.Verdict()
		if v.Fails(access.FailOnRemainingMembers) != c.byDefault || v.Fails(access.FailOnFailedRecords) != c.onRecords || v.Fails(access.FailOnNever) {
			t.Errorf("%s: verdict = %+v", name, v)
		}
	}
}

func TestNestedGroupsWithACycleAndADiamond(t *testing.T) {
	top := &directory.Group{Name: "Top", Members: list("direct", "both"), Groups: list("Right", "left")}
	groups := directory.New(top,
		&directory.Group{Name: "Left", Members: list("BOTH"), Groups: list("Bottom")},
		&directory.Group{Name: "Right", Members: list("deep"), Groups: list("Bottom")},
		&directory.Group{Name: "Bottom", Members: list("Deep"), Groups: list("Top", "Bottom")},
		&directory.Group{Name: "Outer", Members: list("outside"), Groups: list("Top")},
	)
	got := access.Removal{Group: "top", Logins: list("Direct", "Both", "DEEP", "outside")}.MembershipIn(groups)
	want := map[string][]string{"Both": {"Left"}, "DEEP": {"Bottom", "Right"}}
	if !slices.Equal(got.Remaining, list("Direct", "Both")) || !maps.EqualFunc(got.Inherited, want, slices.Equal) {
		t.Errorf("membership = %+v", got)
	}
	if got, _ := groups.EffectiveMembers(top, nil); !slices.Equal(got, list("direct", "both", "Deep")) {
		t.Errorf("effective members = %q", got)
	}
	top.Groups = append(top.Groups, "Not Listed")
	if got := (access.Removal{Group: "top", Logins: list("Both")}).MembershipIn(groups); got.Inherited != nil || len(got.Remaining) != 1 {
		t.Errorf("with a nested group that is not listed: %+v", got)
	}
}

func TestSlipsAreMatchedToMembers(t *testing.T) {
	group := &directory.Group{Members: list("jdoe", "al@example.com", "margaret.lee@example.com", "listed")}
	for login, want := range map[string]string{
		"jdoee":                    "jdoe",
		"JODE":                     "jdoe",
		"jdoe@example.com":         "jdoe",
		"margaret.lee":             "margaret.lee@example.com",
		"margret.le@example.com":   "margaret.lee@example.com",
		"margaret.lee@example.con": "margaret.lee@example.com",
		"ed@example.com":           "",
		"jlee":                     "",
		"listedd":                  "",
	} {
		if got := strings.Join(access.Removal{Logins: list(login, "listed")}.PreviewJob(directory.New(), group, logins(login), nil).Meant[login], " "); got != want {
			t.Errorf("%q: meant %q, want %q", login, got, want)
		}
	}
}

func TestPreviewSortsLoginsByWhatEPMWillDo(t *testing.T) {
	snapshot := people{"amy": "User, Audit", "hugo": "Audit", "bob": "User", "ida": "Budget"}.snapshot()
	removal := access.Removal{Logins: list("amy", "hugo", "bob", "ida", "ghost")}
	preview := func(r access.Removal) string {
		p := r.PreviewJob(snapshot.Groups, snapshot.Groups.Group("Audit"), logins(r.Logins...), nil)
		return fmt.Sprint(p.Members, p.MayBeRefused, p.KnownNonMembers, p.Unknown, p.Empties)
	}
	if got := preview(removal.WithReport(snapshot.Users)); got != "[amy] [hugo] [bob ida] [ghost] false" {
		t.Errorf("with the report: %s", got)
	}
	if got := preview(removal); got != "[amy hugo] [] [ida] [bob ghost] true" {
		t.Errorf("without the report: %s", got)
	}
}

func TestTypoIsFoundWhereverItStandsButARealLoginIsSeldomOne(t *testing.T) {
	group := &directory.Group{Members: list("jsmith2", "sam.khan", "margaret.lee", "e1042")}
	known := []*directory.User{{Login: "jsmith"}, {Login: "sam.chen"}, {Login: "e1041"}}
	var others []string
	for i := range 30 {
		others = append(others, fmt.Sprint("someone.else.", i))
	}
	for _, r := range []struct {
		login       string
		first, last string
	}{
		{"margret.le", "margaret.lee", "margaret.lee"},
		{"e1043", "e1042", ""},
		{"jsmith", "jsmith2", "jsmith2"},
		{"sam.chen", "", ""},
		{"e1041", "", ""},
	} {
		meant := func(listed []string) string {
			removal := access.Removal{Logins: listed}.WithReport(directory.NewUsers(known...))
			return strings.Join(removal.PreviewJob(directory.New(), group, logins(listed...), nil).Meant[r.login], " ")
		}
		if first, last := meant(slices.Concat(list(r.login), others)), meant(slices.Concat(others, list(r.login))); first != r.first || last != r.last {
			t.Errorf("%s: meant %q at the start, and %q at the end", r.login, first, last)
		}
	}
}

func TestSearchForTyposCountsWhatItLeavesOut(t *testing.T) {
	group := &directory.Group{}
	for i := range 9999 {
		group.Members = append(group.Members, fmt.Sprint("a.member.of.the.group.", i))
	}
	var listed []string
	for i := range 130 {
		listed = append(listed, fmt.Sprint("ghost", i))
	}
	if got := (access.Removal{Logins: listed}).PreviewJob(directory.New(), group, logins(listed...), nil).Unsearched; got != 30 {
		t.Errorf("%d logins were left out", got)
	}
}

func TestGroupIsLeftEmptyOnlyWithoutNestedGroups(t *testing.T) {
	for want, groups := range map[bool][]*directory.Group{
		true:  {{Members: list("A")}},
		false: {{}, {Members: list("a", "b")}, {Members: list("a"), Groups: list("Child")}},
	} {
		for _, group := range groups {
			if got := (access.Removal{}).PreviewJob(directory.New(), group, logins("a"), nil).Empties; got != want {
				t.Errorf("%+v: empties = %t", group, got)
			}
		}
	}
}

func TestRemovalKeepsAKnownMemberOnceGroupsCannotBeRead(t *testing.T) {
	state := access.RemovalState{Logins: list("amy", "bob")}.Watched("Audit").Refreshed(people{"amy": "User, Audit"}.snapshot().Groups)
	state = state.Watched("Audit").Refreshed(nil).Watched("Audit").Refreshed(nil)
	if got := (access.Removal{Logins: state.Logins, FailOn: access.FailOnNever, Prior: state}).ToSend(); !slices.Equal(got, list("amy")) {
		t.Errorf("to send = %q", got)
	}
}

func TestWholeListIsSentAgainWhileMembersCannotBeRead(t *testing.T) {
	state := access.RemovalState{Logins: list("amy", "bob")}.Watched("Audit").Refreshed(people{"amy": "User, Audit"}.snapshot().Groups)
	state = state.Watched("Audit").Refreshed(nil)
	removal := access.Removal{Group: "Audit", Logins: state.Logins, FailOn: access.FailOnUnknownLogins, Prior: state}
	if got := removal.ToSend(); !slices.Equal(got, list("amy", "bob")) {
		t.Fatalf("to send = %q", got)
	}
	for login, fails := range map[string]bool{"amy": true, "bob": false} {
		job := access.Job{Processed: 2, Succeeded: 1, Failed: 1, FailedRecords: []access.Record{{Login: login}}}
		if _, failed := removal.StateAfter(removal.Judged(access.JobResult{Sent: logins("amy", "bob"), Job: job}, access.Snapshot{})); failed != fails {
			t.Errorf("a failed record of %s: failed = %t", login, failed)
		}
	}
}

func TestMemberWhoHadARoleBeforeTheJobDoesNotWait(t *testing.T) {
	before := people{"amy": "User, Audit"}.snapshot()
	removal := access.Removal{Group: "Audit", Logins: list("amy"), FailOn: access.FailOnUnknownLogins, AllowInactive: true}
	job := access.JobResult{
		Sent:       logins("amy"),
		Job:        access.Job{Processed: 1, Failed: 1, FailedRecords: []access.Record{{Login: "amy"}}},
		Membership: access.Membership{Remaining: list("amy")},
	}
	judged := removal.WithReport(people{"amy": "Audit"}.snapshot().Users).Judged(job, before)
	if _, failed := removal.StateAfter(judged); !failed || len(judged.Waiting) > 0 {
		t.Errorf("one report was believed: %+v", judged)
	}
}
