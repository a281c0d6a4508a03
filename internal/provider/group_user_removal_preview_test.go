package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestPlanWithNoSurpriseIsQuietAndNeedsOnlyTheViewRole(t *testing.T) {
	c := newCLI(t)
	c.setRoles(epmsim.AccessControlView)
	c.Configure(removal(planners, `["JDOE", "mlee"]`))
	c.ChangingPlan().Lacks("Warning")
	c.WantRequests(1, epmsim.ListAll)
	c.WantRequests(1, epmsim.RoleReport)
	c.WantRequests(2)
}

func TestPlanNamesEachSurprise(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal("FP&A (EU)", `["jdoee", "asmith", "rkhan", "Terraform.Admin"]`))
	c.ChangingPlan().Says(
		`Warning: 1 of 4 logins will lose membership of "FP&A (EU)"`, "Will be removed: asmith", `jdoee: did you mean "jdoe"?`,
		`Warning: 1 login has the access of "FP&A (EU)" through a nested group`, `rkhan: through "EU Analysts"`)
	c.Configure(removal("EU Analysts", `["mlee", "rkhan"]`))
	c.ChangingPlan().Says(`Warning: "EU Analysts" will be left with no members`)
}

func TestPreviewCoversOnlyWhatWillBeSent(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe", "ghost"]`, listOfStrangers))
	c.Apply()
	c.Configure(removal(planners, `["jdoe", "ghost", "mlee"]`, listOfStrangers))
	c.ChangingPlan().Lacks("Warning")
	c.Configure(removal("FP&A (EU)", `["jdoe", "ghost"]`, listOfStrangers))
	c.ChangingPlan().Says("must be replaced", `1 of 2 logins will lose membership of "FP&A (EU)"`)
}

func TestWarningsForGroupsWithoutAListedMemberAreFolded(t *testing.T) {
	c := newCLI(t)
	for i := range 5 {
		c.Sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"someone"}})
	}
	c.Sim.AddMember("Team 4", "jdoe")
	c.Configure(`resource "epm_group_user_removal" "teams" {
		count      = 5
		group_name = "Team ${count.index}"
		logins     = ["jdoee"]
		fail_on    = "remaining_members"
	}`)
	c.ChangingPlan().SaysOnce("Warning: None of the logins").Says("and 3 more similar warnings", `did you mean "jdoe"?`)
	c.Edit("main.tf", `fail_on    = "remaining_members"`, "")
	c.ChangingPlan().SaysOnce("Warning").Lacks("allow_unknown_logins = ")
}

func TestGroupThatEPMCannotEditFailsThePlan(t *testing.T) {
	c := newCLI(t)
	for group, want := range map[string]string{"all staff": "is an IDCS group", "Service Administrator": "is a PREDEFINED group"} {
		c.Configure(removal(group, `["jdoe"]`))
		c.FailingPlan().Says(want, "identity domain")
	}
}

func TestPreviewThatTimesOutIsOneWarning(t *testing.T) {
	c := newCLI(t)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Stall})
	c.Configure(removal(planners, `["jdoe"]`, "count = 3", `timeouts = { read = "300ms" }`))
	c.ChangingPlan().SaysOnce("Warning:").Says("could not check who is a member", "timeout")
}

func TestWrappedLoginOrAddressIsTracedToItsMember(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetUser(epmsim.User{Login: "jdoe", Email: "Jane.Doe@example.com", Roles: []string{epmsim.UserRole}})
	c.Configure(removal(planners, `concat(formatlist("ghost%d", range(30)), ["John Doe <john.doe@example.com>", "jane.doe@example.com"])`))
	c.FailingApply().Says(`John Doe <john.doe@example.com>: did you mean "john.doe@example.com"?`, `jane.doe@example.com: did you mean "jdoe"?`)
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "mlee")
}
