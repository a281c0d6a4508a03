package message_test

import (
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

func failedAssignment(decision access.Decision) message.Messages {
	return message.AssignmentResult(reconcile.AssignmentResult{
		Change: access.AssignmentChange{Planned: &access.Assignment{Target: auditGroup, Exclusive: true}},
		Result: reconcile.ApplyResult{Last: access.Snapshot{Groups: directory.New(), Users: directory.NewUsers()}, Decision: decision},
		Failed: true,
	})
}

func TestEveryFailedApplyHasAnErrorThatNamesItsCause(t *testing.T) {
	overLimit := access.Take("amy", auditGroup)
	overLimit.Obstacle = access.OverLimit
	checkWords(t, []words{{
		name: "an assignment stops at the limit",
		messages: failedAssignment(access.Decision{
			Steps:   access.Steps{overLimit},
			Overrun: &access.Overrun{Limit: access.Limit{Source: "removal_limit"}, Logins: list("amy")},
		}),
		says: list("Error: At least 1 person would lose access, and the limit is 0", "amy"),
	}, {
		name:     "an assignment fails for no known cause",
		messages: failedAssignment(access.Decision{}),
		says:     list("Error: The apply did not finish its work"),
	}, {
		name:     "a removal fails for no known cause",
		messages: message.RemovalResult(access.Removal{Group: "Audit"}, reconcile.RemovalResult{Failed: true}, time.Minute),
		says:     list("Error: The apply did not finish its work"),
	}})
}
