package access_test

import (
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
)

func leavers(logins string) access.Offboarding {
	return access.Offboarding{Logins: split(logins), UnassignRoles: true}
}

func TestStepsOfAnOffboarding(t *testing.T) {
	checkRows(t, []row{{
		name: "a leaver keeps every role while a group remains",
		rule: leavers("AMY"),
		epm:  people{"amy": "User, Drill Through, Audit", "bob": "User, Audit"},
		want: list("take Audit from amy", "take Drill Through from amy after the groups", "take User from amy after the groups"),
	}, {
		name: "the roles go once the groups are gone",
		rule: leavers("amy"),
		epm:  people{"amy": "User, Drill Through"},
		want: list("take Drill Through from amy", "take User from amy"),
	}, {
		name: "without unassign_roles, only groups are taken",
		rule: access.Offboarding{Logins: list("amy")},
		epm:  people{"amy": "User, Audit"},
		want: list("take Audit from amy"),
	}, {
		name: "an IDCS group, and the role that it gives, are left alone",
		rule: leavers("amy"),
		epm:  people{"amy": "Staff, Viewer via Staff"},
	}, {
		name: "nothing is sent for a login that is unknown or has no predefined role",
		rule: leavers("amy, ghost"),
		epm:  people{"amy": "Audit"},
	}, {
		name: "the last administrator loses nothing at all",
		rule: leavers("amy"),
		epm:  people{"self": "Viewer", "amy": admin + ", Audit"},
		want: list("take Audit from amy, held back by the lock-out guard", "take Service Administrator from amy, held back by the lock-out guard"),
	}})
}

func TestWhatAnOffboardingRecords(t *testing.T) {
	step := access.Take("amy", access.Group("Audit"))
	for _, r := range []struct {
		name                 string
		reply                access.Reply
		after                string
		removed, unconfirmed int
	}{
		{"a removal that a read shows is recorded", access.Accepted, "User", 1, 0},
		{"so is one whose reply was lost", access.CallFailed, "User", 1, 0},
		{"a call that EPM turned down is not recorded", access.CallRejected, "User", 0, 0},
		{"one that no read shows yet is kept for a later read", access.Accepted, "User, Audit", 0, 1},
		{"absence proves nothing once the predefined role is gone", access.Accepted, "", 0, 1},
		{"a refused record is not recorded, even if the login has gone", access.RecordFailed, "User", 0, 0},
	} {
		snapshot := people{"amy": r.after}.snapshot()
		outcomes := access.Conclude(access.Outcomes{access.Sent(step, r.reply, "")}, leavers("amy").Steps(snapshot), snapshot)
		outcomes.RuleOutHiding(snapshot, nil)
		state := access.OffboardingState{}.Relisted(leavers("amy")).Recorded(outcomes, time.Now())
		if len(state.Removed["amy"].Access.Groups) != r.removed || len(state.Memory.OwnWrites) != r.unconfirmed {
			t.Errorf("%s: state = %+v", r.name, state)
		}
	}
}
