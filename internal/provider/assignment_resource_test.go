package provider_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const (
	afterLeavers = "depends_on = [epm_user_offboarding.leavers]"
	afterHolders = "depends_on = [epm_role_assignment.holders]"
	ofTeam       = "${epm_group.team.name}"
)

func TestJoinerGetsARoleANewGroupAndMembershipInOneApply(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{RoleLag: time.Second})
	c.Configure(assignment("user", "NBaker"), group("Treasury"), membership(ofTeam, "NBaker", afterHolders), renamed(assignment(adHoc, "nbaker", afterHolders), "granular"))
	c.Strictly(0, "apply", "-auto-approve").Lacks("Warning")
	c.WantRoles("nbaker", adHoc, "User")
	c.WantMembers("Treasury", "nbaker")
	c.wantState("members", `id="treasury"`, `logins=["NBaker"]`)
	if job := c.Sim.Jobs()[0]; job.Target != "User" || job.Logins[0] != "NBaker" {
		c.Errorf("first write = %+v", job)
	}
	c.EmptyPlan().Lacks("Warning")
	c.Terraform(0, "destroy", "-auto-approve")
	c.WantRoles("nbaker")
}

func TestEnvironmentOfEmptyGroupsTakesItsFirstMember(t *testing.T) {
	c := newCLI(t)
	c.deleteGroups()
	c.Sim.SetGroup(epmsim.Group{Name: "Old"})
	c.Sim.SetQuirks(epmsim.Quirks{EmptyMembers: epmsim.EmptyMembersAbsent})
	c.Configure(exclusive(membership("Old", "")))
	c.FailingApply().Says("EPM shows no members in any group")
	c.Configure(group("Treasury"), exclusive(membership(ofTeam, "jdoe")), renamed(membership("Old", "mlee"), "old"))
	c.Apply()
	c.WantMembers("Treasury", "jdoe")
	c.EmptyPlan().Lacks("Warning")
	c.Configure(group("Treasury"), exclusive(membership(ofTeam, "")))
	c.Apply()
	c.WantMembers("Treasury")
	c.WantMembers("Old")
}

func TestAddThatHiddenMembersCannotConfirmIsAnError(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(analysts, "mlee"))
	c.Apply()
	c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.wantWatched("Membership goes unchecked")
	c.Configure(membership(analysts, "jdoe", shortRead))
	c.FailingApply().Says(`jdoe: may have got the group "EU Analysts"`)
	c.wantState("members", `logins=["mlee"]`)
	c.Configure()
	c.FailingApply().Says("EPM shows no members in any group")
	c.WantMembers(analysts, "jdoe", "mlee", "rkhan")
}

func TestOneChangeDropsAndOffboardsALeaver(t *testing.T) {
	c := newCLI(t)
	c.Configure(offboarding(""), assignment("User", "rkhan mlee", afterLeavers), membership(analysts, "rkhan mlee", afterHolders))
	c.Apply()
	c.Configure(offboarding("rkhan"), assignment("User", "mlee", afterLeavers), membership(analysts, "mlee", afterHolders))
	c.Apply().Lacks("may be left in groups")
	c.WantGroups("rkhan")
	c.WantRoles("rkhan")
	c.WantWrites(2)
	c.EmptyPlan().Lacks("Warning")
}

func TestBadLoginsHoldUpNoOthers(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(analysts, "jdoe pnovakk mlee nbaker asmith"))
	c.FailingApply().SaysOnce("Error:").Says(`2 logins did not get the group "EU Analysts"`, "pnovakk: User pnovakk is not found",
		"nbaker: User nbaker has no predefined role", "These were added: jdoe asmith", "depends_on = [epm_role_assignment.NAME]",
		"Warning: The apply will fail in 127.0.0.1: EPM does not know 2 logins", `pnovakk: did you mean "pnovak"?`)
	c.WantMembers(analysts, "asmith", "jdoe", "mlee", "rkhan")
	c.wantState("members", `logins=["jdoe","mlee","asmith"]`)

	c.Configure(membership(analysts, "jdoe mlee asmith"))
	c.Apply()
	c.Configure(membership(analysts, "jdoe ghost pnovak asmith"))
	c.FailingApply()
	c.wantState("members", `logins=["jdoe","pnovak","asmith"]`)
	c.ChangingPlan()
	c.WantMembers(analysts, "asmith", "jdoe", "pnovak", "rkhan")
	c.WantRequests(1, epmsim.RemoveV2)
}

func TestWriteThatTheNextReadContradictsIsPlannedAgain(t *testing.T) {
	t.Parallel()
	for name, resource := range map[string]func(logins string) string{
		"members": func(logins string) string { return membership(planners, logins, shortRead) },
		"holders": func(logins string) string { return assignment(adHoc, logins, shortRead) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			stick := func(sticky bool) {
				c.Sim.SetUser(epmsim.User{Login: "rkhan", Roles: c.Sim.Roles("rkhan"), Sticky: sticky})
			}
			c.Configure(resource("jdoe"))
			c.Apply()
			for _, logins := range []string{"jdoe rkhan", "jdoe"} {
				stick(true)
				c.Configure(resource(logins))
				c.FailingApply().Says("rkhan: EPM reported no failure, but a read does not show the change")
				c.Terraform(2, "plan", "-detailed-exitcode", "-refresh=false")
				stick(false)
				c.Apply()
				c.EmptyPlan()
			}
			c.WantRoles("rkhan", "User")
			c.WantGroups("rkhan", analysts)
		})
	}
}

func TestFailedRecordWhoseFactIsTrueIsNoError(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{MemberAgainFails: true})
	c.Sim.Inject(epmsim.Fault{Call: epmsim.AddUsers, Before: func() { c.Sim.AddMember(analysts, "jdoe") }})
	c.Configure(membership(analysts, "jdoe"))
	c.Apply().Lacks("Warning")
}

func TestSpellingNeverCausesAWriteOrADiffThatComesBack(t *testing.T) {
	c := newCLI(t)
	for _, spelling := range [][3]string{
		{analysts, "Service Administrator", `["mlee", "rkhan"]`},
		{" eu ANALYSTS", "service administrator ", `[" RKhan", "mlee\u00a0", "MLEE"]`},
	} {
		var blocks []string
		for _, suffix := range []string{"", "_exclusive"} {
			blocks = append(blocks,
				block("epm_group_membership"+suffix, "it", fmt.Sprintf("group_name = %q", spelling[0]), "logins = "+spelling[2]),
				block("epm_role_assignment"+suffix, "it", fmt.Sprintf("role_name = %q", spelling[1]), fmt.Sprintf(`logins = [%q]`, strings.ToUpper(epmsim.SampleUsername))))
		}
		c.Configure(blocks...)
		c.Apply().Lacks("Warning", "must be replaced")
		c.EmptyPlan()
	}
	c.WantWrites(0)
}

func TestExclusiveNamesWhomItRemovesAndRemovesNobodyOnDestroy(t *testing.T) {
	c := newCLI(t)
	c.Configure(exclusive(membership(europe, "asmith mlee")))
	c.Terraform(0, "plan", "-out=saved").Says(`Warning: 2 unlisted logins will lose the group "FP&A (EU)"`, "jdoe pnovak")
	c.Sim.AddMember(europe, "latecomer")
	c.Terraform(0, "apply", "saved").Says("3 unlisted logins lost", "latecomer")
	c.WantMembers(europe, "asmith", "mlee")

	c.Sim.AddMember(europe, "jdoe")
	c.Sim.RemoveMember(europe, "mlee")
	drift := c.ChangingPlan()
	// Terraform and OpenTofu print a changed element in different ways.
	if !strings.Contains(drift.Text, `~ "jdoe" -> "mlee",`) {
		drift.Says(`- "jdoe", + "mlee",`)
	}
	c.Apply().Lacks("Warning")
	c.WantMembers(europe, "asmith", "mlee")
	if nested := c.Sim.Groups()[europe].Groups; len(nested) != 1 {
		c.Errorf("nested groups = %q", nested)
	}

	c.Configure(exclusive(membership(europe, "")))
	c.ChangingPlan().Says(`An empty list will take the group "FP&A (EU)" from everybody`, `mlee: through "EU Analysts"`)
	c.Configure()
	c.Sim.ClearRequests()
	c.Apply().Says(`Warning: 2 logins keep the group "FP&A (EU)"`)
	c.WantWrites(0)
}

func TestExclusiveRoleLeavesWhatGroupsGive(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Explorers", Members: []string{"jdoe", "mlee", "asmith"}, Roles: []string{adHoc}})
	c.SetUser("mlee", "User", adHoc)
	c.SetUser("rkhan", "User", adHoc)
	c.Configure(exclusive(assignment(adHoc, "jdoe pnovak")))
	c.Apply().Says("2 unlisted logins will lose", `1 login still has the role "Ad Hoc - Create" through a group`, `mlee: through "Explorers"`)
	c.WantHolders(adHoc, "pnovak")
	c.EmptyPlan().Lacks("Warning")
}

func TestMemberWithoutARoleIsAWarningNotAChange(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(europe, "pnovak"))
	c.Apply()
	c.takeRole("pnovak")
	c.takeRole("rkhan")
	c.Configure(membership(europe, ""), renamed(exclusive(membership(analysts, "mlee")), "only"))
	c.Apply().SaysTimes(1, `stays in "FP&A (EU)"`).Says("the next apply removes them").Lacks("no longer watches them")
	c.Strictly(0, "plan", "-detailed-exitcode").SaysOnce("Warning").Says(`1 member without a predefined role stays in "EU Analysts"`)
	c.WantWrites(0)

	c.Configure(membership(europe, ""), assignment("Viewer", "rkhan"), renamed(exclusive(membership(analysts, "mlee")), "only"))
	c.Apply().Says(`1 login will get old groups back with the role "Viewer"`, `rkhan: "EU Analysts"`)
	c.Apply()
	c.WantMembers(analysts, "mlee")

	c.giveRole("pnovak")
	c.Apply()
	c.WantGroups("pnovak")
}

func TestLosingTheLastRoleWhileInGroupsIsWarnedOf(t *testing.T) {
	c := newCLI(t)
	c.Configure(assignment("User", "rkhan"))
	c.Apply()
	c.Configure(assignment("Power User", "rkhan"))
	c.Apply().Lacks("Warning")
	c.WantRoles("rkhan", "Power User")
	c.Configure(assignment("Power User", ""))
	c.ChangingPlan().Says("1 login may be left in groups with no predefined role", "EPM cannot remove them from these groups", "depends_on = [epm_user_offboarding.NAME]")
	c.Configure(offboarding("rkhan"))
	c.FailingPlan().Says("A destroy would take the last predefined role", "empty its logins first")
}

func TestGroupThatIsGoneOrNotEPMs(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, "jdoe"), renamed(exclusive(membership(analysts, "")), "nobody"))
	c.Apply()
	c.Sim.DeleteGroup(planners)
	c.Sim.RenameGroup(analysts, "EU Analysts 2")
	c.Configure(renamed(exclusive(membership(analysts, "")), "nobody"))
	c.Apply().Says("1 destroyed")
	c.wantWatched(`The group "EU Analysts" no longer exists`, `"EU Analysts 2"`)
	c.Configure(membership("All Staff", "jdoe"))
	c.FailingPlan().Says("is an IDCS group")
}

func TestRefusedReadKeepsStateAndFailsEveryPlanButForgetting(t *testing.T) {
	c := newCLI(t)
	only := renamed(exclusive(membership(analysts, "mlee rkhan")), "only")
	c.Configure(membership(planners, "jdoe"), only)
	c.Apply()
	c.setRoles()
	c.FailingPlan().Says(`Could not read the members of "Finance Planners"`, "Access Control - View")
	c.Terraform(0, "apply", "-refresh-only", "-auto-approve")
	c.wantState("members", `logins=["jdoe"]`)
	c.Configure()
	c.FailingPlan().SaysOnce("Error:")
	c.Terraform(0, "apply", "-auto-approve", "-target=epm_group_membership_exclusive.only").Says("1 destroyed")
}

func TestOneLoginMoreIsOneSmallWrite(t *testing.T) {
	c := newCLI(t)
	var members []string
	for i := range 3000 {
		members = append(members, fmt.Sprint("user", i))
	}
	c.Sim.SetGroup(epmsim.Group{Name: "Large", Members: members})
	c.Configure(exclusive(membership("Large", strings.Join(members, " "))))
	c.Apply()
	c.Sim.ClearRequests()
	c.Configure(exclusive(membership("Large", strings.Join(members, " ")+" jdoe")))
	c.Apply()
	c.WantJobs("jdoe")
	c.wantAtMostRequests(6)
}

func TestUnchangedPlanOfEveryKindIsTwoRequests(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetJobTime(0)
	c.Configure(offboarding("pnovak"), removal(planners, `["mlee"]`), assignment(adHoc, "jdoe"), exclusive(assignment(admin, epmsim.SampleUsername)),
		block("epm_group", "teams", "count = 20", `name = "Team ${count.index}"`), membership(planners, "jdoe"),
		exclusive(membership("${epm_group.teams[count.index].name}", "jdoe", "count = 20")), `data "epm_users" "all" {}`)
	c.Apply()
	c.Sim.ClearRequests()
	c.EmptyPlan().Lacks("Warning")
	c.WantRequests(2)
}

func TestUnknownNamesAndLoginsArePlannedAndApplied(t *testing.T) {
	c := newCLI(t)
	const logins = `logins = ["mlee", terraform_data.who.output]`
	c.Configure(later("who", `"jdoe"`), later("where", `"EU Analysts"`), membership(analysts, "jdoe"),
		block("epm_group_membership_exclusive", "only", `group_name = "EU Analysts"`, logins),
		block("epm_role_assignment", "holders", `role_name = terraform_data.where.output == "" ? "" : "Viewer"`, logins))
	c.Apply().Says("rkhan")
	c.WantMembers(analysts, "jdoe", "mlee")
	c.WantHolders("Viewer", "jdoe", "mlee")
	c.EmptyPlan()
}

func TestExclusiveListIsNeverToldToSplit(t *testing.T) {
	c := newCLI(t)
	c.Configure(block("epm_role_assignment_exclusive", "it", `role_name = " "`, `logins = [for i in setproduct(range(177), range(113)) : join("-", i)]`))
	c.Terraform(1, "validate").Says("The role name is blank", "cannot be split").Lacks("chunklist")
}
