package recipes_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-epm/internal/clitest"
)

const workflowFile = ".github/workflows/epm.yml"

// runStep matches a step's command: one line, or the indented lines after a bar.
var runStep = regexp.MustCompile(`(?m)^ +(?:- )?run: (?:\|\n((?: {10}.*\n)+)|(.+))`)

// workflowStep returns the command of the repository's workflow that holds the text.
func (c *cli) workflowStep(holds string) string {
	c.Helper()
	for _, parts := range runStep.FindAllStringSubmatch(c.Read(workflowFile), -1) {
		command := strings.ReplaceAll("\n"+parts[1], "\n          ", "\n") + parts[2]
		if strings.Contains(command, holds) {
			return command
		}
	}
	c.Fatalf("no step of the workflow has %q", holds)
	return ""
}

// startWorkflow sets the variables of a job for production, and returns the runner's temporary folder.
func (c *cli) startWorkflow(command string) string {
	temporary := c.TempDir()
	c.Env = append(c.Env, "GITHUB_WORKSPACE="+c.Dir, "RUNNER_TEMP="+temporary, "FOLDER=environments/production", "COMMAND="+command)
	return temporary
}

// runWorkflow runs those steps of the repository's workflow that need neither GitHub nor AWS. It returns the
// folder of the evidence.
func (c *cli) runWorkflow(command string, exitCode int) string {
	c.Helper()
	temporary := c.startWorkflow(command)
	c.shell(0, "-e", "-c", c.workflowStep(" init "))
	c.shell(exitCode, "-e", "-c", "cd $FOLDER\n"+c.workflowStep("epm-ci.sh"))
	c.shell(0, "-e", "-c", c.workflowStep("for file in"))
	evidence, err := filepath.Rel(c.Dir, filepath.Join(temporary, "evidence"))
	c.Must(err)
	return evidence
}

// commit returns the new commit.
func (c *cli) commit(subject string) string {
	c.Helper()
	const commands = `{ git init -q && git add -A && git -c user.name=a -c user.email=a@example.com commit -q --allow-empty -m "$0"; } >/dev/null 2>&1 && git rev-parse HEAD`
	return c.shell(0, "-c", commands, subject).Text
}

func (c *cli) wantNothingToCommit() {
	c.Helper()
	if changed := c.shell(0, "-c", "git status --porcelain").Text; changed != "" {
		c.Errorf("these files have changed: %s", changed)
	}
}

func followPullRequests(p *page) {
	p.enterClone()
	clone := p.Dir
	p.run()
	p.run().Says("Apply complete")
	p.WantGroups("jdoe", europe)

	p.enter("../epm-access")
	p.needsRealService("AWS", "terraform", `backend "s3"`)
	p.needsRealService("OCI", "terraform", `backend "oci"`)
	p.Must(p.Write("environments/production/backend.tf", localBackend))
	p.commit("Set up")
	p.Sim.ClearRequests()
	p.runWorkflow("apply", 0)
	p.WantWrites(0)

	const removals = "environments/production/removals.csv"
	p.AddRow(removals, "pnovk,FP&A (EU),HR-7")
	p.File(p.runWorkflow("review", 1) + "/review.md").Says(`pnovk: did you mean "pnovak"?`)
	p.Edit(removals, "pnovk", "pnovak")
	merge := p.commit("Remove pnovak")
	p.Env = append(p.Env, "EPM_COMMIT=the-head")
	evidence := p.runWorkflow("review", 0)
	p.File(evidence+"/review.md").Says("Commit the-head", `pnovak - group "FP&A (EU)"`)
	p.WantWrites(0)
	p.Env = append(p.Env, "EPM_COMMIT=")
	evidence = p.runWorkflow("apply", 0)
	p.WantGroups("pnovak")
	p.File(evidence+"/run.json").Says(merge, `"passed": true`)
	p.wantNothingToCommit()

	repository := p.Dir
	p.Dir = clone
	p.run().Says("already has the release").Lacks("Replace it")
	p.Dir = repository
	p.wantNothingToCommit()
}

func TestRepositoryOf060IsUpgradedAndRemovesALeaverWithItsOldWorkflowAndModule(t *testing.T) {
	c := newCLI(t)
	c.useTools()
	c.putOnPath("terraform", clitest.Box.Terraform) // That workflow knows no other name.
	c.enterClone()
	clone := c.Dir
	c.enter("../repository")
	c.Must(os.CopyFS(c.Dir, os.DirFS("testdata/repository-0.6.0")))
	const packages = "terraform.d/plugins/terraform.local/local/epm"
	c.shell(0, "-e", "-c", `mv lock.hcl environments/production/.terraform.lock.hcl; mv state.json environments/production/terraform.tfstate
		mkdir -p "$0"; touch epm-ci.sh "$0/terraform-provider-epm_0.6.0_linux_amd64.zip"`, packages)
	c.Sim.RemoveMember(planners, "jdoe")
	c.shell(0, "-c", `make -C "$0" repository TO="$PWD"`, clone).Says("epm.yml still works. Replace it", "modules/removals/main.tf still works. Replace it")

	c.Env = append(c.Env, "EPM_COMMIT=head")
	c.AddRow("environments/production/removals.csv", "pnovak,FP&A (EU),HR-2")
	c.File(c.runWorkflow("review", 0)+"/review.md").Says("Access changes for 1 person", `pnovak - group "FP&A (EU)"`)
	c.WantWrites(0)
	c.File(c.runWorkflow("apply", 0) + "/run.json").Says(`"passed": true`)
	c.WantJobs("pnovak")

	// Git's own settings must neither drop the provider nor break the launcher.
	c.Must(c.Write("../ignore", "*.zip\n"))
	c.shell(0, "-e", "-c", `git init -q; git -c core.excludesFile=../ignore add epm-ci.sh .gitattributes terraform.d
		git -c user.name=a -c user.email=a@example.com commit -q -m a; git -c core.autocrlf=true clone -q . ../colleague`)
	c.enter("../colleague")
	c.shell(0, "-c", `ls "$0"/*.zip`, packages)
	c.shell(2, "epm-ci.sh").Says("Usage: epm-ci.sh").Lacks("syntax error", "not found")
}
