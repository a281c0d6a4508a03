package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestLeaverWithALookAlikeLetterFailsEveryStrictPlan(t *testing.T) {
	t.Parallel()
	const typed = "rkh\u0430n"
	for name, resource := range map[string]string{
		"removal": removal(analysts, hclList(typed)), "offboarding": offboarding(typed), "access": accessOf(typed),
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.configure(resource)
			advice := []string{`did you mean "rkhan"?`, "the Cyrillic letter", "U+0430"}
			c.strictly(1, "plan").says(advice...)
			c.apply().says(advice...)
			c.emptyPlan().says(advice...)
			c.strictly(1, "plan").says(advice...)
			c.wantGroups("rkhan", analysts)
		})
	}
}

func TestPlanSaysThatAListedNameIsAGroup(t *testing.T) {
	c := newCLI(t)
	const nested = `["eu analysts"]`
	for _, resource := range []string{
		removal(europe, nested),
		block("epm_user_offboarding", "leavers", "logins = "+nested),
		block("epm_group_membership", "members", `group_name = "Finance Planners"`, "logins = "+nested),
		block("epm_role_assignment_exclusive", "holders", `role_name = "Viewer"`, "logins = "+nested),
		accessOf("eu analysts,Viewer"),
	} {
		c.configure(resource)
		c.changingPlan().says(`"eu analysts" is a group, not a login`)
	}
	c.sim.AddMember(planners, "EU Analysts")
	c.configure(removal(europe, nested))
	c.changingPlan().lacks("is a group")
}

func TestMistypedRoleIsCheckedAgainstEPMsOwnList(t *testing.T) {
	c := newCLI(t)
	mistyped := assignment("Dril Through", "rkhan") + accessOf("mlee,User; mlee,Dril Through")
	for _, resource := range []string{assignment("Dril Through", "rkhan"), accessOf("mlee,User; mlee,Dril Through"), mistyped} {
		c.sim.ClearRequests()
		c.configure(resource)
		c.changingPlan().says(`Nobody holds the role "Dril Through"`, `Did you mean "Drill Through"?`)
		c.wantRequests(1, epmsim.ListRoles)
	}

	for _, refusal := range []int{401, 403, 500} {
		c.sim.ClearFaults()
		c.sim.Inject(epmsim.Fault{Call: epmsim.ListRoles, Reply: epmsim.Respond(refusal, "")})
		c.strictly(2, "plan", "-detailed-exitcode").lacks("Nobody holds", "HTTP")
	}
	c.sim.ClearFaults()

	c.configure(exclusive(assignment(epmsim.DrillThrough, "")))
	c.apply().lacks("Warning")
	c.sim.ClearRequests()
	c.emptyPlan()
	c.configure(assignment("User", "rkhan"))
	c.changingPlan()
	c.wantRequests(0, epmsim.ListRoles)

	// A role that EPM's list lacks may exist all the same.
	c.sim.SetQuirks(epmsim.Quirks{HideGranularRoles: true})
	c.configure(assignment(epmsim.DrillThrough, "rkhan"))
	c.strictly(0, "apply", "-auto-approve").says("may leave some roles out")
	c.wantHolders(epmsim.DrillThrough, "rkhan")
}

func TestLeaverWhomTheReportLacksMayBeDeactivated(t *testing.T) {
	t.Parallel()
	for name, quirks := range map[string]epmsim.Quirks{"still listed in a group": {}, "not listed": {HideRolelessUsers: true}} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetQuirks(quirks)
			c.sim.SetDeactivated("rkhan", true)
			c.configure(offboarding("rkhan"))
			c.apply().says("A deactivated account looks the same", "its role returns when the account is reactivated", "Keeping the login listed keeps it watched")
			c.sim.SetDeactivated("rkhan", false)
			c.apply()
			c.wantRoles("rkhan")
		})
	}
}

func TestServerFaultMentionsMaintenance(t *testing.T) {
	c := newCLI(t)
	c.refuseLists(500, "<html><body>Internal Server Error</body></html>")
	c.configure(offboarding("rkhan"))
	c.failingPlan().says("HTTP 500", "daily maintenance", "only Service Administrators get in")
}

func TestRefusalAsAWebPageMentionsThePerimeter(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "jdoe"))
	for _, code := range []int{401, 403} {
		c.sim.ClearFaults()
		c.refuseLists(code, "<html>Access denied</html>")
		c.failingPlan().says("network perimeter", "hosted CI runner")
	}
	c.sim.ClearFaults()
	c.refuseLists(403, "Forbidden")
	c.failingPlan().lacks("perimeter")
}

func TestRemovalLimitNamesAGroupWhoseDeletionItCounts(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=1")
	c.configure(group(analysts), "import {\nto = epm_group.team\nid = \"EU Analysts\"\n}")
	c.apply()
	c.configure()
	c.failingApply().says("the limit is 1", "This run deletes 1 group, whose members count: EU Analysts", "destroy = false")
	c.wantMembers(analysts, "mlee", "rkhan")
}

func TestJoinedTextOfTwoFilesKeepsTheAccessOfBoth(t *testing.T) {
	c := newCLI(t)
	c.must(c.Write("a.csv", "User Login,Role,Group\nrkhan,User,EU Analysts"))
	c.must(c.Write("b.csv", "User Login,Role,Group\nRKhan,,Finance Planners\n"))
	const joined = `"${file("a.csv")}\n${file("b.csv")}"`
	c.configure(accessOf("rkhan"), renamed(accessOf("mlee"), "other"))
	c.failingPlan().says(joined, "removed block")
	c.configure(block("epm_access", "everyone", "users = provider::epm::decode_access("+joined+")"))
	c.apply()
	c.wantGroups("rkhan", analysts, planners)
}
