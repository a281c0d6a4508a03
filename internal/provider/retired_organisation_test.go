package provider_test

import (
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const approvers = "Budget Approvers"

func newRetiredOrganisation(t *testing.T, workspace string) *cli {
	t.Helper()
	c := newCLI(t)
	c.startFromRetiredExample("organisation")
	c.usePipeline()
	c.shell(0, "-c", "terraform workspace new "+workspace)
	c.ci("apply")
	return c
}

func (c *cli) edit(name, old, replacement string) {
	c.Helper()
	content := c.read(name)
	if !strings.Contains(content, old) {
		c.Fatalf("%s lacks %q", name, old)
	}
	c.must(c.Write(name, strings.Replace(content, old, replacement, 1)))
}

func (c *cli) addRow(name, row string) { c.Helper(); c.must(c.Write(name, c.read(name)+row+"\n")) }

func TestRetiredOrganisationGivesAJobOtherAccessInTest(t *testing.T) {
	c := newRetiredOrganisation(t, "test")
	c.wantRoles("john.doe@example.com", "Power User")
	c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")

	c.addRow("people.csv", "amy,plannr,,,")
	c.failingPlan().says("jobs.tf lacks: plannr")
}

func TestRetiredOrganisationNeedsAWorkspace(t *testing.T) {
	c := newCLI(t)
	c.startFromRetiredExample("organisation")
	c.failingApply().says("Select the workspace test or production.")
	c.wantWrites(0)
}

func TestRetiredOrganisationLetsNoTeamKeepALeaverAndAnswersTheAuditor(t *testing.T) {
	c := newRetiredOrganisation(t, "production")
	c.wantRoles("john.doe@example.com")
	c.wantGroups("jdoe", approvers, europe)
	c.wantGroups("nbaker", analysts)

	c.edit("people.csv", "pnovak,analyst", "pnovak,analyst,,2020-01-31,\npnovak,")
	c.edit("people.csv", "rkhan,analyst,,,\n", "")
	c.ci("apply")
	c.wantMembers(europe, "asmith", "jdoe")
	c.wantMembers(analysts, "mlee", "nbaker")

	// These two commands were in the guide.
	c.shell(0, "-c", `echo local.users_as_of | terraform console -var as_of=2080-07-01T12:00:00Z`).
		says(`"nbaker" = { "groups" = tolist([]) "roles" = tolist([]) }`, `"Budget Approvers"`)
	c.shell(0, "-c", `jq -c 'select(.login == "pnovak" and .action == "take" and .result == "done")' audit.jsonl`).says(europe, `"role":"Viewer"`)
}

func TestRetiredOrganisationsBrokenRulesFailThePipelineAndBlockNoLeaver(t *testing.T) {
	c := newRetiredOrganisation(t, "production")
	c.addRow("people.csv", "ASmith,approver,2080-01-01,,\nmlee,administrator,,,\nrkhan,administrator,2080-01-01,,\nnbaker,administrator,2080-01-01,,")
	c.addRow("teams/fpa.csv", "rkhan,budget approvers,,")
	c.must(c.Write("teams/analytics.csv", "User Login,Group,From,Until,Role\nrkhan,eu analysts,,,\njdoe,EU Analysts,,,Power User\n"))
	c.edit("jobs.tf", `["Budget Approvers"]`, `["BUDGET approvers"]`)
	c.edit("people.csv", "pnovak,analyst", "pnovak,")
	const failed = "These checks have failed: few_administrators; separation_of_duties; teams_give_only_their_own_groups"
	c.ci("review", failed)
	c.review().says("asmith (finance planners and budget approvers)", "jdoe in analytics.csv, rkhan in fpa.csv")
	c.ci("apply", failed)
	c.wantRoles("pnovak")
	c.wantRoles("jdoe", "User")
	c.wantGroups("rkhan", analysts)
}

func TestRetiredOrganisationNoticesNestingAndRolesThroughGroups(t *testing.T) {
	c := newRetiredOrganisation(t, "production")
	c.sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"asmith", "mlee"}, Groups: []string{analysts}, Roles: []string{epmsim.AccessControlManage}})
	c.edit("people.csv", "pnovak,analyst", "pnovak,")
	c.ci("review")
	c.review().says("EU Analysts in Finance Planners", "Access Control - Manage to rkhan")
	c.ci("apply", "These checks have failed: live_nesting; live_roles_through_groups")
	c.wantRoles("pnovak")
}
