package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

const (
	twoPeople      = "rkhan,User,EU Analysts; pnovak,User,FP&A (EU)"
	onlyPnovak     = "pnovak,User,FP&A (EU)"
	removedEarlier = "whom an earlier change removed"
)

// applySaved plans first, and then lets the test disturb only the apply.
func (c *cli) applySaved(exitCode int, disturb func()) clitest.Output {
	c.Helper()
	c.Terraform(0, "plan", "-out=saved")
	disturb()
	return c.Terraform(exitCode, "apply", "saved")
}

// disturbRead disturbs the reads of one kind that follow some good ones.
func (c *cli) disturbRead(goodReads int, fault epmsim.Fault) {
	if goodReads > 0 {
		c.Sim.Inject(epmsim.Fault{Call: fault.Call, Times: goodReads})
	}
	c.Sim.Inject(fault)
}

func (c *cli) wantNothing(login string) {
	c.Helper()
	c.WantRoles(login)
	c.WantGroups(login)
}

// dropDeactivated leaves rkhan deactivated, dropped and unsettled.
func (c *cli) dropDeactivated() {
	c.Helper()
	c.Sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
	c.Configure(accessOf(twoPeople))
	c.Apply()
	c.Sim.SetDeactivated("rkhan", true)
	c.Configure(accessOf(onlyPnovak))
	c.Apply()
}

func TestLeaverWhoWasDeactivatedFirstLosesAccessOnReactivation(t *testing.T) {
	c := newCLI(t)
	c.dropDeactivated()
	c.Sim.ClearRequests()
	c.Strictly(0, "plan", "-detailed-exitcode").Lacks("Warning")
	c.WantRequests(2)

	c.Sim.SetDeactivated("rkhan", false)
	showsPeople(c.Apply(), "rkhan").Says(removedEarlier, "unmanaged_users")
	c.wantNothing("rkhan")

	c.giveRole("rkhan") // He is settled, so a rehire by hand is left alone.
	c.EmptyPlan().Lacks("Warning")
}

func TestUnmanagedUsersSettlesARememberedLogin(t *testing.T) {
	c := newCLI(t)
	c.dropDeactivated()
	c.Sim.SetDeactivated("rkhan", false)
	c.Configure(accessOf(onlyPnovak), membership(planners, "rkhan"))
	c.FailingPlan().Says("contradict", "An earlier change removed these people", "unmanaged_users")
	c.Configure(accessOf(onlyPnovak, `unmanaged_users = ["rkhan"]`))
	c.Apply()
	c.Configure(accessOf(onlyPnovak))
	c.Apply()
	c.EmptyPlan()
	c.WantRoles("rkhan", "User")
}

func TestListingARememberedPersonForcesOneUpdate(t *testing.T) {
	c := newCLI(t)
	c.dropDeactivated()
	c.Sim.SetDeactivated("rkhan", false)
	c.Configure(accessOf(twoPeople))
	showsPeople(c.Apply()).Says("updated, although users has no change", "1 changed")
	c.wantState("everyone", `environment="127.0.0.1"`)
	c.EmptyPlan().Lacks("Warning")
	c.WantWrites(0)
}

func TestNewLeaversRowThatTheReportLacksIsRemembered(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
	c.Sim.SetDeactivated("rkhan", true)
	c.Configure(accessOf("rkhan"))
	c.Apply()
	c.Configure(accessOf(""))
	c.Apply()
	c.Sim.SetDeactivated("rkhan", false)
	c.Apply().Says(removedEarlier)
	c.wantNothing("rkhan")
}

func TestReportThatLacksTheLeaverInMidApply(t *testing.T) {
	for name, reports := range map[string]int{"once": 1, "until the apply ends": 0} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Configure(accessOf(twoPeople, shortRead))
			c.Apply()
			c.Configure(accessOf(onlyPnovak, shortRead))
			printed := c.applySaved(0, func() { c.disturbRead(1, epmsim.Fault{Call: epmsim.RoleReport, Times: reports, Omit: "rkhan"}) })
			if reports == 0 {
				printed.Says("vanished from the role report", `rkhan: role "User"`)
				c.Sim.ClearFaults()
				c.Apply().Says(removedEarlier)
			}
			c.wantNothing("rkhan")
		})
	}
}

func TestRevertedGrantThatNoReadShowedIsTaken(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf(onlyPnovak, shortRead))
	c.Apply()
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Omit: "nbaker"})
	c.Configure(accessOf(onlyPnovak+"; nbaker,Service Administrator", shortRead))
	c.FailingApply()
	c.WantRoles("nbaker", admin)
	c.Configure(accessOf(onlyPnovak, shortRead))
	c.Apply()
	c.Sim.ClearFaults()
	c.Apply().Says(removedEarlier)
	c.wantNothing("nbaker")
}

func TestApplyFailsIfTheLastListShowsALeaverInAGroup(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan"))
	c.applySaved(1, func() { c.disturbRead(0, epmsim.Fault{Call: epmsim.ListAll, Times: 1, Omit: analysts}) }).
		Says("lost their last predefined role", `rkhan: group "EU Analysts"`)
}

func TestOlderReadCannotUndoANewerOne(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analysts; rkhan,,Finance Planners"))
	c.applySaved(0, func() { c.disturbRead(1, epmsim.Fault{Call: epmsim.ListAll, Times: 2, Omit: "rkhan"}) })
	c.WantGroups("rkhan", analysts, planners)
}

func TestFailedReadForgetsNobody(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf(onlyPnovak))
	c.Apply()
	c.Configure(accessOf("rkhan"))
	c.applySaved(1, func() { c.disturbRead(1, epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(403, "")}) })
	c.Sim.ClearFaults()
	c.Configure(accessOf(""))
	c.Apply()
	c.wantNothing("rkhan")
	c.wantNothing("pnovak")
}

func TestPlanWithAnUnknownProviderArgumentSaysThatItChecksNothing(t *testing.T) {
	c := newCLI(t)
	const unknownLimit = "provider \"epm\" {\nremoval_limit = timestamp() == \"\" ? 1 : 20\n}\n"
	c.Configure(unknownLimit, accessOf(onlyPnovak), removal(planners, `["jdoe"]`))
	c.Strictly(0, "apply", "-auto-approve")
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.Strictly(2, "plan", "-detailed-exitcode").Says("Access was not checked", "removal_limit is known only after apply")
	c.AddRow("main.tf", membership(analysts, "rkhan"))
	c.Apply()
	c.Strictly(1, "plan").Says("Error: Access was not checked", "no planned change")
	c.Configure(unknownLimit, accessOf(twoPeople), removal(planners, `["jdoe", "mlee"]`))
	c.Strictly(2, "plan", "-detailed-exitcode").SaysOnce("Access was not checked")
}
