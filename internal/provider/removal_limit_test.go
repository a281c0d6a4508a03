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
	c.sim.SetGroup(epmsim.Group{Name: crowd, Members: strings.Fields(numbered(0, size))})
}

func limit(people int) string { return fmt.Sprintf("provider \"epm\" { removal_limit = %d }", people) }

func TestListThatWasCutShortStopsAtTheLimit(t *testing.T) {
	c := newCLI(t)
	c.addCrowd(50)
	c.configure(membership(crowd, numbered(0, 50)))
	c.apply()
	cutShort := membership(crowd, numbered(0, 2))

	c.configure(cutShort, renamed(removal(crowd, hclList(numbered(20, 50))), "also"))
	c.strictly(2, "plan", "-detailed-exitcode").saysOnce("people will lose access").says("removal_limit is not set", "cut short")

	c.configure(cutShort)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=47")
	c.failingApply().says("Error: At least 48 people would lose access, and the limit is 47", "u02", "… and 38 more",
		"set by the variable EPM_REMOVAL_LIMIT", "set removal_limit to 48 or more")
	c.wantWrites(0)

	c.configure(limit(48), cutShort)
	c.apply().lacks("Warning")
	c.wantMembers(crowd, "u00", "u01")
}

func TestEveryResourceCountsTowardsTheLimit(t *testing.T) {
	c := newCLI(t)
	for _, resource := range []string{
		removal(analysts, `["rkhan"]`), offboarding("rkhan"), exclusive(membership(analysts, "mlee")), exclusive(assignment("User", "rkhan")),
	} {
		c.configure(limit(0), resource)
		c.failingPlan().says("would lose access, and the limit is 0", "removal_limit in the provider block")
	}
	for _, resource := range []string{membership(analysts, "rkhan"), assignment("User", "rkhan"), group(analysts) + importOf(analysts)} {
		c.must(c.Write("terraform.tfstate", ""))
		c.configure(limit(0), resource)
		c.apply()
		c.run(1, "destroy", "-auto-approve").says("would lose access, and the limit is 0")
	}
	c.wantWrites(0)
}

func importOf(group string) string {
	return fmt.Sprintf("import {\nto = epm_group.team\nid = %q\n}\n", group)
}

func TestEachPersonCountsOnceAcrossResources(t *testing.T) {
	c := newCLI(t)
	jdoeTwice := removal(planners, hclList("JDoe "+numbered(0, 30))) + renamed(removal(europe, `["jdoe"]`), "europe")
	c.configure(limit(1), jdoeTwice, renamed(offboarding(numbered(30, 60)), "past"))
	c.changingPlan()
	c.configure(limit(1), jdoeTwice, renamed(offboarding("rkhan"), "past"))
	c.failingPlan().says("At least 2 people")

	// Where membership cannot be read, every login that would be sent counts.
	c.refuseLists(403, "")
	c.configure(limit(30), jdoeTwice)
	c.failingPlan().says("At least 31 people")
}

func TestLoginThatMovesBetweenResourcesCounts(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe"))
	c.apply()
	other := renamed(membership(planners, "jdoe"), "other")
	c.configure(limit(0), membership(planners, "", "depends_on = [epm_group_membership.other]"), other)
	c.failingPlan().says("At least 1 person")
}

func TestRenamingAGroupCostsNobodyAnything(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"), membership(ofTeam, "jdoe"), exclusive(membership(ofTeam, "jdoe")))
	c.apply()
	c.configure(limit(0), group("Cash"), membership(ofTeam, "jdoe"), exclusive(membership(ofTeam, "jdoe")))
	c.apply().lacks("Warning")
	c.wantMembers("Cash", "jdoe")
}

func TestDeletingAGroupWithHiddenMembersCountsEveryone(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"))
	c.apply()
	c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.configure(limit(6))
	c.failingPlan().says("At least 7 people")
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
			c.sim.RefuseRecords(analysts, "rkhan", true)
			c.configure(limit(1), without(""))
			c.apply()
			c.configure(limit(1), without("rkhan"))
			c.failingApply().says("rkhan cannot be changed now")
			c.configure(limit(1), without("rkhan mlee"))
			c.failingApply().lacks("the limit is")
			c.wantMembers(analysts, "rkhan")
		})
	}
}

func TestApplyCountsAgain(t *testing.T) {
	c := newCLI(t)
	c.configure(limit(2), group("Treasury"), membership(ofTeam, "jdoe"))
	c.apply()
	c.run(0, "plan", "-destroy", "-out=saved")
	c.sim.AddMember("Treasury", "mlee")
	c.sim.AddMember("Treasury", "rkhan")
	c.run(1, "apply", "saved").says("At least 3 people", "The apply counts again")
	c.wantMembers("Treasury", "mlee", "rkhan")
}

func TestApplyCountsWhoeverShowsUpDuringIt(t *testing.T) {
	c := newCLI(t)
	c.configure(limit(1), exclusive(membership(analysts, "mlee")))
	c.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Before: func() { c.sim.AddMember(analysts, "jdoe") }})
	c.failingApply().says("At least 2 people", "Earlier writes stay done")
	c.wantMembers(analysts, "jdoe", "mlee")
}

func TestLimitsThatComeFromTerraform(t *testing.T) {
	c := newCLI(t)
	c.configure(limit(0), membership(analysts, "mlee"))
	c.apply()
	c.run(0, "plan", "-replace=epm_group_membership.members")
	c.run(1, "apply", "-auto-approve", "-replace=epm_group_membership.members").says("The apply counts again")

	c.must(c.Write("terraform.tfstate", ""))
	c.configure(limit(0), exclusive(membership(analysts, "mlee rkhan")))
	c.apply()
	c.sim.AddMember(analysts, "jdoe")
	c.run(1, "destroy", "-auto-approve").says("the limit is 0")
	c.run(0, "destroy", "-auto-approve", "-refresh=false")
	c.wantWrites(0)
}

func TestBadLimitIsAnError(t *testing.T) {
	c := newCLI(t)
	c.configure(limit(-1), offboarding(""))
	c.failingPlan().says("must be at least 0")
	c.configure(offboarding(""))
	for _, value := range []string{"-1", "many", "2.5"} {
		c.Env = append(c.Env, "EPM_REMOVAL_LIMIT="+value)
		c.failingPlan().says("EPM_REMOVAL_LIMIT cannot be used", "a whole number")
	}
}
