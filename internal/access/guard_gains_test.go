package access_test

import (
	"testing"

	"terraform-provider-epm/internal/access"
)

func TestOnlyARelatedFailureHoldsBackALoss(t *testing.T) {
	const heldBack = ", held back by a failed gain"
	snapshot := people{"amy": "Power User, User, Audit, Ad Hoc, Viewer via Audit"}.snapshot()
	for _, r := range []struct {
		gain                      string
		reply                     access.Reply
		keepsGroups, keepsTheRole string
	}{
		{admin, access.RecordFailed, heldBack, heldBack},
		{"Budget", access.RecordFailed, heldBack, ""},
		{"Drill Through", access.CallRejected, heldBack, ""},
		{"Drill Through", access.RecordFailed, "", ""},
		{"Drill Through", access.Accepted, "", ""},
		{"Viewer", access.CallFailed, heldBack, ""},
		{"Viewer", access.RecordFailed, "", ""},
	} {
		sent := access.Outcomes{access.Sent(access.Give("amy", targetNamed(r.gain)), r.reply, "")}
		progress := access.Progress{GainsTried: true, First: snapshot, Sent: sent}
		decision := access.DecideAndSpendLimit(create(roster(people{"amy": "User, " + r.gain})), snapshot, nobodyElse(), progress)
		wantSteps(t, decision.Steps, "give "+r.gain+" to amy",
			"take Audit from amy"+r.keepsGroups, "take Ad Hoc from amy"+r.keepsGroups, "take Power User from amy"+r.keepsTheRole)
	}
}

func TestWhomAnUnknownLoginHoldsBack(t *testing.T) {
	const held = ", held back as a renamed account"
	dropsAmy := func(prior access.Roster, listed people) access.RosterChange {
		return access.RosterChange{Prior: prior, Planned: roster(listed)}
	}
	unsettled := access.Roster{Users: people{"amy": "User, Audit"}.users(), Memory: access.RosterMemory{Unseen: []access.UnseenAccess{{Login: "zed"}}}}
	gains := []string{"give User to zed", "give Audit to zed"}
	loses := append(list("take Audit from amy", "take User from amy after the groups"), gains...)
	keeps := append(list("take Audit from amy"+held, "take User from amy"+held), gains...)
	zed := people{"zed": "User, Audit"}
	rows := []row{
		{name: "the only dropped person with that access", rule: dropsAmy(roster(people{"amy": "User, Audit"}), zed), want: keeps},
		{name: "not a dropped person, if the login is unsettled", rule: dropsAmy(unsettled, zed), want: loses},
		{name: "an unlisted person, even then", want: keeps, rule: access.RosterChange{
			Prior:   access.Roster{Users: people{}.users(), Memory: access.RosterMemory{Unseen: []access.UnseenAccess{{Login: "zed"}}}},
			Planned: exclusiveRoster(people{"zed": "User, Audit"}),
		}},
		{name: "never a leaver's row", rule: create(roster(people{"zed": "User, Audit", "amy": ""})), want: loses},
		{
			name: "neither of two who match",
			rule: dropsAmy(roster(people{"amy": "User, Audit", "bob": "User, Audit"}), zed),
			want: append(list("take Audit from bob", "take User from bob after the groups"), loses...),
		},
	}
	for i := range rows {
		rows[i].gainsTried = true
		rows[i].epm = people{"amy": "User, Audit"}
	}
	rows[len(rows)-1].epm["bob"] = "User, Audit"
	checkRows(t, rows)
}

func TestLockOutLeavesOnlyTheProtectedRoleOfAPlainAssignment(t *testing.T) {
	prior := plain(admin, "amy")
	prior.Memory.Unseen = []access.UnseenAccess{{Login: "amy", Name: "Drill Through"}}
	checkRows(t, []row{{
		name: "an earlier grant still goes",
		rule: change(prior, nil),
		epm:  people{"self": "Viewer", "amy": admin + ", Drill Through"},
		want: list("take Service Administrator from amy, held back by the lock-out guard", "take Drill Through from amy"),
	}})
}
