package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestFailOnTable(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		policies := []string{"unknown_logins", "remaining_members", "failed_records", "never"}
		// Each row of the table has a group for each policy, so that one apply shows a whole row.
		row := func(name, login, summary string, severities ...string) {
			c.Helper()
			var blocks, want []string
			for i, policy := range policies {
				group := name + " " + policy
				c.Sim.SetGroup(epmsim.Group{Name: group, Members: []string{"jdoe", "sticky"}, Groups: []string{"EU Analysts"}})
				blocks = append(blocks, strings.Replace(removal(group, `["jdoe", "`+login+`"]`, `fail_on = "`+policy+`"`), "leavers", name+policy, 1))
				want = append(want, severities[i]+": "+fmt.Sprintf(summary, group))
			}
			c.Configure(blocks...)
			exitCode := 0
			if slices.Contains(severities, "Error") {
				exitCode = 1
			}
			c.Terraform(exitCode, "apply", "-auto-approve").Says(want...)
			for _, policy := range policies {
				c.WantMembers(name+" "+policy, "sticky")
			}
		}
		c.takeRole("sticky")
		row("member", "sticky", "1 of 2 logins is still a member of %q", "Error", "Error", "Error", "Warning")
		c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
		row("stranger", "pnovak", "1 of 2 logins failed in the removal from %q", "Warning", "Warning", "Error", "Warning")
		c.Sim.SetQuirks(epmsim.Quirks{})
		row("nested", "rkhan", "1 login has the access of %q through a nested group", "Error", "Error", "Error", "Warning")
		c.refuseLists(403, "")
		c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
		row("unread", "pnovak", "1 of 2 logins failed in the removal from %q", "Error", "Error", "Error", "Warning")
	})
}

func TestMemberWhomTheJobReportedRemovedFailsTheApply(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetUser(epmsim.User{Login: "jdoe", Roles: []string{epmsim.UserRole}, Sticky: true})
		c.Configure(removal(planners, `["jdoe"]`, `timeouts = { read = "1500ms" }`))
		c.FailingApply().Says(`Error: 1 login is still a member of "Finance Planners"`, "EPM reported no failure")
		c.wantState("leavers", `succeeded_count=1`, `remaining_members=["jdoe"]`, `removed_logins=[]`)
	})
}

func TestFailedCreateKeepsItsResultAndIsPlannedAgain(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.takeRole("jdoe")
		c.Configure(removal(planners, `["JDoe", "mlee", "ghost"]`, `allow_unknown_logins = ["ghost"]`))
		c.FailingApply().SaysOnce("Error:").Says("JDoe: User JDoe has no predefined role.", "ghost (not a member): User ghost is not found", "1 member was removed")
		c.wantState("leavers", `failed_count=2`, `removed_logins=["mlee"]`, `remaining_members=["JDoe"]`)
		c.giveRole("jdoe")
		c.Apply().Says("tainted")
		c.WantMembers(planners, "asmith", "john.doe@example.com")
	})
}

func TestFailedUpdateKeepsTheEarlierLogins(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal(planners, `["mlee"]`))
		c.Apply()
		c.takeRole("jdoe")
		c.Configure(removal(planners, `["mlee", "jdoe", "asmith"]`))
		c.FailingApply()
		c.wantState("leavers", `logins=["mlee"]`, `failed_count=1`, `removed_logins=["asmith"]`)

		c.giveRole("jdoe")
		c.Sim.Inject(epmsim.Fault{Call: c.removalCall(), Times: 1, Reply: epmsim.Respond(200, `{"status":1,"details":"Not now."}`)})
		c.FailingApply().Says(`Error: Could not remove logins from "Finance Planners"`, "Not now.")
		c.wantState("leavers", `logins=["mlee"]`)
		c.Apply()
		c.WantMembers(planners, "john.doe@example.com")
	})
}

func TestFailedRepairIsPlannedAgainEvenIfMembershipCanNoLongerBeRead(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe"]`))
	c.Apply()
	c.Sim.AddMember(planners, "jdoe")
	c.takeRole("jdoe")
	c.FailingApply()
	c.refuseLists(403, "")
	c.giveRole("jdoe")
	c.Apply()
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.Sim.ClearFaults()
	c.EmptyPlan()
}

func TestWholeJobFailureIsAnErrorWhateverFailOnSays(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal("Finance Planers", `["jdoe"]`, `fail_on = "never"`))
		c.FailingApply().Says(`Error: Could not remove logins from "Finance Planers"`, "Group Finance Planers does not exist",
			`Warning: The group "Finance Planers" does not exist`, `Did you mean "Finance Planners"?`)
		c.wantFiles(0)
	})
}

func TestManyFailedRecordsAreOneDiagnostic(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal(planners, `formatlist("ghost%02d", range(25))`, `fail_on = "failed_records"`))
		c.FailingApply().SaysOnce("Error:").Says("EPM does not show 25 logins", "ghost19: User", "and 5 more; see failed_records").Lacks("ghost20: User").
			Says("terraform state show 'epm_group_user_removal.NAME'")
		if got := strings.Count(string(c.attributes("leavers")["failed_records"]), "is not found"); got != 25 {
			c.Errorf("state has %d failed records", got)
		}
	})
}

func TestFailureThatEPMDoesNotNameStillCounts(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Sim.SetQuirks(epmsim.Quirks{OmitFailedItems: true})
		c.refuseLists(404, "")
		c.Configure(removal(planners, `["jdoe", "ghost"]`, listOfStrangers))
		c.FailingApply().Says("Error: 1 of 2 logins failed", "did not say which")
		c.wantState("leavers", `failed_count=1`, `failed_records=[]`)
	})
}

func TestRemovalWorksWhereGroupsCannotBeListed(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.refuseLists(200, `{"status":1,"error":{"errorcode":"X","errormessage":"Not allowed."}}`)
		c.takeRole("mlee")
		c.Configure(removal(planners, `["jdoe", "mlee"]`, `fail_on = "never"`))
		c.Apply().SaysOnce("Warning: Removals go unchecked")
		c.wantState("leavers", `removed_logins=null`, `remaining_members=null`, `inherited_members=null`)
		c.EmptyPlan().SaysOnce("Warning:").Says("Not allowed.", "Access Control - View")

		c.giveRole("mlee")
		c.Configure(removal(planners, `["jdoe", "mlee", "asmith"]`, `fail_on = "never"`))
		c.Apply()
		c.WantJobs("jdoe mlee", "mlee asmith")
		c.WantMembers(planners, "john.doe@example.com")
	})
}

func TestFailedReadsNeverBlockTheRemoval(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.refuseLists(200, "garbled")
		c.Configure(removal(planners, `["jdoe"]`))
		c.Apply().Says("Warning: The plan could not check who is a member", `Warning: The removal from "Finance Planners" was not checked`, "garbled")
		c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
		c.wantState("leavers", `succeeded_count=1`, `remaining_members=null`)
	})
}

func TestFileThatCannotBeDeletedIsAWarningAndBlocksNoLaterRun(t *testing.T) {
	c := newCLI(t)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.Delete, Times: 1, Reply: epmsim.Respond(200, `{"status":1}`)})
	c.Configure(removal(planners, `["jdoe"]`))
	c.Apply().Says("Warning: Could not delete the file", c.wantFiles(1)[0])
	c.Terraform(0, "apply", "-auto-approve", "-replace="+leavers)
	c.WantJobs("jdoe", "jdoe")
	c.wantFiles(1)
}

func TestMissingRoleIsNamed(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal(planners, `["jdoe"]`))
		c.setRoles(epmsim.AccessControlView, epmsim.MigrationsAdminister)
		c.FailingApply().Says("HTTP 403", `"Access Control - Manage"`)
		c.setRoles(epmsim.AccessControlManage)
		if c.v2 {
			c.Apply()
			c.WantRequests(0, epmsim.Upload)
		} else {
			c.FailingApply().Says(`"Migrations - Administer"`, `api_version = "v2"`)
		}
		c.wantFiles(0)
	})
}
