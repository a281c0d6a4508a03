package recipes_test

import (
	"path/filepath"
	"regexp"
	"strings"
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
