package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

// resumeFrom060 also puts the simulator as it was when that state was written.
func (c *cli) resumeFrom060() {
	c.Helper()
	c.resumeFrom("0.6.0")
	c.Sim.SetQuirks(epmsim.Quirks{BothWays: epmsim.BothWaysShowsGroup})
	c.Sim.RemoveMember(planners, "jdoe")
	c.Sim.SetDeactivated("mlee", true)
	c.Sim.SetDeactivated("pnovak", true)
	c.SetUser("rkhan", "User", "Power User")
	c.Sim.SetGroup(epmsim.Group{Name: "Leads", Type: "IDCS", Members: []string{"rkhan"}, Roles: []string{"Power User"}})
}

func TestStateOfRelease060OpensWholeAndShowsItsOneProblem(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom060()
	before := c.privateKeys()
	c.ChangingPlan().Says("0 to add, 1 to change", `rkhan: "Power User" through "Leads"`, `Waiting to be removed from "Finance Planners"`)
	c.wantWholeAfterRefresh("leavers", "everyone", "europe")
	after := c.privateKeys()
	if before["inactive_members"] == "" || after["inactive_members"] != before["inactive_members"] {
		t.Errorf("inactive_members was %q, and is now %q", before["inactive_members"], after["inactive_members"])
	}
	clitest.NewOutput(t, after["unseen_access"]).Says(`{"login":"rkhan","is_role":true,"name":"Power User"}`, `{"login":"pnovak","name":"FP`)
	c.WantWrites(0)
}

func TestStateOfRelease060TakesWhatItCouldNotTakeThen(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom060()
	c.Sim.SetDeactivated("mlee", false)
	c.Sim.SetDeactivated("pnovak", false)
	c.Sim.RemoveMember("Leads", "rkhan")
	c.Apply()
	c.WantMembers(planners, "asmith", "john.doe@example.com")
	c.WantGroups("pnovak")
	c.WantRoles("rkhan", "User")
}
