package recipes_test

import (
	"crypto/tls"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

// useOwnPluginFolder keeps make install out of the home folder, and makes Terraform look only where it installs.
func (p *page) useOwnPluginFolder() {
	p.Helper()
	mirror := p.TempDir()
	p.Must(p.Write("cli.tfrc", fmt.Sprintf("provider_installation {\nfilesystem_mirror {\npath = %q\n}\n}\n", mirror)))
	p.Env = append(p.Env, "PLUGIN_DIR="+mirror, "TF_CLI_CONFIG_FILE="+filepath.Join(p.Dir, "cli.tfrc"))
}

func followReadme(p *page) {
	p.Configure(p.next("terraform"))
	p.Apply()
	p.WantMembers(planners, "asmith", "mlee")
	p.Sim.AddMember(planners, "jdoe")

	p.enterClone()
	p.run().Says("it changes nothing in any environment")
	p.File("../epm-access/environments/test/removals.csv").Says("User Login,Group,Ticket")
	// make test is this very run, and it runs the demo too. So here make only prints its commands.
	p.shell(0, "-e", "-c", "export MAKEFLAGS=n\n"+p.next("shell")).SaysInOrder("go run ./internal/cmd/demo", "go test")

	p.useOwnPluginFolder()
	p.run().Says("Installed terraform.local/local/epm")
	p.enterEmptyFolder()
	p.Configure(p.next("terraform"))
	// These variables end with their shell, so the next block has the simulator's, as the page advises.
	p.shell(0, "-e", "-c", "unset EPM_URL EPM_USERNAME EPM_PASSWORD\n"+p.next("shell")+"printenv EPM_URL EPM_USERNAME EPM_PASSWORD").Says("https://")
	p.run()
	p.WantMembers(planners, "asmith", "mlee")

	p.Configure(sandbox.RequiredProviders, p.next("terraform"))
	p.Must(p.Write("access.csv", "User Login,Role,Group,From,Until\nterraform.admin,Service Administrator,,,\npnovak,User,FP&A (EU),,\n"))
	p.Apply()
	p.applyDiff("access.csv")
	p.Edit("access.csv", "2027-02-26", "2087-02-26") // The test must outlive the page's date.
	p.Apply().SaysInOrder("Access changes for 2 people", `pnovak - group "FP&A (EU)" - role "User" nbaker + group "EU Analysts" + role "Viewer" - all access, from 2087-02-27`)
	p.WantRoles("pnovak")
	p.WantGroups("nbaker", analysts)
}

func followInstalling(p *page) {
	p.enterClone()
	p.useOwnPluginFolder()
	p.run()
	p.enterEmptyFolder()
	p.CopyExample("quickstart")
	p.Terraform(0, "init")
	p.Apply()
	p.WantMembers(planners, "asmith", "mlee")
}

func followAssumptions(p *page) {
	// The tests of internal/cmd/livetest run the same command against the simulator.
	p.needsRealService("a real environment", "shell", "make livetest")
}

func followEPMAutomate(p *page) {
	p.needsRealService("a real environment", "shell", "epmautomate login")
	p.Configure(p.next("terraform"))
	p.Must(p.Write("leavers.csv", "User Login\r\njdoe\r\n"))
	p.Apply()
	p.WantGroups("jdoe", europe)
}

func followSigningIn(p *page) {
	p.run()
	_, err := tls.X509KeyPair([]byte(p.Read("certificate.pem")), []byte(p.Read("key.pem")))
	p.Must(err)
	p.needsRealService("a real identity domain", "terraform", "key_id")
	p.needsRealService("a real identity domain", "terraform", "refresh_token_file")
}

// useIDCSGroupWithARole gives some people a higher role than their own, and someone a role through nothing else.
func (p *page) useIDCSGroupWithARole() {
	p.SetUser("contractor")
	p.Sim.SetGroup(epmsim.Group{Name: "All Staff", Type: "IDCS", Members: []string{"asmith", "contractor", "mlee"}, Roles: []string{"Power User"}})
}

func followManagingAccess(p *page) {
	p.enterEmptyFolder()
	p.Configure(p.next("terraform"))
	p.useIDCSGroupWithARole()
	export := p.next("shell")
	p.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
	p.shell(1, "-c", export)
	p.wantNoFile("access.csv")
	p.Sim.ClearFaults()
	p.shell(0, "-c", export)
	p.Configure(p.next("terraform"))
	unmanaged := p.next("terraform")
	p.FailingApply().Says("Access changes for nobody", strings.TrimSpace(unmanaged))
	p.Edit("main.tf", "exclusive = true", "exclusive = true\n"+unmanaged)
	p.Apply()
	p.EmptyPlan()
	p.WantWrites(0)

	for range 4 { // A joiner, a mover, a leaver and a date.
		p.applyDiff("access.csv")
	}
	p.Apply()
	p.WantGroups("nbaker", analysts)
	p.WantGroups("rkhan", planners)
	p.WantRoles("pnovak")

	p.Must(p.Write("access.tftest.hcl", p.next("terraform")))
	p.Sim.ClearRequests()
	p.shell(0, "-c", "terraform test").Says("1 passed")
	p.AddRow("access.csv", "nbaker,,Finance Planners")
	p.shell(1, "-c", "terraform test").Says("nbaker is a planner.")
	p.WantRequests(0)

	p.Sim.ClearRequests()
	p.enterEmptyFolder()
	p.Configure(sandbox.RequiredProviders, `resource "epm_group_membership" "planners" {
		group_name = "Finance Planners"
		logins     = ["rkhan"]
	}`)
	p.Terraform(0, "init")
	p.Apply()
	p.Configure(sandbox.RequiredProviders, accessOf("rkhan,User,Finance Planners"), p.next("terraform"))
	p.Apply()
	p.WantWrites(0)
}

func followMembershipsAndRoles(p *page) {
	p.Must(p.Write("versions.tf", ""))
	p.Configure(p.next("terraform"))
	p.Apply()
	p.WantGroups("nbaker", planners)
	p.WantRoles("nbaker", "User")
	p.Terraform(0, "apply", "-var=planners=[]", `-var=leavers=["nbaker"]`).Lacks("in an epm_user_offboarding")
	p.WantGroups("nbaker")
	p.WantRoles("nbaker")
}

func followOffboarding(p *page) {
	p.StartFrom("offboarding")
	p.Configure(p.next("terraform"))
	p.Apply().Says(`rehires = [ "mlee", ]`)
	p.Terraform(0, "output", "-json", "removed_access").SaysInOrder("pnovak", "(EU)", `"User"`, "rkhan", analysts, `"User"`)
	p.WantHolders("User", "asmith", "jdoe", "john.doe@example.com", "mlee")
	p.EmptyPlan()
}

func followPerformance(p *page) {
	p.Configure(p.next("terraform"))
	p.Must(p.Write("terraform.tfvars", `logins = ["jdoe", "mlee"]`))
	p.Apply()
	if members := p.Sim.Members(planners); slices.Contains(members, "jdoe") || slices.Contains(members, "mlee") {
		p.Errorf("the members are %q", members)
	}
}
