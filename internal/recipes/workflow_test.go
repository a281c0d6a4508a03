package recipes_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"terraform-provider-epm/internal/clitest"
)

// newWorkflow has the workflow and the launcher, and a stand-in for gh that notes its calls and prints $GH_REPLY.
func newWorkflow(t *testing.T) *cli {
	t.Helper()
	c := newCLI(t)
	c.useTools()
	c.Must(os.MkdirAll(filepath.Join(c.Dir, ".github", "workflows"), 0o700))
	c.Must(c.Write(workflowFile, c.FromCheckout("examples/pipeline/epm.yml")))
	c.Must(c.Write("epm-ci.sh", c.FromCheckout("examples/pipeline/epm-ci.sh")))
	c.putOnPath("gh", c.standIn(`echo "$*" >> gh.log; echo "$GH_REPLY"`))
	return c
}

func (c *cli) runStep(exitCode int, holds string, variables string) clitest.Output {
	c.Helper()
	return c.shell(exitCode, "-e", "-c", "export "+variables+"\n"+c.workflowStep(holds))
}

func TestWorkflowRunsOnlyInARepositoryThatIsKnownToBePrivate(t *testing.T) {
	c := newWorkflow(t)
	c.runStep(0, ".private", "GH_REPLY=true")
	c.runStep(1, ".private", "GH_REPLY=false").Says("Make it private")
	c.runStep(1, ".private", "GH_REPLY=")

	_, steps, _ := strings.Cut(c.Read(workflowFile), "\n    steps:\n")
	for i, step := range strings.Split(steps, "\n      - ")[1:] {
		publishes := strings.Contains(step, "upload-artifact") || strings.Contains(step, "aws s3") || strings.Contains(step, "--body-file")
		if i == 0 && !strings.Contains(step, "id: private") || publishes && !strings.Contains(step, "steps.private.outcome == 'success'") {
			t.Errorf("this step can run in a public repository:\n%s", step)
		}
	}
}

func TestWorkflowLeavesAFailedRunIfItNeverReachedThePlan(t *testing.T) {
	c := newWorkflow(t)
	commit := c.commit("A syntax error")
	temporary := c.startWorkflow("apply")
	c.shell(0, "-e", "-c", c.workflowStep("for file in"))
	c.shell(0, "-c", `cat "$0/evidence/run.json"`, temporary).Says(commit, `"passed": false`, "The job failed before its plan.")

	c.Must(os.CopyFS(filepath.Join(temporary, "all"), os.DirFS("../history/testdata/0.6.0")))
	c.shell(0, "-c", `mv "$1/evidence" "$1/all/early" && "$0" history "$1/all"`, clitest.Box.Provider, temporary).
		Says(`The run "early"`, `failed: "The job failed before its plan."`)
}

func TestWorkflowSaysWhatFailedAndClosesItsIssue(t *testing.T) {
	c := newWorkflow(t)
	c.runStep(0, "issue.md", "GH_REPLY= JOB=failure APPLY=success ARTIFACT=success BUCKET=failure FOLDER=. TITLE=Fails")
	c.File("issue.md").Says("The apply itself has passed.", "could not be copied to the bucket").Lacks("artifact")
	c.runStep(0, "issue.md", "GH_REPLY=7 JOB=failure APPLY=failure")
	c.File("issue.md").Lacks("has passed")
	c.runStep(0, "issue.md", "GH_REPLY=7 JOB=success")
	c.runStep(0, "issue.md", "GH_REPLY= JOB=success")
	c.File("gh.log").SaysOnce("issue close").SaysInOrder("issue create --title Fails", "issue comment 7", "issue close 7")
}

func TestWorkflowInstallsAnotherProviderAndTakesOursOnlyFromTheRepository(t *testing.T) {
	c := newWorkflow(t)
	// The second mirror stands in for the registries, and offers a newer provider under our name too.
	c.shell(0, "-e", "-c", `
		for folder in terraform.d/plugins/terraform.local/local/epm/1.0.0 second/terraform.local/local/epm/2.0.0 second/example.com/acme/other/1.0.0; do
			mkdir -p "$folder/$1"
			ln -s "$0" "$folder/$1/terraform-provider-$(basename "$(dirname "$folder")")"
		done
		mkdir -p environments/production`, clitest.Box.Provider, runtime.GOOS+"_"+runtime.GOARCH)
	c.Must(c.Write("environments/production/main.tf", `terraform {
		required_providers {
			epm   = { source = "terraform.local/local/epm" }
			other = { source = "example.com/acme/other" }
		}
	}`))
	c.Edit(workflowFile, "direct {", `filesystem_mirror {`+"\n          "+`path = "$GITHUB_WORKSPACE/second"`)
	c.Edit(workflowFile, " -lockfile=readonly", " -no-color")
	c.startWorkflow("review")
	c.shell(0, "-e", "-c", c.workflowStep(" init ")).Says("Installed example.com/acme/other v1.0.0", "Installed terraform.local/local/epm v1.0.0")
}

func TestLauncherWithNoProviderDeletesTheLastRunsFilesAndFails(t *testing.T) {
	c := newPipeline(t, reportOnly)
	c.ci("apply")
	c.File("run.json").Says(`"environment": "127.0.0.1"`)
	c.Must(os.Rename(filepath.Join(c.Dir, ".terraform"), filepath.Join(c.Dir, "data")))
	c.ci("apply", "The EPM provider of the lock file is not installed")
	c.review().Says("Run terraform init first")
	c.wantNoFile("run.json", "access-before.csv", "access-after.csv")

	c.Env = append(c.Env, "TF_DATA_DIR=data")
	c.ci("review")
	if lines := strings.Count(c.FromCheckout("examples/pipeline/epm-ci.sh"), "\n"); lines > 40 {
		t.Errorf("the launcher has %d lines, and logic belongs in the binary", lines)
	}
}
