package access_test

import (
	"reflect"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
)

func plain(target, logins string) *access.Assignment {
	return &access.Assignment{Target: targetNamed(target), Logins: split(logins)}
}

func exclusive(target, logins string) *access.Assignment {
	return &access.Assignment{Target: targetNamed(target), Exclusive: true, Logins: split(logins)}
}

func change(prior, planned *access.Assignment) access.AssignmentChange {
	return access.AssignmentChange{Prior: prior, Planned: planned}
}

func TestStepsOfAMembershipOrAssignment(t *testing.T) {
	checkRows(t, []row{{
		name: "a listed login that lacks the group is added, as EPM spells it",
		rule: change(nil, plain("Audit", "AMY, bob")),
		epm:  people{"amy": "User", "bob": "User, Audit", "cy": "User, Audit"},
		want: list("give Audit to amy"),
	}, {
		name: "a dropped login is removed, and an unlisted member stays",
		rule: change(plain("Audit", "amy, bob"), plain("Audit", "amy")),
		epm:  people{"amy": "User, Audit", "bob": "User, Audit", "cy": "User, Audit"},
		want: list("take Audit from bob"),
	}, {
		name: "an exclusive list removes whoever is not listed",
		rule: change(nil, exclusive("Audit", "amy")),
		epm:  people{"amy": "User, Audit", "cy": "User, Audit"},
		want: list("take Audit from cy"),
	}, {
		name: "a destroy removes only the listed logins",
		rule: change(plain("Audit", "amy"), nil),
		epm:  people{"amy": "User, Audit", "cy": "User, Audit"},
		want: list("take Audit from amy"),
	}, {
		name: "another group_name moves the logins",
		rule: change(plain("Audit", "amy"), plain("Budget", "amy")),
		epm:  people{"amy": "User, Audit"},
		want: list("give Budget to amy", "take Audit from amy"),
	}, {
		name:       "a login stays in the old group until it is in the new one",
		rule:       change(plain("Audit", "amy, bob"), plain("Budget", "amy, bob")),
		epm:        people{"amy": "User, Audit", "bob": "User, Audit, Budget"},
		gainsTried: true,
		want:       list("give Budget to amy", "take Audit from amy, held back by a failed gain", "take Audit from bob"),
	}, {
		name:       "whoever looks like a login that EPM refused loses nothing",
		rule:       change(nil, exclusive("Audit", "carolynn, e1042")),
		epm:        people{"carolyn": "User, Audit", "e1041": "User, Audit"},
		gainsTried: true,
		want:       list("give Audit to carolynn", "give Audit to e1042", "take Audit from carolyn, held back as a look-alike", "take Audit from e1041"),
	}, {
		name: "a group that was renamed by hand is followed by its identity",
		rule: change(&access.Assignment{Target: access.Group("Missing"), Logins: list("amy", "bob"), Memory: access.AssignmentMemory{GroupIdentity: "id-Audit"}}, plain("Audit", "amy")),
		epm:  people{"amy": "User, Audit", "bob": "User, Audit"},
		want: list("take Audit from bob"),
	}, {
		name: "in state that has no identity, the new group_name is taken for the new name",
		rule: change(plain("Missing", "amy, bob"), plain("Audit", "amy")),
		epm:  people{"amy": "User, Audit", "bob": "User, Audit"},
		want: list("take Audit from bob"),
	}, {
		name: "an exclusive list leaves its old group as it is",
		rule: change(exclusive("Audit", "amy"), exclusive("Budget", "amy")),
		epm:  people{"amy": "User, Audit"},
		want: list("give Budget to amy"),
	}, {
		name: "a role that a group gives counts as held, and is never unassigned",
		rule: change(nil, exclusive("Viewer", "amy")),
		epm:  people{"amy": "Staff, Viewer via Staff", "bob": "Staff, Viewer via Staff"},
	}, {
		name: "EPM cannot remove a member who has no predefined role",
		rule: change(nil, exclusive("Audit", "")),
		epm:  people{"amy": "Audit"},
		want: list("take Audit from amy, out of reach without a predefined role"),
	}, {
		name: "nobody is added to a group that does not exist",
		rule: change(nil, plain("Missing", "amy")),
		epm:  people{"amy": "User"},
		want: list("give Missing to amy, out of reach without the group"),
	}, {
		name: "the provider's own user keeps its role",
		rule: change(nil, exclusive(admin, "amy")),
		epm:  people{"amy": admin, "bob": admin},
		want: list("take Service Administrator from bob", "take Service Administrator from self, held back by the lock-out guard"),
	}, {
		name: "the last administrators all keep the role",
		rule: change(plain(admin, "amy, bob"), nil),
		epm:  people{"self": "Viewer", "amy": admin, "bob": admin},
		want: list("take Service Administrator from amy, held back by the lock-out guard", "take Service Administrator from bob, held back by the lock-out guard"),
	}})
}

func TestDroppedLoginStaysIfAnotherResourceListsIt(t *testing.T) {
	others := access.NewStatements(access.Limit{})
	others.NoteAssignment(change(nil, plain("Audit", "AMY")), access.Planning{})
	snapshot := people{"amy": "User, Audit", "bob": "User, Audit"}.snapshot()
	decision := access.DecideAndSpendLimit(change(plain("Audit", "amy, bob"), nil), snapshot, others, access.Progress{})
	wantSteps(t, decision.Steps, "take Audit from amy, held back for another resource", "take Audit from bob")
}

// EPM refuses every step in these rows, and stays as it was.
func TestStateAfterAnAssignment(t *testing.T) {
	epm := people{"amy": "User, Audit", "bob": "User, Audit", "cy": "User", "dee": "Audit"}
	for _, r := range []struct {
		name   string
		change access.AssignmentChange
		want   *access.Assignment
		failed bool
	}{
		{"with nothing to do, the plan is saved", change(nil, plain("Audit", "amy")), plain("Audit", "amy"), false},
		{"a failed create saves whom it has", change(nil, plain("Audit", "amy, cy")), plain("Audit", "amy"), true},
		{"unless it is exclusive", change(nil, exclusive("Audit", "amy, bob, cy")), nil, true},
		{"a login that was not added is planned again", change(plain("Audit", "amy"), plain("Audit", "amy, cy")), plain("Audit", "amy"), true},
		{"a login that was not removed stays listed", change(plain("Audit", "amy, bob"), plain("Audit", "amy")), plain("Audit", "amy, bob"), true},
		{"an unfinished move keeps the old group", change(plain("Audit", "amy"), plain("Budget", "amy")), plain("Audit", "amy"), true},
		{"an exclusive list takes in whoever stayed", change(exclusive("Audit", "amy"), exclusive("Audit", "amy")), exclusive("Audit", "amy, bob"), true},
		{"a member whom EPM cannot remove fails nothing", change(plain("Audit", "dee"), plain("Audit", "")), plain("Audit", ""), false},
	} {
		snapshot := epm.snapshot()
		state, failed := r.change.StateAfter(snapshot, refuseEverything(r.change, snapshot), time.Now())
		if state != nil {
			state.Memory = access.AssignmentMemory{}
		}
		if !reflect.DeepEqual(state, r.want) || failed != r.failed {
			t.Errorf("%s: state = %+v, failed = %t", r.name, state, failed)
		}
	}
}

func refuseEverything(rule access.Rule, snapshot access.Snapshot) access.Outcomes {
	steps := access.DecideAndSpendLimit(rule, snapshot, access.NewStatements(access.Limit{}), access.Progress{GainsTried: true, First: snapshot}).Steps
	var sent access.Outcomes
	for _, step := range steps.With(access.NoObstacle) {
		sent = append(sent, access.Sent(step, access.RecordFailed, "No."))
	}
	return access.Conclude(sent, steps, snapshot)
}
