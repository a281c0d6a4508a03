package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

// No test in this file sets an option, unless an error has told it to.

// otherLeaver is a second resource, which no problem of the first may hold up.
var otherLeaver = renamed(removal("Audit", `["pnovak"]`), "other")

func (c *cli) addOtherLeaver() {
	c.Sim.SetGroup(epmsim.Group{Name: "Audit", Members: []string{"asmith", "pnovak"}})
}

func (c *cli) wantOtherLeaverRemoved() { c.Helper(); c.WantMembers("Audit", "asmith") }

func TestMistypedLoginFailsTheApplyUntilItIsCorrected(t *testing.T) {
	t.Parallel()
	for typed, meant := range map[string]string{"jdoee": "jdoe", "jane.doe@example.org": "jdoe", "jose": "josé"} {
		t.Run(typed, func(t *testing.T) {
			c := newCLI(t)
			c.addOtherLeaver()
			c.Sim.SetUser(epmsim.User{Login: "jdoe", Email: "jane.doe@example.org", Roles: []string{"User"}})
			c.Sim.SetGroup(epmsim.Group{Name: "Tax", Members: []string{"jdoe", "josé", "mlee"}})
			c.Configure(removal("Tax", hclList(typed+" mlee")), otherLeaver)
			suggestion := typed + `: did you mean "` + meant + `"?`
			c.Terraform(0, "plan", "-out=plan").SaysOnce("Warning").Says("The apply will fail").SaysOnce(suggestion)
			// Terraform plans again during the apply, and so repeats the plan's warning.
			c.Terraform(1, "apply", "plan").SaysOnce("Error").SaysOnce("Warning").SaysInOrder("Error", suggestion, "is not found", "Terraform skips")
			c.WantMembers("Tax", "jdoe", "josé")
			c.wantOtherLeaverRemoved()
			c.wantState("leavers", "failed_count=1")

			c.Edit("main.tf", typed, meant)
			c.Apply()
			c.wantState("leavers", "unresolved=[]")
			c.WantMembers("Tax", map[string]string{"jdoe": "josé", "josé": "jdoe"}[meant])
			c.Sim.ClearRequests()
			c.EmptyPlan()
			c.WantRequests(1)
		})
	}
}

func TestUnknownLoginLastsWithNoJobUntilItIsAllowedOrExists(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `[]`))
	c.Apply()
	c.Configure(removal(planners, `["gone", "late", "mlee"]`))
	c.FailingApply().Says(`allow_unknown_logins = ["gone", "late"]`)
	c.wantState("leavers", `unresolved=["EPM does not know gone","EPM does not know late"]`)

	c.Sim.ClearRequests()
	c.ChangingPlan().Says("The apply still fails").Lacks("will fail")
	c.WantRequests(2)
	c.Strictly(1, "plan")
	c.Configure(removal(planners, `["gone", "late", "mlee"]`, `allow_unknown_logins = ["GONE", "unlisted"]`))
	c.FailingApply().Says(`allow_unknown_logins = ["GONE", "unlisted", "late"]`)

	c.SetUser("late", "User")
	c.Apply()
	c.Sim.SetDeactivated("late", true)
	c.EmptyPlan()
	c.WantWrites(0)
	c.Sim.AddMember(planners, "gone")
	c.Apply()
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com")
}

func TestAccessThroughANestedGroupFailsUntilThatGroupIsTakenToo(t *testing.T) {
	c := newCLI(t)
	c.addOtherLeaver()
	c.Configure(removal(europe, `["rkhan"]`), otherLeaver)
	c.FailingApply().Says(`rkhan: through "EU Analysts"`, "depends_on").Lacks("will fail")
	c.wantState("leavers", `unresolved=["rkhan has \"FP\u0026A (EU)\" through \"EU Analysts\""]`)
	c.wantOtherLeaverRemoved()

	c.Configure(removal(europe, `["rkhan"]`), renamed(removal(analysts, `["rkhan"]`), "inner"))
	c.Apply()
	c.WantGroups("rkhan")
	c.EmptyPlan()
}

func TestMemberWhoIsAddedBackIsFoundAlthoughThePlanCannotLook(t *testing.T) {
	t.Parallel()
	setUp := func(t *testing.T, blocks ...string) *cli {
		c := newCLI(t)
		c.Configure(append(blocks, removal(planners, `["jdoe", "mlee"]`))...)
		c.Apply()
		c.Sim.AddMember(planners, "jdoe")
		c.addOtherLeaver()
		c.AddRow("main.tf", otherLeaver)
		return c
	}
	t.Run("the list of groups is refused", func(t *testing.T) {
		c := setUp(t)
		c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
		c.refuseLists(403, "")
		c.Apply().Says("Warning: 1 of 2 logins failed")
		c.WantGroups("jdoe", europe)
		c.wantOtherLeaverRemoved()
		c.ChangingPlan()
	})
	t.Run("the group was renamed", func(t *testing.T) {
		c := setUp(t)
		c.Sim.RenameGroup(planners, "Budget Owners")
		c.FailingApply().Says(`Error: The group "Finance Planners" was renamed to "Budget Owners"`)
		c.wantOtherLeaverRemoved()
		c.Edit("main.tf", planners, "Budget Owners")
		c.Apply()
		c.WantGroups("jdoe", europe)
	})
	t.Run("the provider block is unknown", func(t *testing.T) {
		c := setUp(t, `provider "epm" { max_concurrent_jobs = timestamp() == "" ? 1 : 2 }`)
		c.Apply()
		c.WantGroups("jdoe", europe)
		c.wantOtherLeaverRemoved()
	})
}

func TestUpdateWithNoJobFailsForAMemberWhomItsSavedPlanDidNotKnow(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe", "mlee"]`))
	c.Apply()
	c.Configure(removal(planners, `["jdoe"]`))
	c.Terraform(0, "plan", "-out=plan")
	c.Sim.AddMember(planners, "jdoe")
	c.Terraform(1, "apply", "plan").Says("Plan and apply again")
	c.Apply()
	c.WantGroups("jdoe", europe)
}

func TestRemovalNeverTakesTheProvidersOwnRole(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Admins", Members: []string{epmsim.SampleUsername}, Roles: []string{admin}})
	c.Sim.SetUser(epmsim.User{Login: epmsim.SampleUsername, Password: epmsim.SamplePassword})
	c.SetUser("asmith", admin)
	c.Configure(removal("Admins", hclList(epmsim.SampleUsername)))
	c.FailingApply().Says("lock the provider's own user out")
	c.refuseLists(500, "")
	c.FailingApply().Says("lock the provider's own user out")
	c.WantWrites(0)
}
