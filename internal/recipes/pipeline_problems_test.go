package recipes_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

const problemsLeft = "These problems are left:"

var storePlans = flag.Bool("store-plans", false, "write the plans of some reviews to the test data of the package pipeline")

// storedReview is ci("review"), whose plan the quick tests of the package pipeline also judge.
func (c *cli) storedReview(name string, reasons ...string) clitest.Output {
	c.Helper()
	if *storePlans {
		folder := filepath.Join(clitest.Box.Checkout, "internal", "pipeline", "testdata", name)
		c.Must(os.MkdirAll(folder, 0o700))
		defer func(variables []string) { c.Env = variables }(c.Env)
		c.Env = append(c.Env, "EPM_TERRAFORM="+c.standIn(fmt.Sprintf(`set -o pipefail; "$CLI" "$@" | tee %q/"$1$2.txt"`, folder)))
	}
	return c.ci("review", reasons...)
}

func namedRemoval(name, group, logins string, arguments ...string) string {
	return clitest.Block("epm_group_user_removal", name, append(arguments, fmt.Sprintf("group_name = %q", group), "logins = "+logins)...)
}

func TestOneStuckLoginFailsEveryRunAndNobodyElsesReview(t *testing.T) {
	dependent := `resource "terraform_data" "after" { depends_on = [epm_group_user_removal.stuck] }`
	c := newPipeline(t, namedRemoval("stuck", planners, `["ghost", "jdoe"]`), namedRemoval("dropped", analysts, `["pnovak"]`), dependent)
	c.ci("apply", problemsLeft).Says("terraform_data.after: Creation complete").SaysOnce("Neither the role report nor any group")
	c.File("terraform.tfstate").Lacks("tainted")

	c.Sim.SetDeactivated("asmith", true)
	c.Configure(namedRemoval("stuck", planners, `["ghost", "JDOE"]`), dependent,
		namedRemoval("outer", europe, `["asmith", "rkhan"]`, "allow_inactive_members = true"), namedRemoval("inner", analysts, `["rkhan"]`),
		clitest.Block("epm_role_assignment", "joiner", `role_name = "Viewer"`, `logins = ["nbaker"]`))
	c.storedReview("leavers")
	c.review().Lacks("nested group").SaysInOrder("### Problems that exist without this change", "The apply still fails", "ghost", "### Summary")
	c.ci("apply", problemsLeft).Lacks("nested group", "by hand")
	c.WantGroups("rkhan")
}

func TestReviewFailsForWhatTheChangeBrings(t *testing.T) {
	c := newPipeline(t, namedRemoval("old", planners, `["jdoe"]`))
	c.ci("apply")
	c.Sim.AddMember(planners, "jdoe")
	c.Sim.SetGroup(epmsim.Group{Name: "Outer", Groups: []string{"All Staff"}})
	c.Configure(namedRemoval("old", planners, `["jdoe"]`), namedRemoval("nested", europe, `["rkhan"]`),
		namedRemoval("idcs", "Outer", `["mlee"]`, `fail_on = "never"`), failingCheck("rule"), failingCheck("live_rule"), reportOnly)
	c.storedReview("failures", "The plan warns:", "These checks have failed: rule")
	c.review().Says(`rkhan: through "EU Analysts"`, `mlee: through "All Staff" No removal can end that access`)
}

func TestLeaversIDCSGroupIsTheNextStepAndAnOldFailureOfATaintedResourceBlocksNoReview(t *testing.T) {
	blocks := []string{namedRemoval("tainted", analysts, `["ghost", "rkhan"]`),
		clitest.Block("epm_group_membership", "tainted", `group_name = "Finance Planners"`, `logins = ["nobody"]`)}
	c := newPipeline(t, blocks...)
	c.Sim.SetDeactivated("rkhan", true)
	c.ci("apply", "The apply has failed.", problemsLeft, "The last plan still changes: epm_group_membership.tainted")
	c.ChangingPlan().SaysTimes(2, "is tainted")

	c.Sim.SetGroup(epmsim.Group{Name: "Leads", Type: "IDCS", Members: []string{"pnovak"}, Roles: []string{"Power User"}})
	leaver := clitest.Block("epm_user_offboarding", "leavers", `logins = ["pnovak"]`)
	c.Configure(append(blocks, leaver)...)
	c.storedReview("lasting")
	c.review().SaysInOrder("### The next step", `pnovak: through "Leads"`, "### Problems that exist without this change", "ghost")

	c.Configure(leaver)
	c.ci("apply", problemsLeft)
	c.WantGroups("pnovak")
	c.ci("apply", problemsLeft) // Only unresolved changes, which is no change by hand.
	c.Sim.RemoveMember("Leads", "pnovak")
	c.ci("apply")
}

func TestSensitiveNamesReachNeitherTheReviewNorTheLog(t *testing.T) {
	c := newPipeline(t, namedRemoval("secret", planners, `sensitive(["jdoe", "mleee"])`),
		clitest.Block("epm_group_user_removal", "group", `group_name = sensitive("EU Analysts")`, `logins = ["rkhan"]`))
	wantNoName := func(printed clitest.Output) {
		t.Helper()
		for _, shown := range []clitest.Output{printed, c.review()} {
			shown.Lacks("jdoe", "mlee", "rkhan", "Analysts", "analysts", "Planners", "planners")
		}
	}
	wantNoName(c.storedReview("sensitive", `The plan warns: epm_group_user_removal.secret has the problem "unknown login"`))
	wantNoName(c.ci("apply", problemsLeft))
	c.WantGroups("rkhan")
	c.Sim.AddMember(planners, "jdoe")
	c.Sim.RefuseRecords(planners, "jdoe", true)
	wantNoName(c.ci("apply", undoesByHand, "The apply has failed.", problemsLeft))
	c.File("run.json").Lacks("jdoe")
	c.Configure("")
	wantNoName(c.ci("review"))
}

func TestNoLoginStartsAWorkflowCommand(t *testing.T) {
	c := newPipeline(t, removal(planners, `["::error::boom", "a##[error]boom"]`))
	printed, _ := c.bash(script(), "review")
	if !regexp.MustCompile(`error::boom`).Match(printed) || regexp.MustCompile(`(?m)^\s*::|##\[`).Match(printed) {
		t.Errorf("the log is:\n%s", printed)
	}
}

func TestRunThatCannotKeepOrReadItsOutputFails(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`))
	c.shell(1, "-c", `TMPDIR=/missing exec bash "$0" apply`, script()).Says("The folder for the saved plan could not be made")
	c.File("run.json").Says(`"passed": false`)
	// With this limit on a file's size, writes fail as they do on a full disk.
	c.shell(1, "-c", `ulimit -f 1; exec bash "$0" apply`, script())
	c.File("run.json").Says(`"passed": false`)
	c.WantWrites(0)

	for commands, reason := range map[string]string{
		`"$CLI" "$@" | grep -v 'for the EPM pipeline'`:   "The provider gave no finding for these",
		`"$CLI" "$@" | sed 's/0[.]999[.]0/0.998.0/'`:     "The output of the plan could not be read, because a finding cannot be used: it is from the provider 0.998.0",
		`[ "$1" != show ] || exit 0; exec "$CLI" "$@"`:   "The output of the plan could not be read, because the saved plan cannot be shown",
		`"$CLI" "$@"; [ "$1" != plan ] || printf '{"ty'`: "The output of the plan could not be read, because a line is not whole JSON",
	} {
		c.Env = append(c.Env, "EPM_TERRAFORM="+c.standIn(commands))
		c.ci("review", reason)
	}
	c.Env = append(c.Env, "EPM_TERRAFORM="+c.standIn(`[ "$1" != apply ] || exit 0; exec "$CLI" "$@"`))
	c.ci("apply", "The apply printed no summary", "The last plan still changes")
	c.Env = append(c.Env, "EPM_TERRAFORM=missing")
	c.ci("review", "missing is not on PATH")
}

func TestWrapperRoundTheCLIMayPrintLines(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`), reportOnly)
	c.Env = append(c.Env, "EPM_TERRAFORM="+c.standIn(`echo "[command]terraform $1"; "$CLI" "$@" && echo done`))
	c.ci("apply")
	c.WantGroups("jdoe", europe)
	c.shell(0, "-c", "sha256sum access-before.csv access-after.csv audit.jsonl | while read -r sum name; do grep -q \"$name.: .$sum\" run.json || exit; done")
	c.ci("apply")
	c.File("run.json").Lacks("audit.jsonl")
}
