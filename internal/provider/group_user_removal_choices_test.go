package provider_test

import (
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const (
	failOnUnknown = `fail_on = "unknown_logins"`
	allowInactive = "allow_inactive_members = true"
	willFail      = "The apply will fail in 127.0.0.1: "
	waits         = `Warning: Waiting to be removed from "Finance Planners": 1 inactive login`
)

func TestUnknownLoginFailsAndItsCorrectionPassesAfterAFailedCreate(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true, OmitFailedItems: c.v2})
		c.Configure(removal(planners, hclList("jdoee mlee rkhan"), failOnUnknown))
		c.FailingApply().Says(willFail+"EPM does not show 1 login", `jdoee: did you mean "jdoe"?`, "allow_unknown_logins").Lacks("for one apply")
		c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com")

		c.Configure(removal(planners, hclList("jdoe mlee rkhan"), failOnUnknown))
		c.Apply().Lacks(willFail)
		c.WantMembers(planners, "asmith", "john.doe@example.com")
	})
}

func TestUnknownLoginsFindsAnEarlierTypoAndCountsARefusalWithoutTheReport(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, hclList("ghost"), listOfStrangers))
	c.Apply()
	c.Configure(removal(planners, hclList("ghost jdoe"), failOnUnknown))
	c.FailingApply().Says(willFail)

	c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
	c.Configure(removal(planners, hclList("ghost jdoe mlee other"), failOnUnknown))
	c.FailingApply().Says("The role report could not be read", "HTTP 403").Lacks(willFail)
	c.WantMembers(planners, "asmith", "john.doe@example.com")
}

func TestDeactivatedMemberWaitsAndIsRemovedAfterAReactivation(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetQuirks(epmsim.Quirks{OmitFailedItems: c.v2})
		c.Sim.SetDeactivated("mlee", true)
		c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=1")
		configure := func(logins string) {
			c.Configure(removal(planners, hclList(logins), allowInactive, `fail_on = "failed_records"`, shortRead))
		}
		configure("jdoe mlee")
		c.Apply().Lacks(willFail, "still a member")
		c.wantState("leavers", `remaining_members=["mlee"]`)

		c.Sim.ClearRequests()
		c.Strictly(0, "plan", "-detailed-exitcode").SaysOnce("Warning:").Says(waits)
		c.WantRequests(2)
		configure("jdoe mlee asmith")
		c.Apply()

		c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Times: 1, Reply: epmsim.Respond(403, "")})
		c.ChangingPlan()
		c.Sim.SetDeactivated("mlee", false)
		c.Apply()
		c.WantJobs("jdoe mlee", "mlee asmith", "mlee")
		c.WantMembers(planners, "john.doe@example.com")
		c.Sim.ClearRequests()
		c.EmptyPlan().Lacks("Warning")
		c.WantRequests(1)
	})
}

func TestActiveMemberWhomEPMRefusesDoesNotWait(t *testing.T) {
	c := newCLI(t)
	c.Sim.RefuseRecords(planners, "mlee", true)
	c.Configure(removal(planners, hclList("mlee"), allowInactive))
	c.FailingApply().Says("is still a member").Lacks("Waiting")
}

func TestTurningWaitingOffIsSureToFailEvenAfterAFailedApply(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetDeactivated("mlee", true)
	c.Configure(removal(planners, hclList("mlee"), allowInactive))
	c.Apply()
	c.Configure(removal(planners, hclList("mlee")))
	c.FailingApply().Says(willFail + "EPM will refuse to remove 1 member")
	c.ChangingPlan().Says(willFail)
}

func TestInactiveLoginInANestedGroupPassesStrictOnlyWhileItIsInactive(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetDeactivated("rkhan", true)
	c.Configure(removal(europe, hclList("rkhan"), allowInactive))
	c.Strictly(0, "apply", "-auto-approve").Lacks("through a nested group")
	c.Strictly(0, "plan", "-detailed-exitcode").Says("Waiting to be removed from")
	c.wantState("leavers", `inherited_members={"rkhan":["EU Analysts"]}`)
	c.Sim.SetDeactivated("rkhan", false)
	c.Strictly(1, "plan").Says(`1 login has the access of "FP&A (EU)" through a nested group`)
}

func TestNothingIsSureIfADependencyGivesTheRole(t *testing.T) {
	c := newCLI(t)
	c.takeRole("mlee")
	c.Configure(assignment("Viewer", "mlee"), removal(planners, hclList("mlee"), "depends_on = [epm_role_assignment.holders]"))
	c.Apply().Lacks(willFail)
	c.WantGroups("mlee", analysts)
}

func TestPlanSaysThatADroppedMemberStays(t *testing.T) {
	const stays = `1 dropped login stays in "Finance Planners"`
	c := newCLI(t)
	c.Configure(removal(planners, hclList("jdoe asmith")))
	c.Apply()

	c.Sim.SetDeactivated("mlee", true)
	c.Configure(removal(planners, hclList("jdoe asmith mlee")))
	c.FailingApply()
	c.Configure(removal(planners, hclList("jdoe asmith")))
	c.Apply().Says(stays, "mlee Each is a member now")
	c.Apply().Lacks("Warning")

	c.Sim.AddMember(planners, "jdoe")
	for _, config := range []string{removal(planners, hclList("asmith")), removal(analysts, hclList("jdoe asmith")), ""} {
		c.Configure(config)
		c.Sim.ClearRequests()
		c.ChangingPlan().Says(stays, "jdoe Each is a member now")
		c.WantRequests(1, epmsim.ListAll)
	}
	c.Configure(removal(planners, hclList("jdoe asmith")))
	c.Terraform(0, "plan", "-destroy").Says(stays)
	c.refuseLists(403, "")
	c.Configure("")
	c.Apply().Lacks("dropped login")
}

func TestWholeFileAsALoginAndLoopbackWithoutASchemeGetTheirAdvice(t *testing.T) {
	c := newCLI(t)
	c.Must(c.Write("leavers.csv", "User Login\njdoe\n"))
	c.Configure(removal(planners, `[file("leavers.csv")]`))
	c.FailingPlan().Says("provider::epm::decode_logins(filebase64(")

	c.Env = append(c.Env, "EPM_URL="+strings.TrimPrefix(c.URL, "http://"))
	c.Configure(removal(planners, hclList("jdoe")))
	c.FailingApply().Says(`start url with "http://"`)
}
