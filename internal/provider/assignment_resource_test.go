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
	c.sim.SetQuirks(epmsim.Quirks{RoleLag: time.Second})
	c.configure(assignment("user", "NBaker"), group("Treasury"), membership(ofTeam, "NBaker", afterHolders), renamed(assignment(adHoc, "nbaker", afterHolders), "granular"))
	c.strictly(0, "apply", "-auto-approve").lacks("Warning")
	c.wantRoles("nbaker", adHoc, "User")
	c.wantMembers("Treasury", "nbaker")
	c.wantState("members", `id="treasury"`, `logins=["NBaker"]`)
	if job := c.sim.Jobs()[0]; job.Target != "User" || job.Logins[0] != "NBaker" {
		c.Errorf("first write = %+v", job)
	}
	c.emptyPlan().lacks("Warning")
	c.run(0, "destroy", "-auto-approve")
	c.wantRoles("nbaker")
}

func TestEnvironmentOfEmptyGroupsTakesItsFirstMember(t *testing.T) {
	c := newCLI(t)
	c.deleteGroups()
	c.sim.SetGroup(epmsim.Group{Name: "Old"})
	c.sim.SetQuirks(epmsim.Quirks{EmptyMembers: epmsim.EmptyMembersAbsent})
	c.configure(exclusive(membership("Old", "")))
	c.failingApply().says("EPM shows no members in any group")
	c.configure(group("Treasury"), exclusive(membership(ofTeam, "jdoe")), renamed(membership("Old", "mlee"), "old"))
	c.apply()
	c.wantMembers("Treasury", "jdoe")
	c.emptyPlan().lacks("Warning")
	c.configure(group("Treasury"), exclusive(membership(ofTeam, "")))
	c.apply()
	c.wantMembers("Treasury")
	c.wantMembers("Old")
}

func TestAddThatHiddenMembersCannotConfirmIsAnError(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "mlee"))
	c.apply()
	c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.wantWatched("Membership goes unchecked")
	c.configure(membership(analysts, "jdoe", shortRead))
	c.failingApply().says(`jdoe: may have got the group "EU Analysts"`)
	c.wantState("members", `logins=["mlee"]`)
	c.configure()
	c.failingApply().says("EPM shows no members in any group")
	c.wantMembers(analysts, "jdoe", "mlee", "rkhan")
}

func TestOneChangeDropsAndOffboardsALeaver(t *testing.T) {
	c := newCLI(t)
	c.configure(offboarding(""), assignment("User", "rkhan mlee", afterLeavers), membership(analysts, "rkhan mlee", afterHolders))
	c.apply()
	c.configure(offboarding("rkhan"), assignment("User", "mlee", afterLeavers), membership(analysts, "mlee", afterHolders))
	c.apply().lacks("may be left in groups")
	c.wantGroups("rkhan")
	c.wantRoles("rkhan")
	c.wantWrites(2)
	c.emptyPlan().lacks("Warning")
}

func TestBadLoginsHoldUpNoOthers(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "jdoe pnovakk mlee nbaker asmith"))
	c.failingApply().saysOnce("Error:").says(`2 logins did not get the group "EU Analysts"`, "pnovakk: User pnovakk is not found",
		"nbaker: User nbaker has no predefined role", "removes none of them: jdoe asmith", "depends_on = [epm_role_assignment.NAME]",
		"Warning: The apply will fail in 127.0.0.1: EPM does not know 2 logins", `pnovakk: did you mean "pnovak"?`)
	c.wantMembers(analysts, "asmith", "jdoe", "mlee", "rkhan")
	c.wantNoState("members")

	c.configure(membership(analysts, "jdoe mlee asmith"))
	c.apply()
	c.configure(membership(analysts, "jdoe ghost pnovak asmith"))
	c.failingApply()
	c.wantState("members", `logins=["jdoe","pnovak","asmith"]`)
	c.changingPlan()
	c.wantMembers(analysts, "asmith", "jdoe", "pnovak", "rkhan")
	c.wantRequests(1, epmsim.RemoveV2)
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
				c.sim.SetUser(epmsim.User{Login: "rkhan", Roles: c.sim.Roles("rkhan"), Sticky: sticky})
			}
			c.configure(resource("jdoe"))
			c.apply()
			for _, logins := range []string{"jdoe rkhan", "jdoe"} {
				stick(true)
				c.configure(resource(logins))
				c.failingApply().says("rkhan: EPM reported no failure, but a read does not show the change")
				c.run(2, "plan", "-detailed-exitcode", "-refresh=false")
				stick(false)
				c.apply()
				c.emptyPlan()
			}
			c.wantRoles("rkhan", "User")
			c.wantGroups("rkhan", analysts)
		})
	}
}

func TestFailedRecordWhoseFactIsTrueIsNoError(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{MemberAgainFails: true})
	c.sim.Inject(epmsim.Fault{Call: epmsim.AddUsers, Before: func() { c.sim.AddMember(analysts, "jdoe") }})
	c.configure(membership(analysts, "jdoe"))
	c.apply().lacks("Warning")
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
		c.configure(blocks...)
		c.apply().lacks("Warning", "must be replaced")
		c.emptyPlan()
	}
	c.wantWrites(0)
}

func TestExclusiveNamesWhomItRemovesAndRemovesNobodyOnDestroy(t *testing.T) {
	c := newCLI(t)
	c.configure(exclusive(membership(europe, "asmith mlee")))
	c.run(0, "plan", "-out=saved").says(`Warning: 2 unlisted logins will lose the group "FP&A (EU)"`, "jdoe pnovak")
	c.sim.AddMember(europe, "latecomer")
	c.run(0, "apply", "saved").says("3 unlisted logins lost", "latecomer")
	c.wantMembers(europe, "asmith", "mlee")

	c.sim.AddMember(europe, "jdoe")
	c.sim.RemoveMember(europe, "mlee")
	drift := c.changingPlan()
	// Terraform and OpenTofu print a changed element in different ways.
	if !strings.Contains(drift.text, `~ "jdoe" -> "mlee",`) {
		drift.says(`- "jdoe", + "mlee",`)
	}
	c.apply().lacks("Warning")
	c.wantMembers(europe, "asmith", "mlee")
	if nested := c.sim.Groups()[europe].Groups; len(nested) != 1 {
		c.Errorf("nested groups = %q", nested)
	}

	c.configure(exclusive(membership(europe, "")))
	c.changingPlan().says(`An empty list will take the group "FP&A (EU)" from everybody`, `mlee: through "EU Analysts"`)
	c.configure()
	c.sim.ClearRequests()
	c.apply().says(`Warning: 2 logins keep the group "FP&A (EU)"`)
	c.wantWrites(0)
}

func TestExclusiveRoleLeavesWhatGroupsGive(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: "Explorers", Members: []string{"jdoe", "mlee", "asmith"}, Roles: []string{adHoc}})
	c.setUser("mlee", "User", adHoc)
	c.setUser("rkhan", "User", adHoc)
	c.configure(exclusive(assignment(adHoc, "jdoe pnovak")))
	c.apply().says("2 unlisted logins will lose", `1 login still has the role "Ad Hoc - Create" through a group`, `mlee: through "Explorers"`)
	c.wantHolders(adHoc, "pnovak")
	c.emptyPlan().lacks("Warning")
}

func TestMemberWithoutARoleIsAWarningNotAChange(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(europe, "pnovak"))
	c.apply()
	c.takeRole("pnovak")
	c.takeRole("rkhan")
	c.configure(membership(europe, ""), renamed(exclusive(membership(analysts, "mlee")), "only"))
	c.apply().says("no longer watches them", "the next apply removes them")
	c.strictly(0, "plan", "-detailed-exitcode").saysOnce("Warning").says(`1 member without a predefined role stays in "EU Analysts"`)
	c.wantWrites(0)

	c.configure(assignment("Viewer", "rkhan"), renamed(exclusive(membership(analysts, "mlee")), "only"))
	c.apply().says(`1 login will get old groups back with the role "Viewer"`, `rkhan: "EU Analysts"`)
	c.apply()
	c.wantMembers(analysts, "mlee")
}

func TestLosingTheLastRoleWhileInGroupsIsWarnedOf(t *testing.T) {
	c := newCLI(t)
	c.configure(assignment("User", "rkhan"))
	c.apply()
	c.configure(assignment("Power User", "rkhan"))
	c.apply().lacks("Warning")
	c.wantRoles("rkhan", "Power User")
	c.configure(assignment("Power User", ""))
	c.changingPlan().says("1 login may be left in groups with no predefined role", "EPM cannot remove them from these groups", "depends_on = [epm_user_offboarding.NAME]")
	c.configure(offboarding("rkhan"))
	c.failingPlan().says("A destroy would take the last predefined role", "empty its logins first")
}

func TestGroupThatIsGoneOrNotEPMs(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe"), renamed(exclusive(membership(analysts, "")), "nobody"))
	c.apply()
	c.sim.DeleteGroup(planners)
	c.sim.RenameGroup(analysts, "EU Analysts 2")
	c.configure(renamed(exclusive(membership(analysts, "")), "nobody"))
	c.apply().says("1 destroyed")
	c.wantWatched(`The group "EU Analysts" no longer exists`, `"EU Analysts 2"`)
	c.configure(membership("All Staff", "jdoe"))
	c.failingPlan().says("is an IDCS group")
}

func TestRefusedReadKeepsStateAndFailsEveryPlanButForgetting(t *testing.T) {
	c := newCLI(t)
	only := renamed(exclusive(membership(analysts, "mlee rkhan")), "only")
	c.configure(membership(planners, "jdoe"), only)
	c.apply()
	c.setRoles()
	c.failingPlan().says(`Could not read the members of "Finance Planners"`, "Access Control - View")
	c.run(0, "apply", "-refresh-only", "-auto-approve")
	c.wantState("members", `logins=["jdoe"]`)
	c.configure()
	c.failingPlan().saysOnce("Error:")
	c.run(0, "apply", "-auto-approve", "-target=epm_group_membership_exclusive.only").says("1 destroyed")
}

func TestOneLoginMoreIsOneSmallWrite(t *testing.T) {
	c := newCLI(t)
	var members []string
	for i := range 3000 {
		members = append(members, fmt.Sprint("user", i))
	}
	c.sim.SetGroup(epmsim.Group{Name: "Large", Members: members})
	c.configure(exclusive(membership("Large", strings.Join(members, " "))))
	c.apply()
	c.sim.ClearRequests()
	c.configure(exclusive(membership("Large", strings.Join(members, " ")+" jdoe")))
	c.apply()
	c.wantJobs("jdoe")
	c.wantAtMostRequests(6)
}

func TestUnchangedPlanOfEveryKindIsTwoRequests(t *testing.T) {
	c := newCLI(t)
	c.sim.SetJobTime(0)
	c.configure(offboarding("pnovak"), removal(planners, `["mlee"]`), assignment(adHoc, "jdoe"), exclusive(assignment(admin, epmsim.SampleUsername)),
		block("epm_group", "teams", "count = 20", `name = "Team ${count.index}"`), membership(planners, "jdoe"),
		exclusive(membership("${epm_group.teams[count.index].name}", "jdoe", "count = 20")), `data "epm_users" "all" {}`)
	c.apply()
	c.sim.ClearRequests()
	c.emptyPlan().lacks("Warning")
	c.wantRequests(2)
}

func TestUnknownNamesAndLoginsArePlannedAndApplied(t *testing.T) {
	c := newCLI(t)
	const logins = `logins = ["mlee", terraform_data.who.output]`
	c.configure(later("who", `"jdoe"`), later("where", `"EU Analysts"`), membership(analysts, "jdoe"),
		block("epm_group_membership_exclusive", "only", `group_name = "EU Analysts"`, logins),
		block("epm_role_assignment", "holders", `role_name = terraform_data.where.output == "" ? "" : "Viewer"`, logins))
	c.apply().says("rkhan")
	c.wantMembers(analysts, "jdoe", "mlee")
	c.wantHolders("Viewer", "jdoe", "mlee")
	c.emptyPlan()
}

func TestExclusiveListIsNeverToldToSplit(t *testing.T) {
	c := newCLI(t)
	c.configure(block("epm_role_assignment_exclusive", "it", `role_name = " "`, `logins = [for i in setproduct(range(177), range(113)) : join("-", i)]`))
	c.run(1, "validate").says("The role name is blank", "cannot be split").lacks("chunklist")
}
