package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const crowd = "Crowd"

// numbered gives logins such as "u00 u01", from the first number up to the second.
func numbered(from, to int) string {
	var logins []string
	for i := from; i < to; i++ {
		logins = append(logins, fmt.Sprintf("u%02d", i))
	}
	return strings.Join(logins, " ")
}

func (c *cli) addCrowd(size int) {
	c.Sim.SetGroup(epmsim.Group{Name: crowd, Members: strings.Fields(numbered(0, size))})
}

func limit(people int) string { return fmt.Sprintf("provider \"epm\" { removal_limit = %d }", people) }

func TestListThatWasCutShortStopsAtTheLimit(t *testing.T) {
	c := newCLI(t)
	c.addCrowd(50)
	c.Configure(membership(crowd, numbered(0, 50)))
	c.Apply()
	cutShort := membership(crowd, numbered(0, 2))

	c.Configure(cutShort, renamed(removal(crowd, hclList(numbered(20, 50))), "also"))
	c.FailingPlan().Says("removal_limit is not set", "cut short", "set removal_limit to 48 or more")

	c.Configure(cutShort)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=47")
	c.FailingApply().Says("Error: At least 48 people would lose access, and the limit is 47", "u02", "… and 38 more",
		"set by the variable EPM_REMOVAL_LIMIT", "set removal_limit to 48 or more")
	c.WantWrites(0)

	c.Configure(limit(48), cutShort)
	c.Apply().Lacks("Warning")
	c.WantMembers(crowd, "u00", "u01")
}

func TestEveryResourceCountsTowardsTheLimit(t *testing.T) {
	c := newCLI(t)
	for _, resource := range []string{
		removal(analysts, `["rkhan"]`), offboarding("rkhan"), exclusive(membership(analysts, "mlee")), exclusive(assignment("User", "rkhan")),
	} {
		c.Configure(limit(0), resource)
		c.FailingPlan().Says("would lose access, and the limit is 0", "removal_limit in the provider block")
	}
	for _, resource := range []string{membership(analysts, "rkhan"), assignment("User", "rkhan"), group(analysts) + importOf(analysts)} {
		c.Must(c.Write("terraform.tfstate", ""))
		c.Configure(limit(0), resource)
		c.Apply()
		c.Terraform(1, "destroy", "-auto-approve").Says("would lose access, and the limit is 0")
	}
	c.WantWrites(0)
}

func importOf(group string) string {
	return fmt.Sprintf("import {\nto = epm_group.team\nid = %q\n}\n", group)
}

func TestEachPersonCountsOnceAcrossResources(t *testing.T) {
	c := newCLI(t)
	jdoeTwice := removal(planners, hclList("JDoe "+numbered(0, 30))) + renamed(removal(europe, `["jdoe"]`), "europe")
	c.Configure(limit(1), jdoeTwice, renamed(offboarding(numbered(30, 60)), "past"))
	c.ChangingPlan()
	c.Configure(limit(1), jdoeTwice, renamed(offboarding("rkhan"), "past"))
	c.FailingPlan().Says("At least 2 people")

	// Where membership cannot be read, every login that EPM could remove counts.
	c.addCrowd(30)
	c.refuseLists(403, "")
	c.Configure(limit(30), jdoeTwice)
	c.FailingPlan().Says("At least 31 people")
}

func TestLoginThatMovesBetweenResourcesCounts(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, "jdoe"))
	c.Apply()
	other := renamed(membership(planners, "jdoe"), "other")
	c.Configure(limit(0), membership(planners, "", "depends_on = [epm_group_membership.other]"), other)
	c.FailingPlan().Says("At least 1 person")
}

func TestRenamingAGroupCostsNobodyAnything(t *testing.T) {
	c := newCLI(t)
	c.Configure(group("Treasury"), membership(ofTeam, "jdoe"), exclusive(membership(ofTeam, "jdoe")))
	c.Apply()
	c.Configure(limit(0), group("Cash"), membership(ofTeam, "jdoe"), exclusive(membership(ofTeam, "jdoe")))
	c.Apply().Lacks("Warning")
	c.WantMembers("Cash", "jdoe")
}

func TestDeletingAGroupWithHiddenMembersCountsEveryone(t *testing.T) {
	c := newCLI(t)
	c.Configure(group("Treasury"))
	c.Apply()
	c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.Configure(limit(6))
	c.FailingPlan().Says("At least 7 people")
}

func TestLoginThatEPMRefusedDoesNotBlockOtherLeavers(t *testing.T) {
	t.Parallel()
	for name, without := range map[string]func(leavers string) string{
		"removal":     func(leavers string) string { return removal(analysts, hclList(leavers)) },
		"offboarding": func(leavers string) string { return offboarding(leavers, "unassign_roles = false") },
		"membership": func(leavers string) string {
			return membership(analysts, map[string]string{"": "rkhan mlee", "rkhan": "mlee"}[leavers])
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.Sim.RefuseRecords(analysts, "rkhan", true)
			c.Configure(limit(1), without(""))
			c.Apply()
			c.Configure(limit(1), without("rkhan"))
			c.FailingApply().Says("rkhan cannot be changed now")
			c.Configure(limit(1), without("rkhan mlee"))
			c.FailingApply().Lacks("the limit is")
			c.WantMembers(analysts, "rkhan")
		})
	}
}

func TestApplyCountsAgain(t *testing.T) {
	c := newCLI(t)
	c.Configure(limit(2), group("Treasury"), membership(ofTeam, "jdoe"))
	c.Apply()
	c.Terraform(0, "plan", "-destroy", "-out=saved")
	c.Sim.AddMember("Treasury", "mlee")
	c.Sim.AddMember("Treasury", "rkhan")
	c.Terraform(1, "apply", "saved").Says("At least 3 people", "The apply counts again")
	c.WantMembers("Treasury", "mlee", "rkhan")
}

func TestApplyCountsWhoeverShowsUpDuringIt(t *testing.T) {
	c := newCLI(t)
	c.Configure(limit(1), exclusive(membership(analysts, "mlee")))
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Before: func() { c.Sim.AddMember(analysts, "jdoe") }})
	c.FailingApply().Says("At least 2 people", "Earlier writes stay done")
	c.WantMembers(analysts, "jdoe", "mlee")
}

func TestLimitsThatComeFromTerraform(t *testing.T) {
	c := newCLI(t)
	c.Configure(limit(0), membership(analysts, "mlee"))
	c.Apply()
	c.Terraform(0, "apply", "-auto-approve", "-replace=epm_group_membership.members")

	c.Must(c.Write("terraform.tfstate", ""))
	c.Configure(limit(0), exclusive(membership(analysts, "mlee rkhan")))
	c.Apply()
	c.Sim.AddMember(analysts, "jdoe")
	c.Terraform(1, "destroy", "-auto-approve").Says("the limit is 0")
	c.Terraform(0, "destroy", "-auto-approve", "-refresh=false")
	c.WantWrites(0)
}

func TestBadLimitIsAnError(t *testing.T) {
	c := newCLI(t)
	c.Configure(limit(-1), offboarding(""))
	c.FailingPlan().Says("must be at least 0")
	c.Configure(offboarding(""))
	for _, value := range []string{"-1", "many", "2.5"} {
		c.Env = append(c.Env, "EPM_REMOVAL_LIMIT="+value)
		c.FailingPlan().Says("EPM_REMOVAL_LIMIT cannot be used", "a whole number")
	}
}
