package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestLeaverWithALookAlikeLetterFailsEveryApply(t *testing.T) {
	t.Parallel()
	const typed = "rkh\u0430n"
	for name, resource := range map[string]string{
		"removal": removal(analysts, hclList(typed)), "offboarding": offboarding(typed), "access": accessOf(typed),
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Configure(resource)
			advice := []string{`did you mean "rkhan"?`, "the Cyrillic letter", "U+0430"}
			c.Strictly(1, "plan").Says(advice...)
			c.FailingApply().Says(advice...)
			c.ChangingPlan().Says(advice...)
			c.Strictly(1, "plan").Says(advice...)
			c.WantGroups("rkhan", analysts)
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
		c.Configure(resource)
		c.ChangingPlan().Says(`"eu analysts" is a group, not a login`)
	}
	c.Sim.AddMember(planners, "EU Analysts")
	c.Configure(removal(europe, nested))
	c.ChangingPlan().Lacks("is a group")
}

func TestMistypedRoleIsCheckedAgainstEPMsOwnList(t *testing.T) {
	c := newCLI(t)
	mistyped := assignment("Dril Through", "rkhan") + accessOf("mlee,User; mlee,Dril Through")
	for _, resource := range []string{assignment("Dril Through", "rkhan"), accessOf("mlee,User; mlee,Dril Through"), mistyped} {
		c.Sim.ClearRequests()
		c.Configure(resource)
		c.ChangingPlan().Says(`Nobody holds the role "Dril Through"`, `Did you mean "Drill Through"?`)
		c.WantRequests(1, epmsim.ListRoles)
	}

	for _, refusal := range []int{401, 403, 500} {
		c.Sim.ClearFaults()
		c.Sim.Inject(epmsim.Fault{Call: epmsim.ListRoles, Reply: epmsim.Respond(refusal, "")})
		c.Strictly(2, "plan", "-detailed-exitcode").Lacks("Nobody holds", "HTTP")
	}
	c.Sim.ClearFaults()

	c.Configure(exclusive(assignment(epmsim.DrillThrough, "")))
	c.Apply().Lacks("Warning")
	c.Sim.ClearRequests()
	c.EmptyPlan()
	c.Configure(assignment("User", "rkhan"))
	c.ChangingPlan()
	c.WantRequests(0, epmsim.ListRoles)

	// A role that EPM's list lacks may exist all the same.
	c.Sim.SetQuirks(epmsim.Quirks{HideGranularRoles: true})
	c.Configure(assignment(epmsim.DrillThrough, "rkhan"))
	c.Strictly(0, "apply", "-auto-approve").Says("may leave some roles out")
	c.WantHolders(epmsim.DrillThrough, "rkhan")
}

func TestLeaverWhomTheReportLacksMayBeDeactivated(t *testing.T) {
	t.Parallel()
	for name, quirks := range map[string]epmsim.Quirks{"still listed in a group": {}, "not listed": {HideRolelessUsers: true}} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Sim.SetQuirks(quirks)
			c.Sim.SetDeactivated("rkhan", true)
			c.Configure(offboarding("rkhan"))
			c.Apply().Says("A deactivated account looks the same", "its role returns when the account is reactivated", "Keeping the login listed keeps it watched")
			c.Sim.SetDeactivated("rkhan", false)
			c.Apply()
			c.WantRoles("rkhan")
		})
	}
}

func TestServerFaultMentionsMaintenance(t *testing.T) {
	c := newCLI(t)
	c.refuseLists(500, "<html><body>Internal Server Error</body></html>")
	c.Configure(offboarding("rkhan"))
	c.FailingPlan().Says("HTTP 500", "daily maintenance", "only Service Administrators get in")
}

func TestRefusalAsAWebPageMentionsThePerimeter(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(analysts, "jdoe"))
	for _, code := range []int{401, 403} {
		c.Sim.ClearFaults()
		c.refuseLists(code, "<html>Access denied</html>")
		c.FailingPlan().Says("network perimeter", "hosted CI runner")
	}
	c.Sim.ClearFaults()
	c.refuseLists(403, "Forbidden")
	c.FailingPlan().Lacks("perimeter")
}

func TestRemovalLimitNamesAGroupWhoseDeletionItCounts(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=1")
	c.Configure(group(analysts), "import {\nto = epm_group.team\nid = \"EU Analysts\"\n}")
	c.Apply()
	c.Configure()
	c.FailingApply().Says("the limit is 1", "This run deletes 1 group, whose members count: EU Analysts", "destroy = false")
	c.WantMembers(analysts, "mlee", "rkhan")
}

func TestJoinedTextOfTwoFilesKeepsTheAccessOfBoth(t *testing.T) {
	c := newCLI(t)
	c.Must(c.Write("a.csv", "User Login,Role,Group\nrkhan,User,EU Analysts"))
	c.Must(c.Write("b.csv", "User Login,Role,Group\nRKhan,,Finance Planners\n"))
	const joined = `"${file("a.csv")}\n${file("b.csv")}"`
	c.Configure(accessOf("rkhan"), renamed(accessOf("mlee"), "other"))
	c.FailingPlan().Says(joined, "removed block")
	c.Configure(block("epm_access", "everyone", "users = provider::epm::decode_access("+joined+")"))
	c.Apply()
	c.WantGroups("rkhan", analysts, planners)
}
