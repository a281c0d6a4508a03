package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

func TestRenamedResourceLosesNoMember(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, "jdoe mlee asmith"))
	c.Apply()
	for i, flags := range [][]string{{}, {"-parallelism=1"}, {"-parallelism=1"}} {
		c.Configure(renamed(membership(planners, "jdoe mlee"), fmt.Sprint("name", i)))
		c.Terraform(0, "apply", append(flags, "-auto-approve")...).Says(`2 logins may lose the group "Finance Planners" for a moment`, "moved {")
		c.WantMembers(planners, "jdoe", "john.doe@example.com", "mlee")
	}
	c.EmptyPlan()
}

func TestDeleteSkipsLoginsThatAnotherResourceHasClaimed(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, "jdoe", "lifecycle { create_before_destroy = true }"))
	c.Apply()
	c.Terraform(0, "apply", "-auto-approve", "-replace=epm_group_membership.members")
	c.WantWrites(0)
}

func TestLoginThatTwoResourcesList(t *testing.T) {
	c := newCLI(t)
	other := func(logins string) string { return renamed(membership(planners, logins), "other") }
	c.Configure(membership(planners, "jdoe mlee"), other("jdoe"))
	c.Apply()
	c.Configure(membership(planners, "jdoe"), other("jdoe mlee"))
	c.Apply().Lacks("Warning")
	c.Configure(membership(planners, ""), other("jdoe mlee"))
	c.Apply().Says(`1 login will lose the group "Finance Planners" until the next apply`)
	c.Apply()
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "mlee")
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
			c.Configure(membership(analysts, "mlee"))
			c.Apply()
			c.Configure(only, imported)
			c.FailingPlan().Says("A destroy would take", "removed {", "destroy = false")
			c.Configure(blocks...)
			c.Apply()
			c.WantMembers(analysts, "mlee", "rkhan")
			c.EmptyPlan()
			if name != "bare" {
				c.WantWrites(0)
			}
		})
	}
}

func TestDestroyOfLoginsThatAnUnchangedResourceListsIsAnError(t *testing.T) {
	c := newCLI(t)
	only := exclusive(membership(analysts, "mlee rkhan"))
	c.Configure(membership(analysts, "mlee"), only)
	c.Apply()
	c.Configure(only)
	c.FailingPlan().Says(`A destroy would take the group "EU Analysts" from 1 login`, "epm_group_membership_exclusive")
}

func TestPlainMoveTakesOnlyThoseWhoArrived(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, "jdoe asmith mlee"))
	c.Apply()
	c.Configure(membership("EU Analyst", "jdoe asmith mlee"))
	c.FailingApply().Says(`Error: The group "EU Analyst" does not exist`, `Did you mean "EU Analysts"?`)
	c.WantWrites(0)
	c.wantState("members", `group_name="Finance Planners"`, `logins=["jdoe","asmith","mlee"]`)

	c.Sim.RefuseRecords(analysts, "asmith", true)
	c.Configure(membership(analysts, "jdoe asmith"))
	c.FailingApply().Says("asmith: User asmith cannot be changed now.", "These were added: jdoe", "did not get their new access: asmith")
	c.WantMembers(planners, "asmith", "john.doe@example.com")
	c.wantState("members", `group_name="Finance Planners"`, `id="finance planners"`, `logins=["asmith"]`)

	c.Sim.RefuseRecords(analysts, "asmith", false)
	c.Apply().Says("updated in-place")
	c.WantMembers(planners, "john.doe@example.com")
	c.WantMembers(analysts, "asmith", "jdoe", "mlee", "rkhan")
	c.EmptyPlan()
}

func TestMistypedRoleTakesNothing(t *testing.T) {
	c := newCLI(t)
	c.Configure(assignment("User", "rkhan"))
	c.Apply()
	c.Configure(assignment("Power Usr", "rkhan"))
	c.FailingApply().Says(`Did you mean "Power User"?`, "Role Power Usr does not exist")
	c.WantRoles("rkhan", "User")
}

func TestExclusiveMoveLeavesTheOldGroupAsItIs(t *testing.T) {
	c := newCLI(t)
	c.Configure(exclusive(membership(analysts, "mlee rkhan")))
	c.Apply()
	c.Configure(exclusive(membership("Nowhere", "mlee rkhan")))
	c.FailingApply()
	c.wantState("members", `group_name="EU Analysts"`)
	c.Configure(exclusive(membership(europe, "mlee rkhan")))
	c.Apply().Says(`3 unlisted logins will lose the group "FP&A (EU)"`)
	c.WantMembers(europe, "mlee", "rkhan")
	c.WantMembers(analysts, "mlee", "rkhan")
}

func TestImportGeneratesAConfigurationThatChangesNothing(t *testing.T) {
	c := newCLI(t)
	c.takeRole("mlee")
	importing := func(kind, id string) string { return fmt.Sprintf("import {\nto = %s.it\nid = %q\n}\n", kind, id) }
	c.Configure(importing("epm_group", "finance planners"), importing("epm_group_membership_exclusive", planners), importing("epm_role_assignment_exclusive", "User"))
	c.Terraform(0, "plan", "-generate-config-out=generated.tf").Says("3 to import, 0 to add, 0 to change, 0 to destroy")
	clitest.NewOutput(t, c.Read("generated.tf")).Says(`logins = ["asmith", "jdoe", "john.doe@example.com"]`, `description = "Enter the budget"`)
	c.Apply()
	c.EmptyPlan()
	c.WantWrites(0)
}

func TestImportThatCannotSeeIsAnError(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, ""), exclusive(membership(planners, "")), group(planners), offboarding(""))
	for _, address := range []string{"epm_group_membership.members", "epm_user_offboarding.leavers"} {
		c.Terraform(1, "import", address, planners).Says("No import is needed")
	}
	for _, address := range []string{"epm_group_membership_exclusive.members", "epm_group.team"} {
		c.Terraform(1, "import", address, "Finance Planers").Says(`Did you mean "Finance Planners"?`)
	}
	c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.Terraform(1, "import", "epm_group_membership_exclusive.members", planners).Says("EPM shows no members")
}
