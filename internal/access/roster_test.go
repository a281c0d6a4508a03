package access_test

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

func (p people) users() map[string]access.Access {
	users := map[string]access.Access{}
	for login, names := range p {
		var held access.Access
		for _, name := range split(names) {
			if targetNamed(name).IsRole {
				held.Roles = append(held.Roles, name)
			} else {
				held.Groups = append(held.Groups, name)
			}
		}
		users[login] = held
	}
	return users
}

func roster(listed people) access.Roster { return access.Roster{Users: listed.users()} }

func exclusiveRoster(listed people) access.Roster {
	listed["self"] = admin
	return access.Roster{Users: listed.users(), Exclusive: true}
}

func create(planned access.Roster) access.RosterChange { return access.RosterChange{Planned: planned} }

func TestStepsOfARoster(t *testing.T) {
	withUnmanaged := exclusiveRoster(people{"amy": "User"})
	withUnmanaged.Unmanaged = access.Unmanaged{Users: logins("BOB"), Groups: logins("audit"), Roles: logins("drill through")}
	onlyRefreshAdded := access.Roster{Users: people{"bob": "User"}.users(), Exclusive: true, Memory: access.RosterMemory{AddedByRefresh: list("bob")}}
	checkRows(t, []row{{
		name: "a joiner gets the role and the groups",
		rule: create(roster(people{"amy": "User, Audit"})),
		want: list("give User to amy", "give Audit to amy"),
	}, {
		name: "a mover gets what is listed and loses the rest, and others are left alone",
		rule: create(roster(people{"AMY": "user, Budget"})),
		epm:  people{"amy": "User, Audit, Drill Through", "bob": "User, Audit"},
		want: list("give Budget to amy", "take Audit from amy", "take Drill Through from amy"),
	}, {
		name: "a leaver's last predefined role waits for the groups, and a granular role does not",
		rule: create(roster(people{"amy": ""})),
		epm:  people{"amy": "User, Audit, Drill Through"},
		want: list("take Audit from amy", "take Drill Through from amy", "take User from amy after the groups"),
	}, {
		name: "a person who is dropped loses everything",
		rule: access.RosterChange{Prior: roster(people{"amy": "User"}), Planned: roster(people{})},
		epm:  people{"amy": "User, Viewer"},
		want: list("take User from amy", "take Viewer from amy"),
	}, {
		name: "under exclusive, nobody else has anything",
		rule: create(exclusiveRoster(people{})),
		epm:  people{"amy": "Viewer"},
		want: list("take Viewer from amy"),
	}, {
		name: "people whom only refresh added keep their access once exclusive is off",
		rule: access.RosterChange{Prior: onlyRefreshAdded, Planned: roster(people{})},
		epm:  people{"bob": "User"},
	}, {
		name: "nothing is taken for unmanaged people and names",
		rule: create(withUnmanaged),
		epm:  people{"amy": "User, Audit, Drill Through", "bob": "User, Budget"},
	}, {
		name: "a role that a group gives counts as held, and is never unassigned",
		rule: create(roster(people{"amy": "Viewer", "bob": ""})),
		epm:  people{"amy": "Staff, Viewer via Staff", "bob": "Staff, Viewer via Staff"},
	}, {
		name: "a role that would go with its group is given directly",
		rule: create(roster(people{"amy": "User, Drill Through"})),
		epm:  people{"amy": "User, Audit, Drill Through via Audit"},
		want: list("give Drill Through to amy", "take Audit from amy"),
	}, {
		name: "a rehire's old groups go once the role is back, and a past leaver's cannot go",
		rule: create(roster(people{"amy": "User", "bob": ""})),
		epm:  people{"amy": "Audit", "bob": "Audit"},
		want: list("give User to amy", "take Audit from amy after the role", "take Audit from bob, out of reach without a predefined role"),
	}, {
		name:       "a promotion that failed takes nothing",
		rule:       create(roster(people{"amy": "Power User"})),
		epm:        people{"amy": "User, Audit"},
		gainsTried: true,
		want:       list("give Power User to amy", "take User from amy, held back by a failed gain", "take Audit from amy, held back by a failed gain"),
	}, {
		name: "a plan may replace the last administrator",
		rule: create(roster(people{"amy": "", "bob": admin})),
		epm:  people{"self": "Viewer", "amy": admin},
		want: list("give Service Administrator to bob", "take Service Administrator from amy"),
	}, {
		name:       "an apply keeps the last administrator until the new one shows",
		rule:       create(roster(people{"amy": "", "bob": admin})),
		epm:        people{"self": "Viewer", "amy": admin},
		gainsTried: true,
		want:       list("give Service Administrator to bob", "take Service Administrator from amy, held back by the lock-out guard"),
	}})
}

func TestOldGroupsOfARehireGoEvenIfAnotherGainFailed(t *testing.T) {
	progress := access.Progress{GainsTried: true, First: people{"amy": "Audit"}.snapshot()}
	decision := access.DecideAndSpendLimit(create(roster(people{"amy": "User, Budget"})), people{"amy": "User, Audit"}.snapshot(), access.NewStatements(access.Limit{}), progress)
	wantSteps(t, decision.Steps, "give Budget to amy", "take Audit from amy")
}

func TestRefreshOfARoster(t *testing.T) {
	state := exclusiveRoster(people{"AMY": "Budget, user, Audit", "bob": "Viewer", "cy": "", "gone": "User"})
	state.Memory.AddedByRefresh = list("gone")
	state.Unmanaged.Users = ident.NewSet(list("robot"))
	epm := people{"amy": "User, Audit, Viewer", "bob": "Staff, Viewer via Staff", "cy": "Audit", "dee": "User", "robot": "User"}
	got := state.Refreshed(epm.snapshot(), time.Now())
	want := people{"self": admin, "AMY": "Audit, user, Viewer", "bob": "Viewer", "cy": "", "dee": "User"}.users()
	if !reflect.DeepEqual(got.Users, want) || !reflect.DeepEqual(got.Memory.AddedByRefresh, list("dee")) {
		t.Errorf("refreshed = %+v", got)
	}
}

func TestStateAfterAFailedRosterKeepsDroppedPeopleWhoHoldSomething(t *testing.T) {
	change := access.RosterChange{Prior: roster(people{"amy": "User", "bob": "User"}), Planned: roster(people{"cy": "User, Audit"})}
	snapshot := people{"amy": "User", "cy": "User"}.snapshot()
	got := change.StateAfter(access.Applied{Snapshots: []access.Snapshot{snapshot}, Outcomes: refuseEverything(change, snapshot)}, true, time.Now())
	if !reflect.DeepEqual(got.Users, people{"amy": "User", "cy": "User"}.users()) || !reflect.DeepEqual(got.Memory.Stuck, list("amy")) {
		t.Errorf("state = %+v", got)
	}
}

func TestSummaryHasLaterChanges(t *testing.T) {
	planned := roster(people{"amy": "User"})
	at := time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	planned.Upcoming = access.NewUpcoming([]access.Moment{{At: at, Users: people{"amy": ""}.users()}})
	got := create(planned).Preview(people{"amy": "User"}.snapshot(), nobodyElse()).Summary
	if want := (access.Change{Step: access.Take("amy", access.AllAccess), From: at, EndsAllAccess: true}); len(got) != 1 || got[0] != want {
		t.Errorf("summary = %+v", got)
	}
}

func TestDriftIsSortedByWhatThePlanDoes(t *testing.T) {
	others := nobodyElse()
	before := roster(people{"amy": "User", "bob": "User", "cy": "User"})
	before.Memory.OwnWrites = []access.DatedStep{{Login: "CY", Name: "Audit", Give: true}}
	epm := people{"amy": "User, Audit", "bob": "User, Audit", "cy": "User, Audit"}
	others.NoteRefresh(before, roster(epm))
	drift := others.Drift(access.Steps{access.Take("amy", access.Group("Audit"))}, epm.snapshot())
	if len(drift.Undone) != 1 || drift.Undone[0].Step.Login != "amy" || len(drift.Kept) != 1 || drift.Kept[0].Step.Login != "bob" {
		t.Errorf("drift = %+v", drift)
	}
}

func TestPersonIsSettledOnlyByALossThatEPMAccepted(t *testing.T) {
	for reply, wantRemembered := range map[access.Reply]bool{
		access.Accepted: false, access.RepeatFailed: true,
		access.RecordFailed: true, access.CallRejected: true, access.CallFailed: true, access.Unaccounted: true,
	} {
		change := access.RosterChange{Prior: roster(people{"amy": "User"}), Planned: roster(people{})}
		before, after := people{"amy": "User"}.snapshot(), people{}.snapshot()
		outcomes := access.Conclude(access.Outcomes{access.Sent(access.Take("amy", access.Role("User")), reply, "")}, nil, after)
		state := change.StateAfter(access.Applied{Snapshots: []access.Snapshot{before, after}, Outcomes: outcomes}, false, time.Now())
		if slices.Contains(state.Memory.Unseen, access.UnseenAccess{Login: "amy"}) != wantRemembered || !slices.Equal(state.Memory.Dropped, list("amy")) {
			t.Errorf("reply %d: state = %+v", reply, state)
		}
	}
}

func TestDoneStepIsRememberedIfTheLastReadDoesNotShowIt(t *testing.T) {
	change := access.RosterChange{Prior: roster(people{"amy": "User, Audit"}), Planned: roster(people{"amy": "User"})}
	done := access.Outcomes{{Step: access.Take("amy", access.Group("Audit")), Status: access.Done, Reply: access.Accepted}}
	for shown, want := range map[string]int{"User": 0, "User, Audit": 1} {
		applied := access.Applied{Snapshots: []access.Snapshot{people{"amy": shown}.snapshot()}, Outcomes: done}
		if got := change.StateAfter(applied, true, time.Now()).Memory.OwnWrites; len(got) != want {
			t.Errorf("the last read shows %q: %v", shown, got)
		}
	}
}

func TestEarlierStepIsJudgedByTheLastRead(t *testing.T) {
	change := access.RosterChange{Prior: roster(people{"amy": "User, Audit"}), Planned: roster(people{"amy": "User"})}
	change.Prior.Memory.OwnWrites = []access.DatedStep{{Login: "amy", Name: "Audit"}}
	without, with := people{"amy": "User"}.snapshot(), people{"amy": "User, Audit"}.snapshot()
	if got := change.StateAfter(access.Applied{Snapshots: []access.Snapshot{without, with}}, true, time.Now()).Memory.OwnWrites; len(got) != 1 {
		t.Errorf("a read that a later one denies has ended the step: %v", got)
	}
	if got := change.StateAfter(access.Applied{Snapshots: []access.Snapshot{with, without}}, false, time.Now()).Memory.OwnWrites; len(got) != 0 {
		t.Errorf("the last read shows the step: %v", got)
	}
}

func TestOwnStepIsRememberedUntilARefreshShowsItOrAnHourHasPassed(t *testing.T) {
	sentAt := time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	state := roster(people{"amy": "User"})
	state.Memory.OwnWrites = []access.DatedStep{{Login: "amy", Name: "Audit", Give: true, At: sentAt}}
	for _, r := range []struct {
		shown string
		after time.Duration
		want  int
	}{{"User", time.Minute, 1}, {"User, Audit", time.Minute, 0}, {"User", 61 * time.Minute, 0}} {
		if got := state.Refreshed(people{"amy": r.shown}.snapshot(), sentAt.Add(r.after)).Memory.OwnWrites; len(got) != r.want {
			t.Errorf("%q after %s: %v", r.shown, r.after, got)
		}
	}
}

func TestOwnLossOfAnUnlistedPersonIsRememberedWhileTheReadShowsTheAccess(t *testing.T) {
	sentAt := time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	state := roster(people{})
	state.Memory.OwnWrites = []access.DatedStep{{Login: "amy", Name: "Audit", At: sentAt}}
	for shown, want := range map[string]int{"User, Audit": 1, "User": 0} {
		if got := state.Refreshed(people{"amy": shown}.snapshot(), sentAt.Add(time.Minute)).Memory.OwnWrites; len(got) != want {
			t.Errorf("the read shows %q: %v", shown, got)
		}
	}
}

func TestStoppedApplyEndsTheRefusalOfALoginThatEPMMayHaveAccepted(t *testing.T) {
	audit := access.Group("Audit")
	outcomes := access.Outcomes{
		access.Sent(access.Take("AMY", audit), access.Accepted, ""),
		access.Sent(access.Take("bob", audit), access.CallNotSent, ""),
		access.Sent(access.Take("cy", audit), access.RecordFailed, ""),
	}
	snapshot := people{"amy": "User", "bob": "User, Audit", "cy": "User, Audit"}.snapshot()
	want := list("bob", "cy")

	stopped := access.RosterChange{Prior: roster(people{"amy": "User"}), Planned: roster(people{})}
	stopped.Prior.Memory.Stuck = list("amy", "bob")
	applied := access.Applied{Snapshots: []access.Snapshot{snapshot}, Outcomes: outcomes, ReadFailed: true}
	if got := stopped.StateAfter(applied, true, time.Now()).Memory.Stuck; !slices.Equal(got, want) {
		t.Errorf("the roster has %q", got)
	}

	for _, prior := range []*access.Assignment{plain("Audit", "amy, bob, cy"), exclusive("Audit", "amy, bob, cy")} {
		prior.Memory.Stuck = list("amy", "bob")
		if got := change(prior, nil).StateAfterFailedRead(snapshot, outcomes, time.Now()).Memory.Stuck; !slices.Equal(got, want) {
			t.Errorf("exclusive %t: the assignment has %q", prior.Exclusive, got)
		}
	}
}
