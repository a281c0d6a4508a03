package message_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

// refusedMember is a removal of amy after which she is still a member.
func refusedMember(policy access.FailOn) message.Messages {
	removal := access.Removal{Group: "Audit", Logins: list("amy"), FailOn: policy}
	job := access.JobResult{
		Sent:       ident.NewSet(removal.Logins),
		Job:        access.Job{Processed: 1, Failed: 1, FailedRecords: []access.Record{{Login: "amy", Reason: "No role."}}},
		Membership: access.Membership{Remaining: list("amy")},
	}
	result := reconcile.RemovalResult{Sent: 1, Job: job}
	state, failed := removal.StateAfter(job)
	result.State = &state
	result.Failed = failed
	return message.RemovalResult(removal, result, time.Minute)
}

func plannedRemoval(removal access.Removal, groups *directory.Directory) message.Messages {
	users := directory.NewUsers(&directory.User{Login: "amy", HeldRoles: []directory.HeldRole{{Role: "User"}}})
	removal = removal.WithReport(users)
	preview := removal.Preview(access.Snapshot{Groups: groups}, access.NewStatements(access.Limit{}), access.Planning{})
	return message.RemovalPlan(reconcile.RemovalPlan{Environment: environment, Removal: removal, Preview: preview})
}

func TestUnresolvedIsSortedAndCountsWhatItLeavesOut(t *testing.T) {
	problems := access.Problems{{Kind: access.ProblemNestedGroup, Login: "Bob", Name: "Fin", Through: "EU Analysts"}}
	for i := range 21 {
		problems = append(problems, access.Problem{Kind: access.ProblemUnknownLogin, Login: fmt.Sprint(90 - i)})
	}
	got := message.Unresolved(problems)
	if len(got) != 21 || got[0] != `Bob has "Fin" through "EU Analysts"` || got[1] != "EPM does not know 70" || got[20] != "… and 2 more problems" {
		t.Errorf("%q", got)
	}
}

func TestWordsOfARemoval(t *testing.T) {
	nested := directory.New(&directory.Group{Name: "Audit", Groups: list("Inner")}, &directory.Group{Name: "Inner", Members: list("amy")})
	checkWords(t, []words{{
		name:     "a member who stays is an error",
		messages: refusedMember(access.FailOnRemainingMembers),
		says:     list(`Error: 1 login is still a member of "Audit"`, "amy: No role.", "may be deactivated", "allow_inactive_members"),
	}, {
		name:     "unless fail_on says otherwise",
		messages: refusedMember(access.FailOnNever),
		says:     list("Warning: 1 login is still a member"),
	}, {
		name:     "a list of strangers with only a typo takes nothing",
		messages: plannedRemoval(access.Removal{Group: "Inner", Logins: list("ammy"), FailOn: access.FailOnRemainingMembers}, nested),
		says:     list(`Warning: Nobody will lose membership of "Inner"`, `ammy: did you mean "amy"?`),
		lacks:    list("EPM does not show 1 login"),
	}, {
		name:     "the ready value has what is allowed already, and no login with a suggestion",
		messages: plannedRemoval(access.Removal{Group: "Inner", Logins: list("ammy", "${x}", "old"), AllowUnknown: list("old"), FailOn: access.FailOnUnknownLogins}, nested),
		says:     list("Warning: The apply will fail in epm.example.com: EPM does not show 2 logins", `ammy: did you mean "amy"?`, `allow_unknown_logins = ["old", "$${x}"]`),
	}, {
		name:     "access through a nested group fails a strict plan, and is never said to be sure",
		messages: plannedRemoval(access.Removal{Group: "Audit", Logins: list("amy"), FailOn: access.FailOnUnknownLogins}, nested).Strict(),
		says:     list(`Error: 1 login has the access of "Audit" through a nested group`, `amy: through "Inner"`),
		lacks:    list("will fail"),
	}})
}

func TestTitleOfAWarningNamesTheEnvironmentOnce(t *testing.T) {
	for title, want := range map[string]string{
		"Anyone may lose access":              "Anyone may lose access in epm",
		"epm_access has no diff":              "epm_access has no diff in epm",
		"Access changes for nobody in epm":    "Access changes for nobody in epm",
		"The apply will fail in epm: a cause": "The apply will fail in epm: a cause",
	} {
		if got := message.WarningTitle(title, "epm"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
