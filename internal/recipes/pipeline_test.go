package recipes_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

// usePipeline adds a backend, and the programs that the script needs.
func (c *cli) usePipeline() {
	c.Helper()
	c.useTools()
	c.Must(c.Write("backend.tf", localBackend))
	c.Terraform(0, "init")
}

const localBackend = "terraform {\nbackend \"local\" {}\n}\n"

// useTools puts the CLI under test on PATH under its own name. A jq that fails shows that nothing needs one.
func (c *cli) useTools() {
	c.Helper()
	name := filepath.Base(clitest.Box.Terraform)
	c.putOnPath(name, clitest.Box.Terraform)
	c.Env = append(c.Env, "EPM_TERRAFORM="+name)
	c.putOnPath("jq", c.standIn("exit 127"))
}

// standIn returns the path of a script, in which $CLI is the CLI under test.
func (c *cli) standIn(commands string) string {
	c.Helper()
	path := filepath.Join(c.TempDir(), "stand-in")
	// A child of another test can hold a file open that this process writes, and then it cannot be run.
	c.shell(0, "-c", `printf '#!/usr/bin/env bash\nCLI=%q\n%s\n' "$1" "$2" > "$0" && chmod +x "$0"`, path, clitest.Box.Terraform, commands)
	return path
}

func (c *cli) putOnPath(name, program string) {
	c.Helper()
	bin := c.TempDir()
	c.Must(os.Symlink(program, filepath.Join(bin, name)))
	path := ""
	for _, variable := range c.Env {
		if value, isPath := strings.CutPrefix(variable, "PATH="); isPath {
			path = value
		}
	}
	c.Env = append(c.Env, "PATH="+bin+string(os.PathListSeparator)+path)
}

func (c *cli) bash(args ...string) (printed []byte, exitCode int) {
	cmd := exec.CommandContext(c.Context(), "bash", args...)
	cmd.Dir, cmd.Env = c.Dir, c.Env
	printed, _ = cmd.CombinedOutput() // The exit code is -1 if bash did not start.
	return printed, cmd.ProcessState.ExitCode()
}

func (c *cli) shell(exitCode int, args ...string) clitest.Output {
	c.Helper()
	printed, got := c.bash(args...)
	if got != exitCode {
		c.Fatalf("%q ended with %d, want %d:\n%s", args, got, exitCode, printed[max(len(printed)-6000, 0):])
	}
	return clitest.NewOutput(c.T, string(printed))
}

// ci runs the pipeline's script. It must fail for exactly the given reasons, or pass if there are none.
func (c *cli) ci(command string, reasons ...string) clitest.Output {
	c.Helper()
	printed := c.shell(min(len(reasons), 1), script(), command)
	for _, reason := range reasons {
		printed.Says("epm-ci.sh failed: " + reason)
	}
	return printed.SaysTimes(len(reasons), "epm-ci.sh failed:")
}

func (c *cli) review() clitest.Output { c.Helper(); return c.File("review.md") }

func script() string { return filepath.Join(clitest.Box.Checkout, "examples", "pipeline", "epm-ci.sh") }

func newPipeline(t *testing.T, blocks ...string) *cli {
	t.Helper()
	c := newCLI(t)
	c.usePipeline()
	c.Configure(blocks...)
	return c
}

// failingCheck reads EPM, which makes every plan exit with 2.
func failingCheck(name string) string {
	return fmt.Sprintf(`check %q {
		data "epm_group" %[1]q { name = "Finance Planners" }
		assert {
			condition     = !contains(data.epm_group.%[1]s.members, "jdoe")
			error_message = "jdoe is a planner."
		}
	}`, name)
}

const (
	undoesByHand = "The plan undoes a change that was made by hand: "
	setsStrict   = "A provider block sets strict"
)

func TestPipelineReviewsAndAppliesALeaver(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"))
	c.Env = append(c.Env, "EPM_STRICT=nonsense")
	c.ci("review")
	c.review().SaysInOrder("### Summary", "Access changes for 1 person", "### Warnings", "that the diff does not show", "<details>", "will be created", "</details>")
	c.WantWrites(0)

	c.ci("apply")
	c.WantRoles("pnovak")
	c.review().Says(`- role "User"`).Lacks("was cut")
	clitest.NewOutput(t, c.Read(auditFile)).Says(`"login":"pnovak","role":"User","result":"done"`)
	c.ci("apply")
}

func TestPipelineRefusesToRunWithoutABackend(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"))
	c.Must(os.Remove(filepath.Join(c.Dir, "backend.tf")))
	c.Must(os.RemoveAll(filepath.Join(c.Dir, ".terraform")))
	c.Terraform(0, "init")
	for _, command := range []string{"review", "apply"} {
		c.ci(command, "The configuration has no backend")
	}
	c.WantRequests(0)
}

func TestPipelineStopsAtAnErrorInItsFirstPlan(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"), `provider "epm" { removal_limit = 0 }`)
	c.ci("review", "The plan has an error.")
	c.review().SaysInOrder("### Errors", "the limit is 0", "### Summary", "pnovak")
	c.ci("apply", "The plan has an error, so nothing was applied.")
	c.Configure("resource {")
	c.ci("review", "The plan has an error.")
	c.review().Says("main.tf line 1").Lacks("pnovak")
	c.WantWrites(0)
}

func TestPipelineTakesALeaversAccessWhateverElseFails(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak; rkhan,User,Nowhere"), failingCheck("rule"), failingCheck("live_rule"))
	c.ci("review", "The plan warns: The apply will fail", "These checks have failed: rule")
	c.Must(os.Remove(filepath.Join(c.Dir, "review.md")))
	c.Must(os.Mkdir(filepath.Join(c.Dir, "review.md"), 0o700))
	c.ci("apply", "review.md could not be written", "The apply has failed.", "These checks have failed: live_rule; rule", "The last plan still changes: epm_access.everyone")
	c.WantRoles("pnovak")
}

func TestPipelineLetsThePullRequestThatRepairsALiveCheckThrough(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`), failingCheck("live_rule"))
	c.ci("review")
	c.review().Says("jdoe is a planner.", `check "live_rule"`)
	c.ci("apply")
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
}

func TestPipelineFailsOnceAfterUndoingAChangeByHand(t *testing.T) {
	c := newPipeline(t, accessOf("rkhan,User,EU Analysts"), removal(planners, `["jdoe"]`))
	c.ci("apply")
	c.SetUser("rkhan", "User", admin)
	c.ci("apply", undoesByHand+"Changed outside Terraform, and will be undone")
	c.WantRoles("rkhan", "User")
	c.Sim.AddMember(planners, "jdoe")
	c.ci("apply", undoesByHand+"epm_group_user_removal.leavers")
	c.WantGroups("jdoe", europe)

	// A change by hand that the configuration adopts is not undone.
	c.SetUser("rkhan", "User", "Viewer")
	c.Configure(accessOf("rkhan,User,EU Analysts; rkhan,Viewer"), removal(planners, `["jdoe"]`))
	c.ci("apply")
}

func TestPipelineFailsOnAccessThatNoApplyCanEnd(t *testing.T) {
	c := newPipeline(t, accessOf("jdoe"))
	c.ci("review")
	c.ci("apply", "These problems are left:").Says("IDCS group")
	c.WantGroups("jdoe")
}

func TestPipelineSaysThatAProviderBlockOverridesStrict(t *testing.T) {
	c := newPipeline(t, removal(europe, `["rkhan"]`), `provider "epm" { strict = true }`)
	c.ci("apply", setsStrict, "The plan has an error, so nothing was applied.")
	c.WantWrites(0)
	c.Configure(accessOf("pnovak"), `provider "epm" { strict = false }`)
	c.ci("review", setsStrict)
	c.ci("apply", setsStrict)
	c.WantGroups("pnovak")
	c.Configure(accessOf("pnovak"), `provider "epm" { strict = null }`)
	c.ci("review")
}

func TestPipelineWritesNothingWithoutItsAuditLog(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"))
	c.Env = append(c.Env, "EPM_AUDIT_LOG=missing/audit.jsonl")
	c.ci("apply", "The apply has failed.", "The last plan still changes").Says("cannot write the audit log")
	c.WantWrites(0)
}

func TestReviewFitsInACommentAndKeepsNamesAsText(t *testing.T) {
	const name = "``` </details> @all <img src=x> **b**"
	rows := []string{"zoe,Service Administrator," + name}
	for i := range 900 {
		rows = append(rows, fmt.Sprintf("%s%d,User", strings.Repeat("é", 60), i))
	}
	c := newPipeline(t, accessOf(strings.Join(rows, "; ")))
	c.Sim.SetGroup(epmsim.Group{Name: name})
	c.ci("review")
	review := c.Read("review.md")
	if len(review) > 65_000 {
		t.Errorf("review.md has %d bytes", len(review))
	}
	c.review().SaysInOrder(name, `+ role "Service Administrator"`, "was cut", "<details>", "was cut", "</details>")
	for line := range strings.Lines(review) {
		if strings.Contains(line, "@all") && !strings.HasPrefix(line, "    ") {
			t.Errorf("%q is outside a code block", line)
		}
	}
}
