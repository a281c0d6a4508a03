package access_test

import (
	"testing"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

func TestResultOfARemovalFromAGroup(t *testing.T) {
	const member, nonMember, hidden = "User, Audit", "User", ""
	for _, r := range []struct {
		name          string
		reply         access.Reply
		before, after string
		want          access.StepResult
	}{
		{"a success that a read shows", access.Accepted, member, nonMember, access.ResultDone},
		{"a success that no read shows", access.Accepted, member, member, access.ResultUnconfirmed},
		{"a success needs no role report", access.Accepted, member, hidden, access.ResultDone},
		{"a success for a non-member", access.Accepted, nonMember, nonMember, access.ResultUnchanged},
		{"a failed record", access.RecordFailed, member, member, access.ResultRefused},
		{"a failed record of a non-member", access.RecordFailed, nonMember, nonMember, access.ResultRefused},
		{"a failed record of someone whom the list then hides", access.RecordFailed, member, hidden, access.ResultRefused},
		{"a refused call, while someone else removed the member", access.CallRejected, member, nonMember, access.ResultRefused},
		{"a lost reply that a read shows", access.CallFailed, member, nonMember, access.ResultDone},
		{"a lost reply for someone who may be hidden", access.CallFailed, member, hidden, access.ResultUnconfirmed},
		{"a repeat that failed for being done already", access.RepeatFailed, member, nonMember, access.ResultDone},
		{"a failed repeat for someone who may be hidden", access.RepeatFailed, member, hidden, access.ResultUnconfirmed},
		{"a failed repeat for a non-member", access.RepeatFailed, nonMember, nonMember, access.ResultUnconfirmed},
		{"an unnamed failure for someone who may be hidden", access.Unaccounted, member, hidden, access.ResultUnconfirmed},
	} {
		outcomes := access.Outcomes{access.Sent(access.Take("amy", access.Group("Audit")), r.reply, "")}
		after := people{"amy": r.after}.snapshot()
		outcomes.Confirm(access.Snapshot{Groups: after.Groups})
		outcomes.CompareWith(people{"amy": r.before}.snapshot(), ident.Set{})
		outcomes.RuleOutHiding(after, nil)
		if got := outcomes[0].Result(); got != r.want {
			t.Errorf("%s: result = %d, want %d", r.name, got, r.want)
		}
	}
}

func TestRemovalIsUnconfirmedIfTheGroupWasNotReadBefore(t *testing.T) {
	outcomes := access.Outcomes{access.Sent(access.Take("amy", access.Group("Audit")), access.Accepted, "")}
	outcomes.Confirm(people{"amy": "User"}.snapshot())
	outcomes.CompareWith(access.Snapshot{}, ident.Set{})
	if got := outcomes[0].Result(); got != access.ResultUnconfirmed {
		t.Errorf("result = %d", got)
	}
}

func TestNoLaterReplyMakesAnEarlierAttemptRefused(t *testing.T) {
	for _, later := range []access.Reply{access.Accepted, access.RecordFailed, access.Unaccounted, access.CallFailed, access.CallRejected, access.CallNotSent} {
		outcome := access.Sent(access.Take("amy", access.Group("Audit")), later.AfterEarlierAttempt(), "")
		if got := outcome.Result(); got != access.ResultUnconfirmed {
			t.Errorf("later reply %d: result = %d", later, got)
		}
	}
}

func TestARefusedRemovalOfAnUnseenMemberNeedsTheRoleReport(t *testing.T) {
	step := access.Step{Login: "amy", Target: access.Group("Audit"), Unseen: true}
	for _, reply := range []access.Reply{access.RecordFailed, access.RepeatFailed} {
		outcomes := access.Outcomes{access.Sent(step, reply, "")}
		outcomes.Confirm(people{"amy": "User"}.snapshot())
		outcomes.RuleOutHiding(people{"amy": ""}.snapshot(), nil)
		if !outcomes[0].NeedsRoleReport() {
			t.Errorf("reply %d: amy may be deactivated, but her membership counts as gone", reply)
		}
		outcomes.RuleOutHiding(people{"amy": "User"}.snapshot(), nil)
		if outcomes[0].NeedsRoleReport() || outcomes[0].Result() == access.ResultDone {
			t.Errorf("reply %d: the outcome for an active non-member is %+v", reply, outcomes[0])
		}
	}
}
