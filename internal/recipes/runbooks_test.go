package recipes_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func followOrganisation(p *page) {
	p.enterClone()
	p.run()
	p.enter("../epm-access")
	const file = "environments/production/access.csv"
	p.SetUser("Terraform.View", "Viewer")
	p.SetUser("amy", admin)
	p.SetUser("00123", "User")

	p.useIDCSGroupWithARole()

	adoption := p.next("shell")
	unedited := p.Read(file)
	p.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
	p.shell(1, "-c", adoption)
	if p.Read(file) != unedited {
		p.Errorf("a failed read has saved %q", p.Read(file))
	}
	p.Sim.ClearFaults()
	p.shell(0, "-c", adoption)
	p.File(file).Says("amy,Service Administrator", "'00123,User").Lacks("terraform.admin", "Terraform.View")
	planned := p.run()
	unmanaged := p.next("terraform")
	planned.Says("Access changes for nobody", "The apply will fail", strings.TrimSpace(unmanaged))
	p.Edit("environments/production/main.tf", `module "access" {`, "module \"access\" {\n"+unmanaged)
	p.Must(p.Write("environments/production/backend.tf", localBackend))
	p.commit("Adopt production")
	p.runWorkflow("apply", 0)
	p.WantWrites(0)

	p.enter("environments/production")
	p.Edit("main.tf", "removal_limit = 0", "removal_limit = 20")
	adopted := p.Read("main.tf")
	p.Edit("main.tf", `module "access" {`, "module \"access\" {\n"+p.next("terraform"))
	importBlock := p.next("terraform")
	p.AddRow("main.tf", importBlock)
	p.ci("apply")
	p.WantWrites(0)
	members := p.Sim.Members(planners)
	p.Edit("main.tf", importBlock, "")
	p.Edit("main.tf", planners, "Planners")
	p.Must(p.Write("access.csv", strings.ReplaceAll(p.Read("access.csv"), planners, "Planners")))
	p.ci("apply")
	p.WantMembers("Planners", members...)
	p.WantWrites(1)

	p.Configure(adopted)
	p.FailingPlan().Says("prevent_destroy")
	p.Configure(adopted, p.next("terraform"))
	p.ci("apply")
	p.WantWrites(1)
	if group := p.Sim.Groups()["Planners"]; group.Description != "Enter the budget" {
		p.Errorf("the group is now %+v", group)
	}
}

func newAdoptedOrganisation(t *testing.T) *cli {
	t.Helper()
	c := newOrganisation(t)
	c.Apply()
	return c
}

func TestRunbookForEmergencyAccessAndForUndoingAChange(t *testing.T) {
	c := newAdoptedOrganisation(t)
	before := c.Read("access.csv")
	const future = "2087-02-26T18:00:00+01:00"
	c.AddRow("access.csv", "jdoe,Power User,,,"+future+"\nrkhan,,Finance Planners")
	c.Apply()
	c.WantRoles("jdoe", "Power User", "User")
	c.Edit("access.csv", future, "2020-02-26T18:00:00+01:00") // The moment has passed.
	c.Apply()
	c.WantRoles("jdoe", "User")

	c.Must(c.Write("access.csv", before))
	c.Apply().Says(`rkhan - group "Finance Planners"`)
	c.WantGroups("rkhan", analysts)
}

func TestRunbookForAnUrgentRemovalAndForALoginThatChanges(t *testing.T) {
	c := newAdoptedOrganisation(t)
	c.Sim.RemoveMember(europe, "pnovak")
	c.SetUser("pnovak")
	c.ChangingPlan().Says("Changed outside Terraform, and will be undone")
	c.Edit("access.csv", "pnovak,User,\npnovak,,FP&A (EU)", "pnovak")

	c.Sim.RemoveMember(analysts, "rkhan")
	c.SetUser("rkhan")
	c.SetUser("rsmith", "User")
	c.Sim.AddMember(analysts, "rsmith")
	c.Must(c.Write("access.csv", strings.ReplaceAll(c.Read("access.csv"), "rkhan", "rsmith")))
	c.ci("apply")
	c.WantWrites(0)
}

func TestRunbookForAStateThatIsStillLocked(t *testing.T) {
	c := newAdoptedOrganisation(t)
	// A local backend's lock ends with its process, so only the state is left to mend here.
	c.Edit("access.csv", "pnovak,User,\npnovak,,FP&A (EU)", "pnovak")
	old := c.Read("terraform.tfstate")
	c.Apply()
	c.Must(os.Rename(filepath.Join(c.Dir, "terraform.tfstate"), filepath.Join(c.Dir, "errored.tfstate")))
	c.Must(c.Write("terraform.tfstate", old))
	c.shell(0, "-c", "terraform state push errored.tfstate")
	c.Sim.ClearRequests()
	c.ci("apply")
	c.review().Lacks("Changed outside Terraform")
	c.WantWrites(0)
}

func TestRunbookForATestEnvironmentThatWasRefreshed(t *testing.T) {
	c := newAdoptedOrganisation(t)
	c.Edit("main.tf", "removal_limit = 20", "removal_limit = 1")
	c.Sim.DeleteGroup(analysts)
	c.SetUser("controller", "Power User")
	c.SetUser("treasurer", "Power User")
	c.FailingPlan().Says("Changed outside Terraform", "the limit is 1").Lacks("Adopt this environment")

	c.Sim.SetGroup(epmsim.Group{Name: analysts})
	c.Edit("main.tf", "removal_limit = 1", "removal_limit = 2")
	c.Apply()
	c.WantHolders("Power User")
	c.WantMembers(analysts, "mlee", "rkhan")
}
