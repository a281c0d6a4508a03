package provider_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const accessReport = `
data "epm_access_report" "now" {}
output "report" { value = data.epm_access_report.now.csv }
output "is_null" { value = data.epm_access_report.now.csv == null }
`

func TestAccessReportShowsAccessByHandAndAddsNoRequest(t *testing.T) {
	c := newCLI(t)
	c.setUser("mallory", epmsim.ServiceAdministrator)
	c.sim.SetDeactivated("pnovak", true)
	c.configure(accessReport, block("epm_access", "everyone", `users = {}`))
	c.apply()
	c.run(0, "output", "-raw", "report").says(
		"mallory,Given,Family,mallory@example.com,Yes,Service Administrator,,direct,",
		"pnovak,,,,No,,FP&A (EU),direct,",
		"rkhan,Given,Family,rkhan@example.com,Yes,,FP&A (EU),group,EU Analysts",
		"mlee,Given,Family,mlee@example.com,Yes,,All Staff,IDCS,")
	c.sim.ClearRequests()
	c.emptyPlan()
	c.wantRequests(2)
}

func TestAccessReportThatCannotBeMadeFailsOnlyAStrictPlan(t *testing.T) {
	t.Parallel()
	for name, strike := range map[string]func(*cli){
		"401":    func(c *cli) { c.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(401, "")}) },
		"page":   func(c *cli) { c.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.WebPage}) },
		"list":   func(c *cli) { c.refuseLists(403, "") },
		"hidden": func(c *cli) { c.sim.SetQuirks(epmsim.Quirks{HideMembers: true}) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			strike(c)
			c.configure(accessReport, removal(planners, `["jdoe"]`))
			c.strictly(1, "plan").says("Error: There is no access report in 127.0.0.1")
			c.apply().says("Warning: There is no access report", "is_null = true").lacks("optional")
			c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")
		})
	}
}

func TestAccessReportWithAnUnseenNestedGroupWarnsEvenUnderStrict(t *testing.T) {
	c := newCLI(t)
	c.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Omit: "EU Analysts"})
	c.configure(accessReport)
	c.strictly(0, "plan").says("Warning: The access report is incomplete in 127.0.0.1", "EU Analysts", "is_null = false")
}

func TestAccessReviewExampleIsTheWholeReview(t *testing.T) {
	c := newCLI(t)
	c.startFrom("access-review")
	top := c.Dir
	c.Dir = filepath.Join(top, "report")
	c.run(0, "init")
	c.apply()
	report, err := c.Workspace.Run(c.Context(), 0, "output", "-raw", "csv")
	c.must(err)
	c.Dir = top
	revoke := func(wanted ...string) {
		lines := strings.SplitAfter(report, "\n")
		kept := lines[0]
		for _, line := range lines {
			if strings.HasPrefix(line, "rkhan,") && slices.ContainsFunc(wanted, func(part string) bool { return strings.Contains(line, part) }) {
				kept += line
			}
		}
		c.must(c.Write("revoked.csv", kept))
	}

	for part, named := range map[string]string{",group,": "FP&A (EU)", ",User,": "User"} {
		revoke(part, ",EU Analysts,direct")
		c.failingApply().says(`Only a row with a Group and the Source "direct"`, fmt.Sprint("rkhan: ", named))
		c.wantWrites(0)
	}
	revoke(",EU Analysts,direct")
	c.apply()
	c.wantGroups("rkhan")
}

func TestEachLineOfTheAuditLogHasTheReference(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	c.Env = append(c.Env, `EPM_AUDIT_REFERENCE=CHG-7 "urgent"`)
	c.configure(removal(planners, `["jdoe"]`))
	c.apply()
	newOutput(t, c.read(auditFile)).saysTimes(2, `"reference":"CHG-7 \"urgent\""`)
}
