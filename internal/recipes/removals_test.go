package recipes_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

func newRemovals(t *testing.T) *cli {
	t.Helper()
	c := newCLI(t)
	c.startRemovals()
	return c
}

// startRemovals moves to the production folder of a copy of the example.
func (c *cli) startRemovals() {
	c.Helper()
	c.CopyExample("removals")
	c.Dir = filepath.Join(c.Dir, "environments", "production")
	c.usePipeline()
}

func TestRemovalByPullRequestFromTheTypoToTheReactivation(t *testing.T) {
	c := newRemovals(t)
	c.ci("apply")
	c.WantWrites(0)

	c.Sim.SetDeactivated("pnovak", true)
	c.AddRow("removals.csv", "jdoee,Finance Planners,HR-1\npnovak,FP&A (EU),HR-2\nrkhan,fp&a (eu),HR-3\nrkhan,EU Analysts,HR-3")
	c.ci("review", "The plan warns: The apply will fail")
	c.review().SaysInOrder("### Why this run failed", "EPM does not show 1 login", `jdoee: did you mean "jdoe"?`)

	c.Edit("removals.csv", "jdoee", "jdoe")
	c.ci("review")
	c.review().Lacks("nested group", "Why this run failed").SaysInOrder(
		"### Summary", "Access changes for 2 people", `jdoe - group "Finance Planners"`,
		`rkhan - group "EU Analysts" = not in group "FP&A (EU)"`, `pnovak = waits to lose group "FP&A (EU)"`,
		"### Warnings", "Waiting to be removed from", "<details>")
	c.WantWrites(0)

	c.ci("apply")
	c.WantGroups("jdoe", europe)
	c.WantGroups("rkhan")
	c.WantGroups("pnovak", europe)

	c.Sim.ClearRequests()
	c.ci("apply")
	c.WantWrites(0)

	c.Sim.SetDeactivated("pnovak", false)
	c.ci("apply")
	c.review().Says(`pnovak - group "FP&A (EU)"`)
	c.WantGroups("pnovak")
}

func TestDroppingAMemberIsNoChangeByHandAndIsInTheSummary(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe", "mlee", "Łukasz"]`))
	c.SetUser("Łukasz", "User")
	c.ci("apply")
	c.Sim.AddMember(planners, "jdoe")
	c.Configure(removal(planners, `["MLEE", "łukasz"]`))
	c.ci("apply")
	c.review().Says(`jdoe = no longer kept out of group "Finance Planners" ###`, "1 dropped login stays").SaysOnce("no longer kept out")
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com")

	c.Sim.AddMember(planners, "mlee")
	c.ci("review")
	c.review().Says(`MLEE - group "Finance Planners"`)
	c.Configure(removal(analysts, `sensitive(["rkhan"])`))
	c.ci("review")
	c.review().Says("it has sensitive values").Lacks("rkhan")
	c.Configure(`resource "terraform_data" "later" { input = "x" }`, removal(planners, `["asmith", terraform_data.later.output]`))
	c.ci("review")
	c.review().Says("some of its names are known only after apply", `asmith - group "Finance Planners"`).Lacks("no longer kept out")
	c.Configure("")
	c.ci("review")
	c.review().Says("2 people: MLEE, łukasz = no longer kept out")
}

func TestReviewFailsIfEPMCannotBeReadButNotIfNoGroupShowsAMember(t *testing.T) {
	const unread = "The plan could not read EPM"
	c := newRemovals(t)
	c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.ci("review")
	c.Env = append(c.Env, "EPM_URL="+c.URL+"/wrong")
	c.ci("review", unread)

	c.Configure(sandbox.RequiredProviders, removal(planners, `["jdoe"]`))
	c.ci("review", unread)
}

func TestNumericLoginLeavesAGroupThatIsNamedLikeATotal(t *testing.T) {
	c := newRemovals(t)
	c.SetUser("10417", "User")
	c.Sim.SetGroup(epmsim.Group{Name: "1100 Users", Type: "EPM", Members: []string{"10417", "jdoe"}})
	c.AddRow("removals.csv", "10417,1100 Users,")
	c.Apply()
	c.WantMembers("1100 Users", "jdoe")
}

func followRemovalsRunbook(p *page) {
	p.startRemovals()
	const file, allowed = "removals.csv", "allow_unknown_logins.csv"
	p.Sim.SetDeactivated("asmith", true)
	p.AddRow(file, "jdoe,Finance Planners,HR-1\njdoe,FP&A (EU),HR-1\npnovak,FP&A (EU),HR-2\nmlee,Finance Planners,HR-3\nasmith,Finance Planners,HR-4")
	p.ci("apply")

	// A rehire, and a mover who gets a group back.
	p.Edit(file, "jdoe,Finance Planners,HR-1\njdoe,FP&A (EU),HR-1\n", "")
	p.Edit(file, "pnovak,FP&A (EU),HR-2\n", "")
	p.ci("apply")
	p.review().Says(`pnovak = no longer kept out of group "FP&A (EU)"`)
	p.Sim.AddMember(planners, "jdoe")
	p.Sim.AddMember(europe, "pnovak")

	// An account that is deleted after its row, and one that was deleted before it.
	p.Sim.RemoveMember(analysts, "mlee")
	p.Sim.RemoveMember("All Staff", "mlee")
	p.SetUser("mlee")
	p.AddRow(file, "Former.Intern,Finance Planners,HR-1050")
	p.ci("review", "The plan warns:").Lacks("mlee:")
	p.applyDiff(allowed)
	p.ci("apply")
	p.WantGroups("jdoe", planners)
	p.WantGroups("pnovak", europe)

	// A renamed group.
	p.Sim.RenameGroup(planners, "Planners")
	p.ci("apply", "These problems are left:").Says(`was renamed to "Planners"`)
	p.Must(p.Write(file, strings.ReplaceAll(p.Read(file), planners, "Planners")))
	p.ci("review", "The plan warns:").Says("mlee")

	// Old rows.
	p.Edit(file, "mlee,Planners,HR-3\n", "")
	p.ci("apply")
	withEveryRow := p.Read(file)
	p.Edit(file, "asmith,Planners,HR-4\n", "")
	p.ci("review").Says(`1 dropped login stays in "Planners"`)

	// Two pull requests that both append a row.
	p.Must(p.Write("base.csv", withEveryRow))
	p.Must(p.Write(file, withEveryRow+"jdoe,Planners,HR-5\n"))
	p.Must(p.Write("other.csv", withEveryRow+"pnovak,FP&A (EU),HR-6\n"))
	p.shell(1, "-c", "git merge-file removals.csv base.csv other.csv")
	p.ci("review", "The plan has an error.").Says("conflict")
	p.Must(p.Write(file, regexp.MustCompile(`(?m)^[<=>]{7}.*\n`).ReplaceAllString(p.Read(file), "")))
	p.ci("apply")
	p.WantGroups("jdoe")
	p.WantGroups("pnovak")
}
