package provider_test

import (
	"fmt"
	"testing"
	"time"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

func TestGrantWhoseRepeatIsRefusedIsTakenBackByARevert(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	c.SetUser("bob", "User")
	c.Configure(assignment(epmsim.ServiceAdministrator, ""))
	c.Apply()

	c.Sim.Inject(epmsim.Fault{Call: epmsim.Assign, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
	c.Sim.Inject(epmsim.Fault{Call: epmsim.Assign, Times: 1, Reply: epmsim.Respond(401, "")})
	c.Configure(assignment(epmsim.ServiceAdministrator, "bob"))
	c.FailingApply()
	c.WantRoles("bob", epmsim.ServiceAdministrator, "User")
	c.WantResults("sending", "unconfirmed")

	c.Configure(assignment(epmsim.ServiceAdministrator, ""))
	c.ChangingPlan()
	c.Apply()
	c.WantRoles("bob", "User")
}

func TestJobWhosePollIsRefusedIsUnconfirmedAndStopsAnUpdateOfItsGroup(t *testing.T) {
	for _, code := range []int{401, 403, 404} {
		t.Run(fmt.Sprint(code), func(t *testing.T) {
			c := newCLI(t)
			c.useAuditLog()
			c.Configure(group("Team"))
			c.Apply()
			c.WantResults("sending", "done")
			c.Sim.AddMember("Team", "jdoe")
			c.Sim.AddMember("Team", "mlee")
			c.Sim.SetQuirks(epmsim.Quirks{ReadLag: time.Hour})

			// The update starts once the poll has been refused.
			polled := make(chan struct{})
			c.Sim.Inject(epmsim.Fault{Call: epmsim.Poll, Times: 1, Reply: epmsim.Respond(code, ""), Before: func() { close(polled) }})
			c.Sim.Inject(epmsim.Fault{Call: epmsim.AddGroup, Times: 1, Before: func() { <-polled }})
			c.Configure(removal("Team", `["jdoe"]`), renamed(group("Gate"), "gate"),
				group("Team", `description = "New"`, "depends_on = [epm_group.gate]"))
			c.FailingApply()
			c.WantMembers("Team", "mlee")
			c.WantRequests(0, epmsim.UpdateGroup)
			clitest.NewOutput(t, c.Read(auditFile)).Says(`"login":"jdoe","group":"Team","result":"unconfirmed"`)
		})
	}
}

func TestMemberWhomEPMRefusesAndThenHidesIsNotRecordedAsRemoved(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.useAuditLog()
		c.Sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
		c.Sim.Inject(epmsim.Fault{Call: c.removalCall(), Times: 1, Before: func() { c.Sim.SetDeactivated("jdoe", true) }})
		c.Configure(removal(planners, `["jdoe", "mlee", "rkhan"]`))
		c.Apply().Says("jdoe")
		c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com")
		c.wantState("leavers", `removed_logins=["mlee"]`)
		c.WantResults("sending", "sending", "sending", "refused", "done", "unchanged")
	})
}

func TestOwnWritesOfAStoppedApplyAreNotCalledChangesByHand(t *testing.T) {
	c := newCLI(t)
	before := block("epm_access", "everyone", `users = { rkhan = { groups = ["EU Analysts"], roles = ["User"] } }`)
	c.Configure(before)
	c.Apply()

	c.Sim.Inject(epmsim.Fault{Call: epmsim.AddUsers, Times: 1, Before: func() { c.refuseLists(403, "") }})
	c.Configure(block("epm_access", "everyone", `users = { rkhan = { groups = ["Finance Planners"], roles = ["User"] } }`))
	c.FailingApply()
	c.WantGroups("rkhan", "EU Analysts", planners)

	c.Sim.ClearFaults()
	c.Configure(before)
	c.ChangingPlan().Lacks("Changed outside Terraform")
	c.Apply()
	c.WantGroups("rkhan", "EU Analysts")

	c.Sim.AddMember(planners, "rkhan")
	c.ChangingPlan().Says("Changed outside Terraform, and will be undone", "A run that was killed")
}

func TestDroppedPersonIsReportedWheneverAnIDCSGroupListsThem(t *testing.T) {
	c := newCLI(t)
	const warning = "1 person whom users does not list has access through an IDCS group"
	c.SetUser("bob", "User")
	c.Configure(block("epm_access", "everyone", `users = { bob = { groups = [], roles = ["User"] } }`))
	c.Apply()
	c.Configure(block("epm_access", "everyone", `users = {}`))
	c.Apply()
	c.EmptyPlan().Lacks(warning)

	c.Sim.SetGroup(epmsim.Group{Name: "Admins", Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.ServiceAdministrator}})
	c.Sim.AddMember(planners, "bob")
	c.FailingApply().Says(warning)
	c.WantGroups("bob", planners) // The memory gives no right to take anything.
	c.Env = append(c.Env, "EPM_STRICT=true")
	c.FailingPlan().Says(warning)

	c.Configure(block("epm_access", "everyone", `users = {}`, `unmanaged_groups = ["Admins"]`))
	c.Apply().Lacks(warning)
	c.Configure(block("epm_access", "everyone", `users = {}`))
	c.FailingPlan().Says(warning)
	c.Configure(block("epm_access", "everyone", `users = {}`, `unmanaged_users = ["bob"]`))
	c.Apply().Lacks(warning)
	c.Configure(block("epm_access", "everyone", `users = {}`))
	c.Apply().Lacks(warning)
}

func TestKnownMemberIsNotForgottenWhenTheListIsRefused(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe"]`))
	c.Apply()
	c.Sim.AddMember(planners, "jdoe")
	c.Sim.RefuseRecords(planners, "jdoe", true)
	c.FailingApply()
	c.Terraform(0, "apply", "-refresh-only", "-auto-approve")

	c.Sim.RefuseRecords(planners, "jdoe", false)
	c.refuseLists(403, "")
	c.Terraform(0, "apply", "-refresh-only", "-auto-approve")
	c.ChangingPlan()
	c.Apply()
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.Sim.ClearFaults()
	c.EmptyPlan()
}
