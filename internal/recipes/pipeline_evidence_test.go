package recipes_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

const reportOnly = `data "epm_access_report" "now" {}`

func (c *cli) wantNoFile(names ...string) {
	c.Helper()
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(c.Dir, name)); !os.IsNotExist(err) {
			c.Errorf("%s exists: %v", name, err)
		}
	}
}

func TestPipelineTiesItsEvidenceToTheCommit(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`))
	commit := c.shell(0, "-c", "git init -q . 2>/dev/null && git -c user.name=a -c user.email=a@example.com commit -q --allow-empty -m a && git rev-parse HEAD").Text
	c.Must(c.Write("access-after.csv", "old"))
	c.ci("apply").Says("epm_group_user_removal.leavers: Creating...")
	if review := c.Read("review.md"); !strings.HasPrefix(review, "## Commit "+commit) {
		t.Errorf("review.md starts with %.80q", review)
	}
	c.File(auditFile).SaysTimes(2, `"reference":"`+commit+`"`)
	c.wantNoFile("access-before.csv", "access-after.csv")

	c.Env = append(c.Env, "EPM_AUDIT_REFERENCE=CHG-7")
	c.Configure(removal(planners, `["jdoe", "mlee"]`))
	c.ci("apply")
	c.File(auditFile).SaysTimes(2, `"reference":"CHG-7"`)
}

func TestReviewHasEveryChangeAndNothingThatWasOnlyRead(t *testing.T) {
	c := newPipeline(t, clitest.Group("Old"))
	c.ci("apply")
	c.Configure(clitest.Group("New"), reportOnly, `output "report" { value = data.epm_access_report.now.csv }`, failingCheck("live_rule"), `resource "epm_group_user_removal" "each" {
		for_each   = toset(["EU Analysts"])
		group_name = each.key
		logins     = ["rkhan", "ghost"]
		fail_on    = "remaining_members"
	}`)
	c.ci("review")
	c.review().Lacks("john.doe@example.com", "data.epm_group", "Changes to Outputs").SaysInOrder(
		"### Resources that change", "update epm_group.", `create epm_group_user_removal.each["EU Analysts"]`,
		"### Warnings", `(epm_group_user_removal.each["EU Analysts"])`, "<details>", `"Old" -> "New"`, "Plan: 1 to add, 1 to change")
}

func TestReviewGetsTheMessagesOfTheApplyAndOfTheLastPlanOnce(t *testing.T) {
	c := newPipeline(t, accessOf("jdoe"), reportOnly)
	c.Sim.RefuseRecords(planners, "jdoe", true)
	c.ci("apply", "The apply has failed.", "The last plan still changes: epm_access.everyone")
	c.review().SaysOnce("Access changes for 1 person in 127.0.0.1 jdoe - group \"FP&A (EU)\"").
		SaysInOrder("### Errors", "from the apply)", "User jdoe cannot be changed now", "### Summary")
	c.File("access-before.csv").Says("jdoe,Given,Family,jdoe@example.com,Yes,,FP&A (EU),direct,")
	c.File("access-after.csv").Says("jdoe,").Lacks("jdoe,Given,Family,jdoe@example.com,Yes,,FP&A (EU),direct,")
}

func TestPipelineNeverPassesAnOldReportOffAsNew(t *testing.T) {
	c := newPipeline(t, reportOnly, removal(planners, `["jdoe"]`))
	c.ci("apply")
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
	c.Configure(reportOnly, removal(planners, `["jdoe", "mlee"]`))
	c.ci("apply", "access-before.csv could not be written", "access-after.csv could not be written")
	c.wantNoFile("access-before.csv", "access-after.csv")
	c.WantMembers(planners, "asmith", "john.doe@example.com")

	// Terraform skips the report, since what it depends on has an error.
	c.Sim.ClearFaults()
	c.Configure(reportOnly)
	c.ci("apply")
	c.Configure(`data "epm_access_report" "now" { depends_on = [data.epm_group.missing] }`, `data "epm_group" "missing" { name = "Missing" }`)
	c.ci("apply", "access-before.csv could not be written", "The plan has an error, so nothing was applied.")
	c.wantNoFile("access-before.csv", "access-after.csv")
}

func TestPipelineFailsOnAnIncompleteReportAndOnSeveral(t *testing.T) {
	c := newPipeline(t, reportOnly, `data "epm_access_report" "other" {}`)
	c.ci("review", "There are several access reports")
	c.ci("apply", "There are several access reports")
	c.wantNoFile("access-before.csv", "access-after.csv")
	c.Configure(reportOnly)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Omit: analysts})
	c.ci("apply", "The access report is incomplete")
	c.File("access-after.csv").Says("pnovak,")
}

func TestReviewFailsIfTheRunCouldNotWriteTheReport(t *testing.T) {
	const advice = " could not be written. The plan must read epm_access_report"
	c := newPipeline(t, removal(planners, `["jdoe"]`), `resource "terraform_data" "first" {}`,
		`data "epm_access_report" "now" { depends_on = [terraform_data.first] }`)
	c.ci("review", "The access report"+advice)
	c.ci("apply", "access-before.csv"+advice)
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.ci("review")
}

func TestPipelineFailsIfTheLogWouldBeDiscardedOrACheckHasNoResult(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"), `provider "epm" { audit_log = "elsewhere.jsonl" }`, `
		locals { deadline = "2020-01-01T00:00:00Z" }
		check "in_time" {
			assert {
				condition     = timecmp(timestamp(), local.deadline) < 0
				error_message = "Too late."
			}
		}`)
	c.ci("review", "A provider block sets audit_log")
	c.ci("apply", "A provider block sets audit_log", "These checks have no result in a plan. Use plantimestamp() in place of timestamp(): in_time")
	c.WantRoles("pnovak")
}

func TestPipelineFailsIfThePlanPrintsNoJSON(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak; rkhan,User,Nowhere"))
	c.Env = append(c.Env, "EPM_TERRAFORM="+c.standIn(`if [ "$1" = plan ]; then shift 2; set -- plan "$@"; fi; exec "$CLI" "$@"`))
	c.ci("review", "The plan printed no summary").Says("execution mode to local")
}

func TestReviewHasEveryGroupOfALongListOfLeavers(t *testing.T) {
	const groups = 150
	var leavers []string
	for i := range 30 {
		leavers = append(leavers, fmt.Sprintf("leaver.%02d@example.com", i))
	}
	c := newPipeline(t, `provider "epm" { removal_limit = 30 }`, clitest.Block("epm_group_user_removal", "leavers",
		fmt.Sprint("count = ", groups), `group_name = "Planning Team ${count.index}"`, "logins = "+clitest.HCLList(strings.Join(leavers, " ")+" ghost")))
	for i := range groups {
		c.Sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Planning Team ", i), Members: []string{"asmith", leavers[i%30], leavers[(i+1)%30]}})
	}
	c.ci("review", "The plan warns:").SaysOnce("Neither the role report nor any group has such a login")
	c.review().SaysTimes(2*groups, `- group "Planning Team`).SaysOnce("and 149 more) ghost").Says("Access changes for 30 people")
}

func TestEveryLetterOfALongMessageStays(t *testing.T) {
	var logins []string
	for i := range 600 {
		logins = append(logins, fmt.Sprint("отдела", i))
	}
	c := newPipeline(t, accessOf(strings.Join(logins, ",User; ")+",User"))
	c.ci("review").Says("отдела599").Lacks("\uFFFD")
	c.review().Says("отдела599").Lacks("\uFFFD")
}

func TestRunRecordsItsResultAndAnOutageComesFirst(t *testing.T) {
	c := newPipeline(t, reportOnly, removal(planners, `["jdoe"]`))
	c.Env = append(c.Env, "EPM_COMMIT=head-of-the-pull-request")
	c.ci("apply")
	c.review().Says("## Commit head-of-the-pull-request")
	c.File("run.json").Says(`"commit": "head-of-the-pull-request"`, `"environment": "127.0.0.1"`, `"passed": true`, `"failures": []`, `"before": {`, `"after": {`).
		SaysTimes(2, `"complete": true`)

	c.Sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, "down")})
	const first = "The plan has an error, so nothing was applied. The first error is: Could not read"
	c.ci("apply", first, "access-before.csv could not be written").Lacks("depends_on")
	c.File("run.json").Says(`"passed": false`, `"failures": [ "`+first, `"reports": {}`)
	c.review().SaysInOrder("The plan for EPM ### Why this run failed "+first, "### Errors")
}
