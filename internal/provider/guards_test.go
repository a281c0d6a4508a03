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
			c.useRefreshToken(c.Sim.NewRefreshToken("public", self))
			c.Env = append(c.Env, "EPM_USERNAME=")
		},
		"access token": func(c *cli) {
			c.Env = append(c.Env, "EPM_USERNAME=", "EPM_PASSWORD=", "EPM_ACCESS_TOKEN="+c.Sim.NewAccessToken(self))
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			signIn(c)
			c.SetUser("asmith", admin)
			c.Sim.SetGroup(epmsim.Group{Name: "Inner", Members: []string{self}})
			c.Sim.SetGroup(epmsim.Group{Name: "Operators", Groups: []string{"Inner"}, Roles: []string{epmsim.AccessControlManage}})
			for _, resource := range []string{
				offboarding("Terraform.Admin"), offboarding(self, "unassign_roles = false"), exclusive(assignment(admin, "asmith")), exclusive(membership("Inner", "jdoe")),
			} {
				c.Configure(resource)
				c.FailingPlan().Says("Error: This would lock the provider's own user out", self+": keeps the")
			}
		})
	}
}

func TestGroupThatGivesTheOwnUserARoleIsNotDeleted(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Operators", Members: []string{self}, Roles: []string{epmsim.AccessControlManage}})
	c.Configure(group("Operators"))
	c.Terraform(0, "import", "epm_group.team", "Operators")
	c.Configure()
	c.FailingPlan().Says("lock the provider's own user out", `keeps the group "Operators", which gives a role`)
}

func TestPlainResourceLeavesProtectedAccessInPlace(t *testing.T) {
	c := newCLI(t)
	c.Configure(assignment(admin, self+" jdoe"))
	c.Apply()
	c.Terraform(0, "destroy", "-auto-approve").Says("Warning: Access stays in place, so as not to lock the provider's own user out")
	c.WantHolders(admin, self)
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
		c.Configure(blocks...)
		c.FailingPlan().Says("Error: This would lock the last Service Administrator out", "in an earlier apply")
	}

	// The other one goes after the plan is saved.
	c.Configure(offboarding("asmith"))
	c.Terraform(0, "plan", "-out=saved")
	c.SetUser("mlee", "User")
	c.Terraform(1, "apply", "saved").Says("lock the last Service Administrator out")

	// Or even after the apply has begun.
	c.SetUser("mlee", admin)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Before: func() { c.SetUser("mlee", "User") }})
	c.FailingApply().Says("so as not to lock anyone out")
	c.WantHolders(admin, "asmith")
}

func TestNewAdministratorCountsOnceAReadShowsThem(t *testing.T) {
	c := newCLI(t)
	c.demoteSelf("asmith")
	c.Configure(assignment(admin, "asmith"))
	c.Apply()
	c.Configure(assignment(admin, "jdoe"))
	c.Apply()
	c.WantHolders(admin, "jdoe")
	c.Configure(assignment(admin, "ghost"))
	c.FailingApply().Says("The login stays in state")
	c.WantHolders(admin, "jdoe")
}

func TestPlanThatTakesRolesFailsIfTheOwnUserIsUnknown(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{OpaqueTokens: true})
	c.Env = append(c.Env, "EPM_USERNAME=", "EPM_PASSWORD=", "EPM_ACCESS_TOKEN="+c.Sim.NewAccessToken(self))
	for _, resource := range []string{offboarding("rkhan"), exclusive(assignment("User", "rkhan"))} {
		c.Configure(resource)
		c.FailingApply().Says("Error: The provider cannot tell which user it is", "Set username")
		c.WantWrites(0)
	}
	c.Configure(offboarding("rkhan", "unassign_roles = false"))
	c.ChangingPlan().Lacks("cannot tell")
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
				c.Must(c.Write("terraform.tfstate", ""))
				c.Configure(applied)
				c.Apply()
				c.Configure(pair[0], pair[1])
				c.FailingPlan().Says("Error: Two resources contradict each other", pair[2])
			}
		})
	}
}

func TestContradictionIsFoundWhenNeitherResourceChanges(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(analysts, "rkhan"), removal(analysts, `["rkhan"]`))
	c.Terraform(0, "apply", "-auto-approve", "-target="+leavers)
	c.Terraform(0, "apply", "-auto-approve", "-target=epm_group_membership.members")
	c.Terraform(1, "plan", "-refresh=false").Says("Two resources contradict each other", "rkhan: epm_group_membership")
}

func TestWhatIsNoContradiction(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(analysts, "rkhan mlee"), removal(analysts, `[]`), assignment("User", "pnovak"), offboarding("pnovak", "unassign_roles = false"))
	c.Apply()
	c.Configure(membership(analysts, "mlee"), removal(analysts, `["rkhan"]`), assignment("User", "pnovak"))
	c.Apply()
	c.WantMembers(analysts, "mlee")
	c.EmptyPlan()
}
