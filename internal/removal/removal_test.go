package removal_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"terraform-provider-epm/internal/removal"
)

func logins(names ...string) removal.Logins { return removal.NewLogins(names) }

func list(names ...string) []string { return append([]string{}, names...) }

func TestToSend(t *testing.T) {
	readable := func(remaining ...string) removal.Membership { return removal.Membership{Remaining: list(remaining...)} }
	bFailed := removal.Job{Processed: 2, Succeeded: 1, FailedRecords: []removal.Record{{Login: "b"}}}
	for name, c := range map[string]struct {
		state        removal.State
		listed, want []string
	}{
		"create sends all, once each":   {removal.State{}, list("a", " A ", "b"), list("a", "b")},
		"case and order send nothing":   {removal.State{Logins: list("a", "b"), Membership: readable()}, list("B", "A"), nil},
		"added and remaining":           {removal.State{Logins: list("a", "b"), Membership: readable("b")}, list("a", "B", "c"), list("B", "c")},
		"remaining but dropped":         {removal.State{Logins: list("a", "b"), Membership: readable("b")}, list("a"), nil},
		"failed and known not a member": {removal.State{Logins: list("a", "b"), Job: bFailed, Membership: readable()}, list("a", "b", "c"), list("c")},
		"unread: failed alone":          {removal.State{Logins: list("a", "b"), Job: bFailed}, list("a", "b"), nil},
		"unread: failed go along":       {removal.State{Logins: list("a", "b"), Job: bFailed}, list("a", "b", "c"), list("b", "c")},
		"unread: failed but dropped":    {removal.State{Logins: list("a", "b"), Job: bFailed}, list("a", "c"), list("c")},
		"unread: failed but not named":  {removal.State{Logins: list("a", "b"), Job: removal.Job{Processed: 2, Succeeded: 1}}, list("a", "b", "c"), list("a", "b", "c")},
		"unread: a failed apply":        {removal.State{Logins: list("a", "b"), Unfinished: list("a", "dropped")}, list("a", "b"), list("a")},
	} {
		if got := c.state.ToSend(logins(c.listed...)); !slices.Equal(got, c.want) {
			t.Errorf("%s: sends %q, want %q", name, got, c.want)
		}
	}
}

func TestWhatFailsAnApply(t *testing.T) {
	failed := removal.Job{Failed: 1, FailedRecords: []removal.Record{{Login: "a", Reason: "No."}}}
	succeeded := removal.Job{Succeeded: 1}
	for name, c := range map[string]struct {
		job                  removal.Job
		remaining            []string
		byDefault, onRecords bool
	}{
		"all is well":                     {succeeded, list(), false, false},
		"all is well, unchecked":          {succeeded, nil, false, false},
		"a member, whatever the job said": {succeeded, list("a"), true, true},
		"a member whose record failed":    {failed, list("a"), true, true},
		"a failed record, unchecked":      {failed, nil, true, true},
		"a failed record of a non-member": {failed, list(), false, true},
		"an unnamed failure":              {removal.Job{Failed: 1}, list(), false, true},
		"an unnamed failure, unchecked":   {removal.Job{Failed: 1}, nil, true, true},
		"a record passed over, unchecked": {removal.Job{}, nil, true, true},
	} {
		v := removal.Outcome{Sent: logins("a"), Job: c.job, Membership: removal.Membership{Remaining: c.remaining}}.Verdict()
		if v.Fails(removal.FailOnRemainingMembers) != c.byDefault || v.Fails(removal.FailOnFailedRecords) != c.onRecords || v.Fails(removal.FailOnNever) {
			t.Errorf("%s: verdict = %+v", name, v)
		}
	}
}

func TestNestedGroupsWithACycleAndADiamond(t *testing.T) {
	top := &removal.Group{Name: "Top", Members: list("direct", "both"), Groups: list("Right", "left", "Gone")}
	directory := removal.NewDirectory(top,
		&removal.Group{Name: "Left", Members: list("BOTH"), Groups: list("Bottom")},
		&removal.Group{Name: "Right", Members: list("deep"), Groups: list("Bottom")},
		&removal.Group{Name: "Bottom", Members: list("Deep"), Groups: list("Top", "Bottom")},
		&removal.Group{Name: "Outer", Members: list("outside"), Groups: list("Top")},
	)
	got := directory.Membership("top", logins("Direct", "Both", "DEEP", "outside"))
	want := map[string][]string{"Both": {"Left"}, "DEEP": {"Bottom", "Right"}}
	if !slices.Equal(got.Remaining, list("Direct", "Both")) || !maps.EqualFunc(got.Inherited, want, slices.Equal) {
		t.Errorf("membership = %+v", got)
	}
	if got := directory.EffectiveMembers(top); !slices.Equal(got, list("direct", "both", "Deep")) {
		t.Errorf("effective members = %q", got)
	}
}

func TestSlipsAreMatchedToMembers(t *testing.T) {
	group := &removal.Group{Members: list("jdoe", "al@example.com", "margaret.lee@example.com", "listed")}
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
		if got := removal.NewDirectory().Preview(group, logins(login, "listed"), logins(login)).Meant[login]; got != want {
			t.Errorf("%q: meant %q, want %q", login, got, want)
		}
	}
}

func TestSlipsAreWorkedOutOnlyForTheLoginsShown(t *testing.T) {
	group := &removal.Group{}
	var typed []string
	for i := range 50 {
		group.Members, typed = append(group.Members, fmt.Sprint("user", i)), append(typed, fmt.Sprint("usr", i))
	}
	if p := removal.NewDirectory().Preview(group, logins(typed...), logins(typed...)); len(p.Meant) != removal.MaxShown || len(p.NonMembers) != 50 {
		t.Errorf("%d suggestions for %d non-members", len(p.Meant), len(p.NonMembers))
	}
}

func TestGroupIsLeftEmptyOnlyWithoutNestedGroups(t *testing.T) {
	for want, groups := range map[bool][]*removal.Group{
		true:  {{Members: list("A")}},
		false: {{}, {Members: list("a", "b")}, {Members: list("a"), Groups: list("Child")}},
	} {
		for _, group := range groups {
			if got := removal.NewDirectory().Preview(group, logins("a"), logins("a")).Empties; got != want {
				t.Errorf("%+v: empties = %t", group, got)
			}
		}
	}
}
