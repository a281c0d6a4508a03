package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func (c *cli) fromCheckout(path string) string {
	c.Helper()
	content, err := os.ReadFile(filepath.Join(box.Checkout, path))
	c.must(err)
	return string(content)
}

var shellBlock = regexp.MustCompile("(?s)```shell\n(.*?)```")

func TestGuidesCommandsAnswerTheAuditorFromTheEvidenceOfSeveralRuns(t *testing.T) {
	c := newOrganisation(t, "production")
	applyAndKeep := func(day, reference string) {
		c.Env = append(c.Env, "EPM_AUDIT_REFERENCE="+reference)
		c.ci("apply")
		// Each log ends in a torn line.
		c.shell(0, "-c", fmt.Sprintf(`run=evidence/%sT121700Z-7-1; mkdir -p $run; printf '{"login":"pnovak","ti' >> audit.jsonl; mv audit.jsonl access-*.csv $run`, day))
	}
	c.addRow("access.csv", "pnovak,,Finance Planners")
	applyAndKeep("2027-03-30", "first")
	c.edit("access.csv", "pnovak,User,\npnovak,,FP&A (EU)", "pnovak")
	c.edit("access.csv", "pnovak,,Finance Planners", "")
	applyAndKeep("2027-04-02", "second")

	commands := shellBlock.FindAllStringSubmatch(c.fromCheckout("docs/guides/organisation.md"), -1)
	if len(commands) != 4 {
		t.Fatalf("the guide has %d commands", len(commands))
	}
	answer := func(i int) output { return c.shell(0, "-c", "cd evidence; "+commands[i][1]) }
	answer(0).says("pnovak,Given,Family,pnovak@example.com,Yes,,Finance Planners,direct,")
	answer(1).says("2027-03-30T121700Z-7-1/access-after.csv:3", "2027-04-02T121700Z-7-1/access-after.csv:0")
	answer(2).saysInOrder(`"give","Finance Planners","done","first"]`, `"take","User","done","second"]`)
	answer(3).says("User Login,", "rkhan,Given,Family,rkhan@example.com,Yes,,FP&A (EU),group,EU Analysts").lacks("pnovak", "Finance Planners")
}

func TestGuidesOfflineTestNeedsNoEnvironmentAndCanFail(t *testing.T) {
	c := newCLI(t)
	c.startFrom("access")
	c.must(c.Write("access.tftest.hcl", c.fromCheckout("examples/access/access.tftest.hcl")))
	c.run(0, "test").says("1 passed")
	c.addRow("access.csv", "rkhan,,Finance Planners")
	c.run(1, "test").says("rkhan is a planner.")
	c.wantRequests(0)
}
