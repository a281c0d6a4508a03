package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

const accessReport = `
data "epm_access_report" "now" {}
output "report" { value = data.epm_access_report.now.csv }
output "is_null" { value = data.epm_access_report.now.csv == null }
`

func TestAccessReportShowsAccessByHandAndAddsNoRequest(t *testing.T) {
	c := newCLI(t)
	c.SetUser("mallory", epmsim.ServiceAdministrator)
	c.Sim.SetDeactivated("pnovak", true)
	c.Configure(accessReport, block("epm_access", "everyone", `users = {}`))
	c.Apply()
	c.Terraform(0, "output", "-raw", "report").Says(
		"mallory,Given,Family,mallory@example.com,Yes,Service Administrator,,direct,",
		"pnovak,,,,No,,FP&A (EU),direct,",
		"rkhan,Given,Family,rkhan@example.com,Yes,,FP&A (EU),group,EU Analysts",
		"mlee,Given,Family,mlee@example.com,Yes,,All Staff,IDCS,")
	c.Sim.ClearRequests()
	c.EmptyPlan()
	c.WantRequests(2)
}

func TestAccessReportThatCannotBeMadeIsAnError(t *testing.T) {
	t.Parallel()
	for name, strike := range map[string]func(*cli){
		"401":    func(c *cli) { c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(401, "")}) },
		"page":   func(c *cli) { c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.WebPage}) },
		"list":   func(c *cli) { c.refuseLists(403, "") },
		"hidden": func(c *cli) { c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true}) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			strike(c)
			c.Configure(accessReport, removal(planners, `["jdoe"]`))
			c.FailingApply().Says("Error: There is no access report in 127.0.0.1").Lacks("optional")
			c.WantWrites(0)
		})
	}
}

func TestAccessReportWithAnUnseenNestedGroupWarnsEvenUnderStrict(t *testing.T) {
	c := newCLI(t)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Omit: "EU Analysts"})
	c.Configure(accessReport)
	c.Strictly(0, "plan").Says("Warning: The access report is incomplete in 127.0.0.1", "EU Analysts", "is_null = false")
}

func TestEachLineOfTheAuditLogHasTheReference(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	c.Env = append(c.Env, `EPM_AUDIT_REFERENCE=CHG-7 "urgent"`)
	c.Configure(removal(planners, `["jdoe"]`))
	c.Apply()
	clitest.NewOutput(t, c.Read(auditFile)).SaysTimes(2, `"reference":"CHG-7 \"urgent\""`)
}
