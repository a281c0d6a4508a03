package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestGroupListsDirectAndEffectiveMembers(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Europe", Description: "All of it", Members: []string{"zed", "jdoe"}, Groups: []string{"FP&A (EU)", "All Staff", "Europe"}})
	c.Configure(`data "epm_group" "it" { name = "EUROPE" }`)
	c.Apply()
	c.wantState("it", `name="EUROPE"`, `type="EPM"`, `description="All of it"`, `members=["jdoe","zed"]`,
		`member_groups=["All Staff","Europe","FP\u0026A (EU)"]`, `effective_members=["asmith","jdoe","mlee","pnovak","rkhan","zed"]`)
}

func TestGroupThatIsMissingOrUnreadableIsAnError(t *testing.T) {
	c := newCLI(t)
	c.Configure(`data "epm_group" "it" { name = "EU Analyst" }`)
	c.FailingPlan().Says(`The group "EU Analyst" does not exist`, `Did you mean "EU Analysts"?`)
	c.setRoles()
	c.FailingPlan().Says("Could not read EPM's groups", `"Access Control - View"`)
}
