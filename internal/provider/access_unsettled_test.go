package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const (
	twoPeople      = "rkhan,User,EU Analysts; pnovak,User,FP&A (EU)"
	onlyPnovak     = "pnovak,User,FP&A (EU)"
	removedEarlier = "whom an earlier change removed"
)

// applySaved plans first, and then lets the test disturb only the apply.
func (c *cli) applySaved(exitCode int, disturb func()) output {
	c.Helper()
	c.run(0, "plan", "-out=saved")
	disturb()
	return c.run(exitCode, "apply", "saved")
}

// disturbRead disturbs the reads of one kind that follow some good ones.
func (c *cli) disturbRead(goodReads int, fault epmsim.Fault) {
	if goodReads > 0 {
		c.sim.Inject(epmsim.Fault{Call: fault.Call, Times: goodReads})
	}
	c.sim.Inject(fault)
}

func (c *cli) wantNothing(login string) {
	c.Helper()
	c.wantRoles(login)
	c.wantGroups(login)
}

// dropDeactivated leaves rkhan deactivated, dropped and unsettled.
func (c *cli) dropDeactivated() {
	c.Helper()
	c.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
	c.configure(accessOf(twoPeople))
	c.apply()
	c.sim.SetDeactivated("rkhan", true)
	c.configure(accessOf(onlyPnovak))
	c.apply()
}

func TestLeaverWhoWasDeactivatedFirstLosesAccessOnReactivation(t *testing.T) {
	c := newCLI(t)
	c.dropDeactivated()
	c.sim.ClearRequests()
	c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")
	c.wantRequests(2)

	c.sim.SetDeactivated("rkhan", false)
	c.apply().showsPeople("rkhan").says(removedEarlier, "unmanaged_users")
	c.wantNothing("rkhan")

	c.giveRole("rkhan") // He is settled, so a rehire by hand is left alone.
	c.emptyPlan().lacks("Warning")
}

func TestUnmanagedUsersSettlesARememberedLogin(t *testing.T) {
	c := newCLI(t)
	c.dropDeactivated()
	c.sim.SetDeactivated("rkhan", false)
	c.configure(accessOf(onlyPnovak), membership(planners, "rkhan"))
	c.failingPlan().says("contradict", "An earlier change removed these people", "unmanaged_users")
	c.configure(accessOf(onlyPnovak, `unmanaged_users = ["rkhan"]`))
	c.apply()
	c.configure(accessOf(onlyPnovak))
	c.apply()
	c.emptyPlan()
	c.wantRoles("rkhan", "User")
}

func TestListingARememberedPersonForcesOneUpdate(t *testing.T) {
	c := newCLI(t)
	c.dropDeactivated()
	c.sim.SetDeactivated("rkhan", false)
	c.configure(accessOf(twoPeople))
	c.apply().showsPeople().says("updated, although users has no change", "1 changed")
	c.wantState("everyone", `environment="127.0.0.1"`)
	c.emptyPlan().lacks("Warning")
	c.wantWrites(0)
}

func TestNewLeaversRowThatTheReportLacksIsRemembered(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
	c.sim.SetDeactivated("rkhan", true)
	c.configure(accessOf("rkhan"))
	c.apply()
	c.configure(accessOf(""))
	c.apply()
	c.sim.SetDeactivated("rkhan", false)
	c.apply().says(removedEarlier)
	c.wantNothing("rkhan")
}

func TestReportThatLacksTheLeaverInMidApply(t *testing.T) {
	for name, reports := range map[string]int{"once": 1, "until the apply ends": 0} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.configure(accessOf(twoPeople, shortRead))
			c.apply()
			c.configure(accessOf(onlyPnovak, shortRead))
			printed := c.applySaved(0, func() { c.disturbRead(1, epmsim.Fault{Call: epmsim.RoleReport, Times: reports, Omit: "rkhan"}) })
			if reports == 0 {
				printed.says("vanished from the role report", `rkhan: role "User"`)
				c.sim.ClearFaults()
				c.apply().says(removedEarlier)
			}
			c.wantNothing("rkhan")
		})
	}
}

func TestRevertedGrantThatNoReadShowedIsTaken(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf(onlyPnovak, shortRead))
	c.apply()
	c.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Omit: "nbaker"})
	c.configure(accessOf(onlyPnovak+"; nbaker,Service Administrator", shortRead))
	c.failingApply()
	c.wantRoles("nbaker", admin)
	c.configure(accessOf(onlyPnovak, shortRead))
	c.apply()
	c.sim.ClearFaults()
	c.apply().says(removedEarlier)
	c.wantNothing("nbaker")
}

func TestApplyFailsIfTheLastListShowsALeaverInAGroup(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan"))
	c.applySaved(1, func() { c.disturbRead(0, epmsim.Fault{Call: epmsim.ListAll, Times: 1, Omit: analysts}) }).
		says("lost their last predefined role", `rkhan: group "EU Analysts"`)
}

func TestOlderReadCannotUndoANewerOne(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan,User,EU Analysts; rkhan,,Finance Planners"))
	c.applySaved(0, func() { c.disturbRead(1, epmsim.Fault{Call: epmsim.ListAll, Times: 2, Omit: "rkhan"}) })
	c.wantGroups("rkhan", analysts, planners)
}

func TestFailedReadForgetsNobody(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf(onlyPnovak))
	c.apply()
	c.configure(accessOf("rkhan"))
	c.applySaved(1, func() { c.disturbRead(1, epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(403, "")}) })
	c.sim.ClearFaults()
	c.configure(accessOf(""))
	c.apply()
	c.wantNothing("rkhan")
	c.wantNothing("pnovak")
}

func TestPlanWithAnUnknownProviderArgumentSaysThatItChecksNothing(t *testing.T) {
	c := newCLI(t)
	const unknownLimit = "provider \"epm\" {\nremoval_limit = timestamp() == \"\" ? 1 : 20\n}\n"
	c.configure(unknownLimit, accessOf(onlyPnovak), removal(planners, `["jdoe"]`))
	c.strictly(0, "apply", "-auto-approve")
	c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.emptyPlan().saysOnce("Warning").says("Access was not checked", "removal_limit is known only after apply")
	c.strictly(1, "plan").says("Error: Access was not checked", "no planned change")
	c.configure(unknownLimit, accessOf(twoPeople), removal(planners, `["jdoe", "mlee"]`))
	c.strictly(2, "plan", "-detailed-exitcode").saysOnce("Access was not checked")
}
