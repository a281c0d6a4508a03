package recipes_test

import (
	"path/filepath"
	"testing"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

// newRemovals works in the production folder of a copy of the example.
func newRemovals(t *testing.T) *cli {
	t.Helper()
	c := newCLI(t)
	c.CopyExample("removals")
	c.Dir = filepath.Join(c.Dir, "environments", "production")
	c.usePipeline()
	return c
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
	c.review().Lacks("will keep", "Why this run failed").SaysInOrder(
		"### Summary", "Removals change for 3 groups", `"EU Analysts" kept out from now on: rkhan`,
		`"FP&A (EU)" kept out from now on: pnovak, rkhan`, `"Finance Planners" kept out from now on: jdoe`,
		"### Warnings", "1 login has the access of", "Waiting to be removed from", "<details>")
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
	c.review().Says("still a member, to be sent again: pnovak")
	c.WantGroups("pnovak")
}

func TestDroppingAMemberIsNoChangeByHandAndIsInTheSummary(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe", "mlee", "Ödön"]`))
	c.ci("apply")
	c.Sim.AddMember(planners, "jdoe")
	c.Configure(removal(planners, `["MLEE", "ödön"]`))
	c.ci("apply")
	c.review().Says(`"Finance Planners" no longer kept out: jdoe ###`, "1 dropped login stays")
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com")

	c.Sim.AddMember(planners, "mlee")
	c.ci("review")
	c.review().Says("a member again, to be removed: MLEE")
	c.Configure(removal(analysts, `sensitive(["rkhan"])`))
	c.ci("review")
	c.review().Says("sensitive, so they are not shown").Lacks("kept out from now on")
	c.Configure(`resource "terraform_data" "later" { input = "x" }`, removal(planners, `["asmith", terraform_data.later.output]`))
	c.ci("review")
	c.review().Says("kept out from now on: asmith the group or some logins are known only after apply").Lacks("no longer kept out")
	c.Configure("")
	c.ci("review")
	c.review().Says("no longer kept out: MLEE, ödön")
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
