package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestRenamedResourceLosesNoMember(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe mlee asmith"))
	c.apply()
	for i, flags := range [][]string{{}, {"-parallelism=1"}, {"-parallelism=1"}} {
		c.configure(renamed(membership(planners, "jdoe mlee"), fmt.Sprint("name", i)))
		c.run(0, "apply", append(flags, "-auto-approve")...).says(`2 logins may lose the group "Finance Planners" for a moment`, "moved {")
		c.wantMembers(planners, "jdoe", "john.doe@example.com", "mlee")
	}
	c.emptyPlan()
}

func TestDeleteSkipsLoginsThatAnotherResourceHasClaimed(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe", "lifecycle { create_before_destroy = true }"))
	c.apply()
	c.run(0, "apply", "-auto-approve", "-replace=epm_group_membership.members")
	c.wantWrites(0)
}

func TestLoginThatTwoResourcesList(t *testing.T) {
	c := newCLI(t)
	other := func(logins string) string { return renamed(membership(planners, logins), "other") }
	c.configure(membership(planners, "jdoe mlee"), other("jdoe"))
	c.apply()
	c.configure(membership(planners, "jdoe"), other("jdoe mlee"))
	c.apply().lacks("Warning")
	c.configure(membership(planners, ""), other("jdoe mlee"))
	c.apply().says(`1 login will lose the group "Finance Planners" until the next apply`)
	c.apply()
	c.wantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "mlee")
}

func TestMovingFromPlainToExclusiveLosesNoMember(t *testing.T) {
	t.Parallel()
	const imported = "import {\nto = epm_group_membership_exclusive.members\nid = \"EU Analysts\"\n}"
	only := exclusive(membership(analysts, "mlee rkhan"))
	for name, blocks := range map[string][]string{
		"moved":   {only, "moved {\nfrom = epm_group_membership.members\nto = epm_group_membership_exclusive.members\n}"},
		"removed": {only, imported, "removed {\nfrom = epm_group_membership.members\nlifecycle { destroy = false }\n}"},
		"bare":    {only},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.configure(membership(analysts, "mlee"))
			c.apply()
			c.configure(only, imported)
			c.failingPlan().says("A destroy would take", "removed {", "destroy = false")
			c.configure(blocks...)
			c.apply()
			c.wantMembers(analysts, "mlee", "rkhan")
			c.emptyPlan()
			if name != "bare" {
				c.wantWrites(0)
			}
		})
	}
}

func TestDestroyOfLoginsThatAnUnchangedResourceListsIsAnError(t *testing.T) {
	c := newCLI(t)
	only := exclusive(membership(analysts, "mlee rkhan"))
	c.configure(membership(analysts, "mlee"), only)
	c.apply()
	c.configure(only)
	c.failingPlan().says(`A destroy would take the group "EU Analysts" from 1 login`, "epm_group_membership_exclusive")
}

func TestPlainMoveTakesOnlyThoseWhoArrived(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe asmith mlee"))
	c.apply()
	c.configure(membership("EU Analyst", "jdoe asmith mlee"))
	c.failingApply().says(`Error: The group "EU Analyst" does not exist`, `The nearest name is "EU Analysts"`)
	c.wantWrites(0)
	c.wantState("members", `group_name="Finance Planners"`, `logins=["jdoe","asmith","mlee"]`)

	c.sim.RefuseRecords(analysts, "asmith", true)
	c.configure(membership(analysts, "jdoe asmith"))
	c.failingApply().says("asmith: User asmith cannot be changed now.", "These were added: jdoe", "did not get their new access: asmith")
	c.wantMembers(planners, "asmith", "john.doe@example.com")
	c.wantState("members", `group_name="Finance Planners"`, `id="finance planners"`, `logins=["asmith"]`)

	c.sim.RefuseRecords(analysts, "asmith", false)
	c.apply().says("updated in-place")
	c.wantMembers(planners, "john.doe@example.com")
	c.wantMembers(analysts, "asmith", "jdoe", "mlee", "rkhan")
	c.emptyPlan()
}

func TestMistypedRoleTakesNothing(t *testing.T) {
	c := newCLI(t)
	c.configure(assignment("User", "rkhan"))
	c.apply()
	c.configure(assignment("Power Usr", "rkhan"))
	c.failingApply().says(`Did you mean "Power User"?`, "Role Power Usr does not exist")
	c.wantRoles("rkhan", "User")
}

func TestExclusiveMoveLeavesTheOldGroupAsItIs(t *testing.T) {
	c := newCLI(t)
	c.configure(exclusive(membership(analysts, "mlee rkhan")))
	c.apply()
	c.configure(exclusive(membership("Nowhere", "mlee rkhan")))
	c.failingApply()
	c.wantState("members", `group_name="EU Analysts"`)
	c.configure(exclusive(membership(europe, "mlee rkhan")))
	c.apply().says(`3 unlisted logins will lose the group "FP&A (EU)"`)
	c.wantMembers(europe, "mlee", "rkhan")
	c.wantMembers(analysts, "mlee", "rkhan")
}

func TestImportGeneratesAConfigurationThatChangesNothing(t *testing.T) {
	c := newCLI(t)
	c.takeRole("mlee")
	importing := func(kind, id string) string { return fmt.Sprintf("import {\nto = %s.it\nid = %q\n}\n", kind, id) }
	c.configure(importing("epm_group", "finance planners"), importing("epm_group_membership_exclusive", planners), importing("epm_role_assignment_exclusive", "User"))
	c.run(0, "plan", "-generate-config-out=generated.tf").says("3 to import, 0 to add, 0 to change, 0 to destroy")
	newOutput(t, c.read("generated.tf")).says(`logins = ["asmith", "jdoe", "john.doe@example.com"]`, `description = "Enter the budget"`)
	c.apply()
	c.emptyPlan()
	c.wantWrites(0)
}

func TestImportThatCannotSeeIsAnError(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, ""), exclusive(membership(planners, "")), group(planners), offboarding(""))
	for _, address := range []string{"epm_group_membership.members", "epm_user_offboarding.leavers"} {
		c.run(1, "import", address, planners).says("No import is needed")
	}
	for _, address := range []string{"epm_group_membership_exclusive.members", "epm_group.team"} {
		c.run(1, "import", address, "Finance Planers").says(`The nearest name is "Finance Planners"`)
	}
	c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.run(1, "import", "epm_group_membership_exclusive.members", planners).says("EPM shows no members")
}
