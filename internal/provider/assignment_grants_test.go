package provider_test

import (
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

func TestLoginDroppedAfterARenameByHandIsRemoved(t *testing.T) {
	t.Parallel()
	for name, r := range map[string]struct {
		blocks []string
		want   []string
	}{
		"under the new name":     {[]string{membership("H", "amy")}, []string{"amy", "other"}},
		"with the old name kept": {[]string{membership("G", "")}, []string{"other"}},
		"by a destroy":           {nil, []string{"other"}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetGroup(epmsim.Group{Name: "G", Members: []string{"other"}})
			c.giveRole("amy")
			c.giveRole("bob")
			c.configure(membership("G", "amy bob"))
			c.apply()
			c.sim.RenameGroup("G", "H")
			c.run(0, "apply", "-refresh-only", "-auto-approve")
			c.configure(r.blocks...)
			c.changingPlan().says(`will lose the group "H"`, "bob")
			c.apply()
			c.wantMembers("H", r.want...)
			c.emptyPlan().lacks("Warning")
		})
	}
}

func TestMemberOfAnUnrelatedGroupStaysWhenTheOldGroupIsDeleted(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "mlee jdoe"))
	c.apply()
	c.sim.DeleteGroup(analysts)
	c.configure(membership(planners, "mlee"))
	c.apply().says(`Nobody is removed from the group "EU Analysts", which no longer exists`, "jdoe")
	c.wantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "mlee")
	c.emptyPlan().lacks("Warning")
}

func TestDroppingADeactivatedLoginWarnsUntilTheApply(t *testing.T) {
	t.Parallel()
	for name, list := range map[string]func(logins string) string{
		"role":  func(logins string) string { return assignment("Power User", logins) },
		"group": func(logins string) string { return membership(analysts, logins) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
			c.configure(list("mlee jdoe"))
			c.apply()
			c.sim.SetDeactivated("jdoe", true)
			for range 2 { // No refresh may use the warning up.
				c.run(0, "apply", "-refresh-only", "-auto-approve")
			}
			c.configure(list("mlee"))
			c.changingPlan().says("1 dropped login may get", "jdoe", "reactivation will bring its access back", "epm_user_offboarding")
			c.sim.ClearRequests()
			c.apply()
			c.emptyPlan().lacks("Warning")
			c.sim.SetDeactivated("jdoe", false)
			c.emptyPlan().lacks("Warning")
			c.wantWrites(0)
		})
	}
}

func TestLoginThatWasSeenToLeaveIsNotAnsweredFor(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "mlee rkhan"))
	c.apply()
	c.sim.RemoveMember(analysts, "rkhan")
	c.configure(membership(analysts, "mlee"))
	c.apply().lacks("Warning")
	c.sim.AddMember(analysts, "rkhan")
	c.sim.ClearRequests()
	c.emptyPlan()
	c.wantRequests(1)
	c.wantMembers(analysts, "mlee", "rkhan")
}

func TestGrantThatShowsLateIsTakenBack(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "mlee", shortRead))
	c.apply()
	c.sim.SetQuirks(epmsim.Quirks{ReadLag: time.Hour})
	c.configure(membership(analysts, "mlee jdoe", shortRead))
	c.failingApply().says("a read does not show the change")
	c.configure(membership(analysts, "mlee", shortRead))
	c.apply()
	c.sim.SetQuirks(epmsim.Quirks{})
	c.apply().says(`- "jdoe"`)
	c.wantMembers(analysts, "mlee", "rkhan")
}

func TestGrantOfAnUnfinishedMoveIsTakenBack(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe asmith"))
	c.apply()
	c.sim.RefuseRecords(analysts, "asmith", true)
	c.configure(membership(analysts, "jdoe asmith"))
	c.failingApply()
	c.configure(membership(planners, "asmith"))
	c.apply().says(`1 unlisted login will lose the group "EU Analysts"`)
	c.wantMembers(analysts, "mlee", "rkhan")
	c.emptyPlan()
}

func TestMistypedLoginCostsItsLookAlikesNothing(t *testing.T) {
	t.Parallel()
	for name, form := range map[string]func(string) string{"plain": func(block string) string { return block }, "exclusive": exclusive} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.sim.SetGroup(epmsim.Group{Name: "G", Members: []string{"carolyn", "carolyne", "e1041", "leaver"}})
			c.configure(form(membership("G", "carolyn carolyne e1041 leaver")))
			c.apply()
			c.configure(form(membership("G", "carolynn e1042 jdoe")))
			c.failingApply().says(`carolyn: looks like "carolynn" carolyne: looks like "carolynn"`, "Correcting or dropping the unknown login frees them")
			c.wantMembers("G", "carolyn", "carolyne", "jdoe")
			c.configure(form(membership("G", "carolyn jdoe")))
			c.apply()
			c.wantMembers("G", "carolyn", "jdoe")
		})
	}
}

func TestExclusiveListThatIsUnknownAtPlanWarns(t *testing.T) {
	c := newCLI(t)
	c.configure(later("list", `["mlee"]`), block("epm_role_assignment_exclusive", "holders", `role_name = "Viewer"`, "logins = terraform_data.list.output"))
	c.changingPlan().says(`Warning: Anyone may lose the role "Viewer"`)
	c.configure(later("name", `"EU Analysts"`), exclusive(membership("${terraform_data.name.output}", "mlee")))
	c.changingPlan().says("Anyone may lose the group or role that group_name will name")
	c.configure(later("name", `"terraform.admin"`), `provider "epm" { username = terraform_data.name.output }`, exclusive(membership(analysts, "mlee")))
	c.changingPlan().says(`Anyone may lose the group "EU Analysts"`)
}
