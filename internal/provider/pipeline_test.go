package provider_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

// pinnedJq builds gojq, so that the tests need no jq on the machine.
var pinnedJq = sync.OnceValues(func() (string, error) {
	folder, err := box.NewWorkspace()
	if err != nil {
		return "", err
	}
	path := filepath.Join(folder.Dir, "jq")
	build := exec.CommandContext(context.Background(), "go", "build", "-modfile=internal/tools/go.mod", "-o", path, "github.com/itchyny/gojq/cmd/gojq")
	build.Dir = box.Checkout
	build.Stderr = os.Stderr
	return path, build.Run()
})

// usePipeline adds a backend, and puts the CLI under test and the pinned jq on PATH.
func (c *cli) usePipeline() {
	c.Helper()
	jq, err := pinnedJq()
	c.must(err)
	bin := c.TempDir()
	c.must(os.Symlink(jq, filepath.Join(bin, "jq")))
	c.must(os.Symlink(box.Terraform, filepath.Join(bin, "terraform")))
	c.Env = append(c.Env, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	c.must(c.Write("backend.tf", `terraform {`+"\n"+`backend "local" {}`+"\n}"))
	c.run(0, "init")
}

func (c *cli) shell(exitCode int, args ...string) output {
	c.Helper()
	cmd := exec.CommandContext(c.Context(), "bash", args...)
	cmd.Dir, cmd.Env = c.Dir, c.Env
	printed, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() != exitCode {
		c.Fatalf("%q ended with %v, want %d:\n%.6000s", args, err, exitCode, printed)
	}
	return newOutput(c.T, string(printed))
}

// ci runs the pipeline's script. It must fail for exactly the given reasons, or pass if there are none.
func (c *cli) ci(command string, reasons ...string) output {
	c.Helper()
	printed := c.shell(min(len(reasons), 1), script(), command)
	for _, reason := range reasons {
		printed.says("epm-ci.sh failed: " + reason)
	}
	return printed.saysTimes(len(reasons), "epm-ci.sh failed:")
}

func (c *cli) file(name string) output { c.Helper(); return newOutput(c.T, c.read(name)) }
func (c *cli) review() output          { c.Helper(); return c.file("review.md") }

func script() string { return filepath.Join(box.Checkout, "examples", "pipeline", "epm-ci.sh") }

func (o output) saysInOrder(texts ...string) {
	o.t.Helper()
	rest := o.text
	for _, text := range texts {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			o.t.Fatalf("%q is missing or out of place in:\n%.4000s", text, o.text)
		}
	}
}

func newPipeline(t *testing.T, blocks ...string) *cli {
	t.Helper()
	c := newCLI(t)
	c.usePipeline()
	c.configure(blocks...)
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
	c.review().saysInOrder("### Summary", "Access changes for 1 person", "### Warnings", "that the diff does not show", "<details>", "will be created", "</details>")
	c.wantWrites(0)

	c.ci("apply")
	c.wantRoles("pnovak")
	c.review().says(`- role "User"`).lacks("was cut")
	newOutput(t, c.read(auditFile)).says(`"login":"pnovak","role":"User","result":"done"`)
	c.ci("apply")
}

func TestPipelineRefusesToRunWithoutABackend(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"))
	c.must(os.Remove(filepath.Join(c.Dir, "backend.tf")))
	c.must(os.RemoveAll(filepath.Join(c.Dir, ".terraform")))
	c.run(0, "init")
	for _, command := range []string{"review", "apply"} {
		c.ci(command, "The configuration has no backend")
	}
	c.wantRequests(0)
}

func TestPipelineStopsAtAnErrorInItsFirstPlan(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"), `provider "epm" { removal_limit = 0 }`)
	c.ci("review", "The plan has an error.")
	c.review().saysInOrder("### Errors", "the limit is 0", "### Summary", "pnovak")
	c.ci("apply", "The plan has an error, so nothing was applied.")
	c.configure("resource {")
	c.ci("review", "The plan has an error.")
	c.review().says("main.tf line 1").lacks("pnovak")
	c.wantWrites(0)
}

func TestPipelineTakesALeaversAccessWhateverElseFails(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak; rkhan,User,Nowhere"), failingCheck("rule"), failingCheck("live_rule"))
	c.ci("review", "The plan warns: The apply will fail", "These checks have failed: rule")
	c.must(os.Remove(filepath.Join(c.Dir, "review.md")))
	c.must(os.Mkdir(filepath.Join(c.Dir, "review.md"), 0o700))
	c.ci("apply", "review.md could not be written", "The apply has failed.", "These checks have failed: live_rule; rule", "The last plan still changes: epm_access.everyone")
	c.wantRoles("pnovak")
}

func TestPipelineLetsThePullRequestThatRepairsALiveCheckThrough(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`), failingCheck("live_rule"))
	c.ci("review")
	c.review().says("jdoe is a planner.", `check "live_rule"`)
	c.ci("apply")
	c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")
}

func TestPipelineFailsOnceAfterUndoingAChangeByHand(t *testing.T) {
	c := newPipeline(t, accessOf("rkhan,User,EU Analysts"), removal(planners, `["jdoe"]`))
	c.ci("apply")
	c.setUser("rkhan", "User", admin)
	c.ci("apply", undoesByHand+"Changed outside Terraform, and will be undone")
	c.wantRoles("rkhan", "User")
	c.sim.AddMember(planners, "jdoe")
	c.ci("apply", undoesByHand+"epm_group_user_removal.leavers")
	c.wantGroups("jdoe", europe)

	// A change by hand that the configuration adopts is not undone.
	c.setUser("rkhan", "User", "Viewer")
	c.configure(accessOf("rkhan,User,EU Analysts; rkhan,Viewer"), removal(planners, `["jdoe"]`))
	c.ci("apply")
}

func TestPipelineFailsOnAccessThatNoApplyCanEnd(t *testing.T) {
	c := newPipeline(t, accessOf("jdoe"))
	c.ci("review")
	c.ci("apply", "The last plan has an error.").says("IDCS group")
	c.wantGroups("jdoe")
}

func TestPipelineSaysThatAProviderBlockOverridesStrict(t *testing.T) {
	c := newPipeline(t, accessOf("jdoe"), `provider "epm" { strict = true }`)
	c.ci("apply", setsStrict, "The plan has an error, so nothing was applied.")
	c.wantWrites(0)
	c.configure(accessOf("jdoe"), `provider "epm" { strict = false }`)
	c.ci("review", setsStrict)
	c.ci("apply", setsStrict)
	c.wantGroups("jdoe")
	c.configure(accessOf("jdoe"), `provider "epm" { strict = null }`)
	c.ci("review")
}

func TestPipelineWritesNothingWithoutItsAuditLog(t *testing.T) {
	c := newPipeline(t, accessOf("pnovak"))
	c.Env = append(c.Env, "EPM_AUDIT_LOG=missing/audit.jsonl")
	c.ci("apply", "The apply has failed.", "The last plan still changes").says("cannot write the audit log")
	c.wantWrites(0)
}

func TestReviewFitsInACommentAndKeepsNamesAsText(t *testing.T) {
	const name = "``` </details> @all <img src=x> **b**"
	rows := []string{"zoe,Service Administrator," + name}
	for i := range 900 {
		rows = append(rows, fmt.Sprintf("%s%d,User", strings.Repeat("é", 60), i))
	}
	c := newPipeline(t, accessOf(strings.Join(rows, "; ")))
	c.sim.SetGroup(epmsim.Group{Name: name})
	c.ci("review")
	review := c.read("review.md")
	if len(review) > 65_000 {
		t.Errorf("review.md has %d bytes", len(review))
	}
	c.review().saysInOrder(name, `+ role "Service Administrator"`, "was cut", "<details>", "was cut", "</details>")
	for line := range strings.Lines(review) {
		if strings.Contains(line, "@all") && !strings.HasPrefix(line, "    ") {
			t.Errorf("%q is outside a code block", line)
		}
	}
}
