package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const self = epmsim.SampleUsername

func TestProvidersOwnUserKeepsItsRoles(t *testing.T) {
	t.Parallel()
	for name, signIn := range map[string]func(*cli){
		"password": func(*cli) {},
		"refresh token": func(c *cli) {
			c.useRefreshToken(c.sim.NewRefreshToken("public", self))
			c.Env = append(c.Env, "EPM_USERNAME=")
		},
		"access token": func(c *cli) {
			c.Env = append(c.Env, "EPM_USERNAME=", "EPM_PASSWORD=", "EPM_ACCESS_TOKEN="+c.sim.NewAccessToken(self))
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			signIn(c)
			c.setUser("asmith", admin)
			c.sim.SetGroup(epmsim.Group{Name: "Inner", Members: []string{self}})
			c.sim.SetGroup(epmsim.Group{Name: "Operators", Groups: []string{"Inner"}, Roles: []string{epmsim.AccessControlManage}})
			for _, resource := range []string{
				offboarding("Terraform.Admin"), offboarding(self, "unassign_roles = false"), exclusive(assignment(admin, "asmith")), exclusive(membership("Inner", "jdoe")),
			} {
				c.configure(resource)
				c.failingPlan().says("Error: This would lock the provider's own user out", self+": keeps the")
			}
		})
	}
}

func TestGroupThatGivesTheOwnUserARoleIsNotDeleted(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: "Operators", Members: []string{self}, Roles: []string{epmsim.AccessControlManage}})
	c.configure(group("Operators"))
	c.run(0, "import", "epm_group.team", "Operators")
	c.configure()
	c.failingPlan().says("lock the provider's own user out", `keeps the group "Operators", which gives a role`)
}

func TestPlainResourceLeavesProtectedAccessInPlace(t *testing.T) {
	c := newCLI(t)
	c.configure(assignment(admin, self+" jdoe"))
	c.apply()
	c.run(0, "destroy", "-auto-approve").says("Warning: Access stays in place, so as not to lock the provider's own user out")
	c.wantHolders(admin, self)
}

func TestLastAdministratorStays(t *testing.T) {
	c := newCLI(t)
	c.demoteSelf("asmith", "mlee")
	for _, blocks := range [][]string{
		{offboarding("asmith mlee")},
		{offboarding("asmith"), renamed(offboarding("mlee"), "others")},
		{exclusive(assignment(admin, "jdoe"))},
		{exclusive(assignment(admin, ""))},
	} {
		c.configure(blocks...)
		c.failingPlan().says("Error: This would lock the last Service Administrator out", "in an earlier apply")
	}

	// The other one goes after the plan is saved.
	c.configure(offboarding("asmith"))
	c.run(0, "plan", "-out=saved")
	c.setUser("mlee", "User")
	c.run(1, "apply", "saved").says("lock the last Service Administrator out")

	// Or even after the apply has begun.
	c.setUser("mlee", admin)
	c.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Before: func() { c.setUser("mlee", "User") }})
	c.failingApply().says("so as not to lock anyone out")
	c.wantHolders(admin, "asmith")
}

func TestNewAdministratorCountsOnceAReadShowsThem(t *testing.T) {
	c := newCLI(t)
	c.demoteSelf("asmith")
	c.configure(assignment(admin, "asmith"))
	c.apply()
	c.configure(assignment(admin, "jdoe"))
	c.apply()
	c.wantHolders(admin, "jdoe")
	c.configure(assignment(admin, "ghost"))
	c.failingApply().says("Access stays in place")
	c.wantHolders(admin, "jdoe")
}

func TestPlanThatTakesRolesWarnsIfTheOwnUserIsUnknown(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{OpaqueTokens: true})
	c.Env = append(c.Env, "EPM_USERNAME=", "EPM_PASSWORD=", "EPM_ACCESS_TOKEN="+c.sim.NewAccessToken(self))
	for _, resource := range []string{offboarding("rkhan"), exclusive(assignment("User", "rkhan"))} {
		c.configure(resource)
		c.changingPlan().says("The provider cannot tell which user it is")
	}
	c.configure(offboarding("rkhan", "unassign_roles = false"))
	c.changingPlan().lacks("cannot tell")
}

func TestContradictionsAreFoundWhicheverResourceIsNew(t *testing.T) {
	t.Parallel()
	const inGroup, inRole = `gives the group "EU Analysts", and`, `gives the role "Viewer", and`
	const undo = "They would undo each other on every apply. Drop the login from the resource that is wrong"
	for i, pair := range [][3]string{
		{membership(analysts, "RKhan"), removal("eu analysts", `["rkhan"]`), "epm_group_membership " + inGroup + " epm_group_user_removal denies"},
		{exclusive(membership(analysts, "rkhan")), offboarding("rkhan", "unassign_roles = false"), "epm_group_membership_exclusive " + inGroup + " epm_user_offboarding"},
		{assignment("Viewer", "rkhan"), offboarding("rkhan"), "epm_role_assignment " + inRole + " epm_user_offboarding denies it " + undo + "."},
		{membership(analysts, "rkhan"), exclusive(membership(analysts, "mlee")), "epm_group_membership " + inGroup + " epm_group_membership_exclusive denies it " + undo + ", or add it to the exclusive list"},
		{exclusive(assignment("Viewer", "rkhan")), renamed(exclusive(assignment("Viewer", "")), "other"), "_exclusive " + inRole + " epm_role_assignment_exclusive"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			c := newCLI(t)
			for _, applied := range []string{"", pair[0], pair[1]} {
				c.must(c.Write("terraform.tfstate", ""))
				c.configure(applied)
				c.apply()
				c.configure(pair[0], pair[1])
				c.failingPlan().says("Error: Two resources contradict each other", pair[2])
			}
		})
	}
}

func TestContradictionIsFoundWhenNeitherResourceChanges(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "rkhan"), removal(analysts, `["rkhan"]`))
	c.run(0, "apply", "-auto-approve", "-target="+leavers)
	c.run(0, "apply", "-auto-approve", "-target=epm_group_membership.members")
	c.run(1, "plan", "-refresh=false").says("Two resources contradict each other", "rkhan: epm_group_membership")
}

func TestWhatIsNoContradiction(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(analysts, "rkhan mlee"), removal(analysts, `[]`), assignment("User", "pnovak"), offboarding("pnovak", "unassign_roles = false"))
	c.apply()
	c.configure(membership(analysts, "mlee"), removal(analysts, `["rkhan"]`), assignment("User", "pnovak"))
	c.apply()
	c.wantMembers(analysts, "mlee")
	c.emptyPlan()
}
