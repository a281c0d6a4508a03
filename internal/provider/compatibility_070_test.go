package provider_test

import "testing"

// resumeFrom070 also puts the simulator as it was when that state was written.
func (c *cli) resumeFrom070() {
	c.Helper()
	c.resumeFrom("0.7.0")
	c.Sim.RemoveMember(planners, "jdoe")
	c.SetUser("nbaker", admin)
}

func TestStateOfRelease070OpensWholeWithItsProblem(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom070()
	c.ChangingPlan().Says("The apply still fails in 127.0.0.1: EPM does not show 1 login", "epm_access.everyone is tainted")
	c.wantWholeAfterRefresh("leavers", "everyone")
	c.wantState("leavers", `unresolved=["EPM does not know mleee"]`)
	c.WantWrites(0)
}

func TestFailedCreateOfRelease070ForgetsNobody(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom070()
	c.Configure(removal(planners, `["jdoe", "mlee"]`), accessOf("rkhan,User,EU Analysts"))
	c.Apply()
	c.WantRoles("nbaker")
	c.WantGroups("mlee", analysts)
}
