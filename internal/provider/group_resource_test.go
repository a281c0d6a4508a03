package provider_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

func inEachUpdateStyle(t *testing.T, test func(c *cli, quirks epmsim.Quirks)) {
	t.Helper()
	t.Parallel()
	for name, quirks := range map[string]epmsim.Quirks{"replaces": {BareUpdateEmpties: true}, "appends": {UpdateAppends: true}} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetQuirks(quirks)
			c.configure(group(europe))
			c.run(0, "import", "epm_group.team", europe)
			test(c, quirks)
		})
	}
}

func TestMembersSurviveARenameAndANewDescription(t *testing.T) {
	inEachUpdateStyle(t, func(c *cli, _ epmsim.Quirks) {
		identity := "identity=" + string(c.attributes("team")["identity"])
		c.configure(group(europe), membership(ofTeam, "jdoe pnovak"))
		c.apply()
		c.configure(group(europe, `description = "50% \"off\" & more"`), membership(ofTeam, "jdoe pnovak"))
		c.apply().says("updated in-place")
		// The rename comes with a dropped login, who must go although the old name has.
		c.configure(group("Europe", `description = "All of it"`), membership(ofTeam, "jdoe"))
		c.strictly(0, "apply", "-auto-approve").lacks("Warning", "must be replaced")
		c.wantMembers("Europe", "asmith", "jdoe")
		if got := c.sim.Groups()["Europe"]; got.Description != "All of it" || !slices.Equal(got.Groups, []string{analysts}) {
			c.Errorf("group = %+v", got)
		}
		c.wantState("team", identity)

		c.sim.ClearRequests()
		c.configure(group(" EUROPE", `description = "All of it "`), membership(ofTeam, "jdoe"))
		c.apply()
		c.emptyPlan()
		c.wantWrites(0)
	})
}

func TestUpdateBesideAnOffboardingPutsNobodyBack(t *testing.T) {
	inEachUpdateStyle(t, func(c *cli, quirks epmsim.Quirks) {
		quirks.ReadLag = 500 * time.Millisecond
		c.sim.SetQuirks(quirks)
		name := europe
		for i, order := range [][2]string{{afterLeavers, ""}, {"", "depends_on = [epm_group.team]"}, {"", ""}} {
			leaver := fmt.Sprint("leaver", i)
			c.sim.AddMember(name, leaver)
			name = fmt.Sprint("Europe ", i)
			c.configure(group(name, order[0]), offboarding(leaver, order[1]))
			c.apply()
			c.wantMembers(name, "asmith", "jdoe", "pnovak")
			c.wantRoles(leaver)
		}
	})
}

func TestUpdateThatLosesMembersIsAnError(t *testing.T) {
	c := newCLI(t)
	c.configure(group(analysts, shortRead, `description = "New"`))
	c.run(0, "import", "epm_group.team", analysts)
	c.sim.Inject(epmsim.Fault{Call: epmsim.UpdateGroup, Before: func() {
		c.sim.Inject(epmsim.Fault{Call: epmsim.ListOne, Before: func() { c.sim.RemoveMember(analysts, "rkhan") }})
	}})
	c.failingApply().says(`1 member went missing in the update of "EU Analysts"`, "rkhan")

	c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.configure(group("Analysts"))
	c.failingApply().says("Nothing was sent. An update must include")
	c.wantRequests(1, epmsim.UpdateGroup)
}

func TestGroupChangedByHandIsPutRight(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"), exclusive(membership(ofTeam, "jdoe mlee")))
	c.apply()
	c.sim.RenameGroup("Treasury", "Cash")
	c.apply().says(`name = "Cash" -> "Treasury"`)
	c.wantMembers("Treasury", "jdoe", "mlee")
	c.wantRequests(1, epmsim.AddUsers)
	c.sim.DeleteGroup("Treasury")
	c.apply().says("1 added, 1 changed")
	c.wantMembers("Treasury", "jdoe", "mlee")
	c.emptyPlan()

	c.configure()
	c.apply().says(`Warning: 2 members will lose the group "Treasury"`, "security assignments")
	if _, exists := c.sim.Groups()["Treasury"]; exists {
		c.Error("the group is still there")
	}
}

func TestTakenNameIsAnErrorAtPlan(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"))
	c.apply()
	for resource, want := range map[string]string{
		renamed(group("treasury"), "other"): "moved block", group("finance planners"): "import {", group("All Staff"): "type IDCS", group("Viewer"): "type PREDEFINED",
	} {
		c.configure(resource)
		c.failingPlan().says("is taken", want)
	}
}

func TestCreateAdoptsOnlyItsOwnGroup(t *testing.T) {
	t.Parallel()
	for _, wholeCall := range []bool{false, true} {
		t.Run(fmt.Sprint(wholeCall), func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetQuirks(epmsim.Quirks{TakenNameFailsTheCall: wholeCall})
			c.sim.Inject(epmsim.Fault{Call: epmsim.AddGroup, Times: 1, Before: func() { c.sim.SetGroup(epmsim.Group{Name: "Theirs"}) }})
			c.configure(group("Theirs"))
			c.failingApply().says(`The name "Theirs" is taken`)
			c.wantNoState("team")

			c.sim.Inject(epmsim.Fault{Call: epmsim.AddGroup, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
			c.configure(group("Ours"))
			c.apply()
			c.emptyPlan()
		})
	}
}

func TestUpdateAfterAStaleReadKeepsThisRunsChanges(t *testing.T) {
	inEachUpdateStyle(t, func(c *cli, quirks epmsim.Quirks) {
		const afterMembers = "depends_on = [epm_group_membership.members]"
		c.configure(group(europe, afterMembers), membership(europe, "jdoe"))
		c.apply()
		c.configure(group(europe, afterMembers, `description = "New"`), membership(europe, "rkhan"))
		// The reads after the addition and the removal are fresh. The update's own read is stale.
		c.sim.Inject(epmsim.Fault{Call: epmsim.ListOne, Times: 2})
		c.sim.Inject(epmsim.Fault{Call: epmsim.ListOne, Times: 1, Before: func() {
			quirks.UnevenLag = []time.Duration{time.Hour, 0, 0, 0}
			c.sim.SetQuirks(quirks)
		}})
		c.apply()
		c.wantMembers(europe, "asmith", "pnovak", "rkhan")
	})
}

func TestTwoResourcesCannotOwnOneGroup(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"))
	c.apply()
	c.configure(group("Cash"), renamed(group("Treasury"), "other"))
	c.failingPlan().says(`The name "Treasury" is taken`, "apply that rename first")
	c.configure(group("Cash"), renamed(group("Treasury"), "other"), "import {\nto = epm_group.other\nid = \"Treasury\"\n}")
	c.failingPlan().says(`Error: Two epm_group resources own the group "Treasury"`)
	c.wantWrites(1)
}

func TestDeleteFromAnOldPlanNamesWhoLostTheGroup(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"))
	c.apply()
	c.run(0, "plan", "-destroy", "-out=saved").says("0 members will lose")
	c.sim.AddMember("Treasury", "rkhan")
	c.run(0, "apply", "saved").says(`Warning: 1 member lost the group "Treasury"`, "rkhan")
}

func TestReplacingAGroupIsAnErrorThatSaysTheWayOut(t *testing.T) {
	c := newCLI(t)
	c.configure(group("Treasury"))
	c.apply()
	wayOut := []string{"that would delete the group", "Plan without -replace", "terraform untaint"}
	c.run(1, "plan", "-replace=epm_group.team").says(wayOut...).lacks("import {")
	c.run(0, "taint", "epm_group.team")
	c.failingPlan().says(wayOut...).lacks("import {")
	c.run(0, "untaint", "epm_group.team")
	c.configure(group("Cash"))
	c.run(1, "plan", "-replace=epm_group.team").says(wayOut...)
	c.wantWrites(1)
}
