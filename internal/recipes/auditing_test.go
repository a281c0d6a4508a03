package recipes_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

var timestamp = regexp.MustCompile(`\d{4}-\d\d-\d\dT[\d:]{8}Z`)

// applyOn runs the script, and keeps its evidence as if it had run at noon on the day.
func (c *cli) applyOn(day, evidence string, reasons ...string) {
	c.Helper()
	noon, err := time.Parse(time.RFC3339, day+"T12:00:00Z")
	c.Must(err)
	shift := time.Until(noon)
	c.ci("apply", reasons...)
	folder := filepath.Join(evidence, day+"T123000Z-7-1")
	c.Must(os.MkdirAll(folder, 0o700))
	c.shell(0, "-c", "touch "+auditFile)
	var logHash, shiftedLogHash string
	for _, name := range []string{auditFile, "run.json", "review.md", "access-before.csv", "access-after.csv"} {
		shifted := timestamp.ReplaceAllStringFunc(c.Read(name), func(text string) string {
			moment, err := time.Parse(time.RFC3339, text)
			c.Must(err)
			return moment.Add(shift).Format(time.RFC3339)
		})
		if name == auditFile {
			logHash = fmt.Sprintf("%x", sha256.Sum256([]byte(c.Read(name))))
			shiftedLogHash = fmt.Sprintf("%x", sha256.Sum256([]byte(shifted)))
		}
		shifted = strings.Replace(shifted, logHash, shiftedLogHash, 1)
		c.Must(os.WriteFile(filepath.Join(folder, name), []byte(shifted), 0o600))
		c.Must(os.Remove(filepath.Join(c.Dir, name)))
	}
}

func followAuditing(p *page) {
	top := p.Dir
	evidence := filepath.Join(top, "evidence")
	p.putOnPath("terraform-provider-epm", clitest.Box.Provider)
	p.startOrganisation()
	commit := func(subject string) string {
		defer func(dir string) { p.Dir = dir }(p.Dir)
		p.Dir = top
		p.Must(p.Write(".gitignore", "evidence\n.terraform\n*.tfstate*\nversions.tf\n"))
		return p.commit(subject)
	}
	commit("Adopt")
	p.applyOn("2027-03-30", evidence)
	p.Edit("access.csv", "pnovak,User,\npnovak,,FP&A (EU)", "pnovak,,,,,HR-77")
	leaves := commit("pnovak leaves")
	p.applyOn("2027-03-31", evidence)
	p.SetUser("pnovak", admin)
	p.Edit("access.csv", "rkhan,User,", "rkhan,User,,,,HR-78")
	later := commit("Something else")
	p.applyOn("2027-04-03", evidence, undoesByHand)
	p.Dir = top

	p.run().Says("pnovak,User,,direct", "rkhan,,FP&A (EU),group,EU Analysts,,,,")
	p.run().SaysInOrder("pnovak,Service Administrator,,direct,,2027-03-31T12:", ",2027-04-03T12:", ",no record (inactive),"+later)
	p.run().Says("User Login,", "pnovak,Service Administrator").Lacks("rkhan", "pnovak,User")
	p.run().Says("pnovak,,FP&A (EU),direct,,,2027-03-31T12:", ",,"+leaves).Lacks("Service Administrator,,direct")
	p.run().Says("pnovak leaves", "+pnovak,,,,,HR-77").Lacks("Something else", "HR-78")
	p.run().Says("Runs: 3,", "2027-04-03T123000Z-7-1", "made by hand").Lacks("rkhan")
	p.File("history.csv").Says("rkhan,User")

	p.enterEmptyFolder()
	p.CopyExample("access-review")
	writeReport := p.next("shell")
	p.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
	p.shell(1, "-c", writeReport).Says("There is no access report")
	p.wantNoFile("report.csv")
	p.Sim.ClearFaults()
	p.Sim.SetGroup(epmsim.Group{Name: "Mar-26", Members: []string{"asmith", "rkhan"}})
	p.Sim.SetGroup(epmsim.Group{Name: `Plan, "Budget"`, Members: []string{"asmith", "rkhan"}})
	p.shell(0, "-c", writeReport)
	var decided strings.Builder
	for line := range strings.Lines(p.Read("report.csv")) {
		decision := "keep"
		if strings.HasPrefix(line, "User Login") {
			decision = "DECISION"
		} else if strings.HasPrefix(line, "rkhan,") && strings.Contains(line, "Yes,,") && strings.Contains(line, ",direct,") {
			decision = "Revoke"
		}
		decided.WriteString(strings.TrimSpace(line) + "," + decision + "\r\n")
	}
	p.Must(p.Write("revoked.csv", decided.String()))
	p.File("revoked.csv").Says("'Mar-26")
	p.Sim.ClearRequests()
	p.run()
	p.WantGroups("rkhan")
	p.WantGroups("asmith", europe, planners, "Mar-26", `Plan, "Budget"`)
}

func TestBinaryNamesItsCommandsToAPerson(t *testing.T) {
	c := newCLI(t)
	c.shell(2, "-c", `"$0"`, clitest.Box.Provider).Says("terraform-provider-epm history")
	c.shell(0, "-c", `"$0" -help`, clitest.Box.Provider).Says("terraform-provider-epm review", "terraform-provider-epm apply", "terraform-provider-epm history")
	c.shell(2, "-c", `"$0" apply -auto-approve`, clitest.Box.Provider).Says("Usage:")
}
