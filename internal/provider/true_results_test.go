package provider_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

// wantResults takes the result of each line of the audit log, and then empties the file.
func (c *cli) wantResults(want ...string) {
	c.Helper()
	var got []string
	for _, match := range auditResult.FindAllStringSubmatch(c.read(auditFile), -1) {
		got = append(got, match[1])
	}
	if !slices.Equal(got, want) {
		c.Errorf("the audit log has the results %q, want %q", got, want)
	}
	c.must(os.Truncate(c.auditPath(), 0))
}

var auditResult = regexp.MustCompile(`"result":"(\w+)"`)

func TestGrantWhoseRepeatIsRefusedIsTakenBackByARevert(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	c.setUser("bob", "User")
	c.configure(assignment(epmsim.ServiceAdministrator, ""))
	c.apply()

	c.sim.Inject(epmsim.Fault{Call: epmsim.Assign, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
	c.sim.Inject(epmsim.Fault{Call: epmsim.Assign, Times: 1, Reply: epmsim.Respond(401, "")})
	c.configure(assignment(epmsim.ServiceAdministrator, "bob"))
	c.failingApply()
	c.wantRoles("bob", epmsim.ServiceAdministrator, "User")
	c.wantResults("sending", "unconfirmed")

	c.configure(assignment(epmsim.ServiceAdministrator, ""))
	c.changingPlan()
	c.apply()
	c.wantRoles("bob", "User")
}

func TestJobWhosePollIsRefusedIsUnconfirmedAndStopsAnUpdateOfItsGroup(t *testing.T) {
	for _, code := range []int{401, 403, 404} {
		t.Run(fmt.Sprint(code), func(t *testing.T) {
			c := newCLI(t)
			c.useAuditLog()
			c.configure(group("Team"))
			c.apply()
			c.wantResults("sending", "done")
			c.sim.AddMember("Team", "jdoe")
			c.sim.AddMember("Team", "mlee")
			c.sim.SetQuirks(epmsim.Quirks{ReadLag: time.Hour})

			// The update starts once the poll has been refused.
			polled := make(chan struct{})
			c.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Times: 1, Reply: epmsim.Respond(code, ""), Before: func() { close(polled) }})
			c.sim.Inject(epmsim.Fault{Call: epmsim.AddGroup, Times: 1, Before: func() { <-polled }})
			c.configure(removal("Team", `["jdoe"]`), renamed(group("Gate"), "gate"),
				group("Team", `description = "New"`, "depends_on = [epm_group.gate]"))
			c.failingApply()
			c.wantMembers("Team", "mlee")
			c.wantRequests(0, epmsim.UpdateGroup)
			newOutput(t, c.read(auditFile)).says(`"login":"jdoe","group":"Team","result":"unconfirmed"`)
		})
	}
}

func TestMemberWhomEPMRefusesAndThenHidesIsNotRecordedAsRemoved(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.useAuditLog()
		c.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
		c.sim.Inject(epmsim.Fault{Call: c.removalCall(), Times: 1, Before: func() { c.sim.SetDeactivated("jdoe", true) }})
		c.configure(removal(planners, `["jdoe", "mlee", "rkhan"]`))
		c.apply().says("jdoe")
		c.wantMembers(planners, "asmith", "jdoe", "john.doe@example.com")
		c.wantState("leavers", `removed_logins=["mlee"]`)
		c.wantResults("sending", "sending", "sending", "refused", "done", "unchanged")
	})
}

func TestOwnWritesOfAStoppedApplyAreNotCalledChangesByHand(t *testing.T) {
	c := newCLI(t)
	before := block("epm_access", "everyone", `users = { rkhan = { groups = ["EU Analysts"], roles = ["User"] } }`)
	c.configure(before)
	c.apply()

	c.sim.Inject(epmsim.Fault{Call: epmsim.AddUsers, Times: 1, Before: func() { c.refuseLists(403, "") }})
	c.configure(block("epm_access", "everyone", `users = { rkhan = { groups = ["Finance Planners"], roles = ["User"] } }`))
	c.failingApply()
	c.wantGroups("rkhan", "EU Analysts", planners)

	c.sim.ClearFaults()
	c.configure(before)
	c.changingPlan().lacks("Changed outside Terraform")
	c.apply()
	c.wantGroups("rkhan", "EU Analysts")

	c.sim.AddMember(planners, "rkhan")
	c.changingPlan().says("Changed outside Terraform, and will be undone", "A run that was killed")
}

func TestDroppedPersonIsReportedWheneverAnIDCSGroupListsThem(t *testing.T) {
	c := newCLI(t)
	const warning = "1 person who should have nothing has access through an IDCS group"
	c.setUser("bob", "User")
	c.configure(block("epm_access", "everyone", `users = { bob = { groups = [], roles = ["User"] } }`))
	c.apply()
	c.configure(block("epm_access", "everyone", `users = {}`))
	c.apply()
	c.emptyPlan().lacks(warning)

	c.sim.SetGroup(epmsim.Group{Name: "Admins", Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.ServiceAdministrator}})
	c.sim.AddMember(planners, "bob")
	c.apply().says(warning)
	c.wantGroups("bob", planners) // The memory gives no right to take anything.
	c.Env = append(c.Env, "EPM_STRICT=true")
	c.failingPlan().says(warning)

	c.configure(block("epm_access", "everyone", `users = {}`, `unmanaged_groups = ["Admins"]`))
	c.apply().lacks(warning)
	c.configure(block("epm_access", "everyone", `users = {}`))
	c.failingPlan().says(warning)
	c.configure(block("epm_access", "everyone", `users = {}`, `unmanaged_users = ["bob"]`))
	c.apply().lacks(warning)
	c.configure(block("epm_access", "everyone", `users = {}`))
	c.apply().lacks(warning)
}

func TestKnownMemberIsNotForgottenWhenTheListIsRefused(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `["jdoe"]`))
	c.apply()
	c.sim.AddMember(planners, "jdoe")
	c.sim.RefuseRecords(planners, "jdoe", true)
	c.failingApply()
	c.run(0, "apply", "-refresh-only", "-auto-approve")

	c.sim.RefuseRecords(planners, "jdoe", false)
	c.refuseLists(403, "")
	c.run(0, "apply", "-refresh-only", "-auto-approve")
	c.changingPlan()
	c.apply()
	c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.emptyPlan()
}
