package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestPlanWithNoSurpriseIsQuietAndNeedsOnlyTheViewRole(t *testing.T) {
	c := newCLI(t)
	c.setRoles(epmsim.AccessControlView)
	c.configure(removal(planners, `["JDOE", "mlee"]`))
	c.changingPlan().lacks("Warning")
	c.wantRequests(1, epmsim.ListAll)
	c.wantRequests(1, epmsim.RoleReport)
	c.wantRequests(2)
}

func TestPlanNamesEachSurprise(t *testing.T) {
	c := newCLI(t)
	c.configure(removal("FP&A (EU)", `["jdoee", "asmith", "rkhan", "Terraform.Admin"]`))
	c.changingPlan().says(
		`Warning: 1 of 4 logins will lose membership of "FP&A (EU)"`, "Will be removed: asmith", `jdoee: did you mean "jdoe"?`,
		`Warning: 1 login will keep the access of "FP&A (EU)" through a nested group`, `rkhan: through "EU Analysts"`,
		"Warning: The provider's own user is listed")
	c.configure(removal("EU Analysts", `["mlee", "rkhan"]`))
	c.changingPlan().says(`Warning: "EU Analysts" will be left with no members`)
}

func TestPreviewCoversOnlyWhatWillBeSent(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `["jdoe", "ghost"]`))
	c.apply()
	c.configure(removal(planners, `["jdoe", "ghost", "mlee"]`))
	c.changingPlan().lacks("Warning")
	c.configure(removal("FP&A (EU)", `["jdoe", "ghost"]`))
	c.changingPlan().says("must be replaced", `1 of 2 logins will lose membership of "FP&A (EU)"`)
}

func TestWarningsForGroupsWithoutAListedMemberAreFolded(t *testing.T) {
	c := newCLI(t)
	for i := range 5 {
		c.sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"someone"}})
	}
	c.sim.AddMember("Team 4", "jdoe")
	c.configure(`resource "epm_group_user_removal" "teams" {
		count      = 5
		group_name = "Team ${count.index}"
		logins     = ["jdoee"]
	}`)
	c.changingPlan().saysOnce("Warning: None of the logins").says("and 3 more similar warnings", `did you mean "jdoe"?`)
}

func TestGroupThatEPMCannotEditFailsThePlan(t *testing.T) {
	c := newCLI(t)
	for group, want := range map[string]string{"all staff": "is an IDCS group", "Service Administrator": "is a PREDEFINED group"} {
		c.configure(removal(group, `["jdoe"]`))
		c.failingPlan().says(want, "identity domain")
	}
}

func TestPreviewThatTimesOutIsOneWarning(t *testing.T) {
	c := newCLI(t)
	c.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Stall})
	c.configure(removal(planners, `["jdoe"]`, "count = 3", `timeouts = { read = "300ms" }`))
	c.changingPlan().saysOnce("Warning:").says("could not check who is a member", "timeout")
}

func TestWrappedLoginOrAddressIsTracedToItsMember(t *testing.T) {
	c := newCLI(t)
	c.sim.SetUser(epmsim.User{Login: "jdoe", Email: "Jane.Doe@example.com", Roles: []string{epmsim.UserRole}})
	c.configure(removal(planners, `concat(formatlist("ghost%d", range(30)), ["John Doe <john.doe@example.com>", "jane.doe@example.com"])`))
	c.apply().says(`John Doe <john.doe@example.com>: did you mean "john.doe@example.com"?`, `jane.doe@example.com: did you mean "jdoe"?`)
	c.wantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "mlee")
}
