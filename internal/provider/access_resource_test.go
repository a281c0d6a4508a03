package provider_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

const ownRow = self + ",Service Administrator"

// adopt follows the guide from its first apply on, and returns the file.
func (c *cli) adopt() string {
	c.Helper()
	c.Apply()
	file, err := c.Workspace.Run(c.Context(), 0, "output", "-raw", "csv")
	c.Must(err)
	c.StartFrom("access")
	c.Must(c.Write("access.csv", file))
	return file
}

// writeOrder returns the kinds of write in the order in which they were sent.
func (c *cli) writeOrder() []epmsim.Call {
	var calls []epmsim.Call
	for _, request := range c.Sim.Requests(epmsim.Writes()...) {
		calls = append(calls, request.Call)
	}
	return slices.Compact(calls)
}

var personInDiff = regexp.MustCompile(`[-+~] "([^"]+)" = \{`)

func showsPeople(o clitest.Output, want ...string) clitest.Output {
	o.T.Helper()
	var got []string
	for _, match := range personInDiff.FindAllStringSubmatch(o.Text, -1) {
		got = append(got, match[1])
	}
	if !slices.Equal(got, want) {
		o.T.Errorf("the diff shows %q, want %q:\n%.3000s", got, want, o.Text)
	}
	return o
}

func TestLifeOfThreeHundredPeopleInFortyGroups(t *testing.T) {
	c := newCLI(t)
	for i := range 40 {
		var members []string
		for person := i % 10; person < 300; person += 10 {
			members = append(members, fmt.Sprintf("p%03d", person))
		}
		c.Sim.SetGroup(epmsim.Group{Name: fmt.Sprintf("Team %02d", i), Members: members})
	}
	c.Sim.SetGroup(epmsim.Group{Name: "=SUM(A1)", Members: []string{"# ops", "uid", "NULL"}})
	c.StartFrom("access-export")
	file := c.adopt()
	warnsOnlyOfChanges(c.Apply())
	c.WantWrites(0)
	c.Sim.ClearRequests()
	c.Strictly(0, "plan", "-detailed-exitcode").Lacks("Warning")
	c.WantRequests(2)

	file += "nbaker,Viewer,Team 01\n"
	file = strings.NewReplacer("p001,User,", "p001,Power User,", "p001,,Team 01", "p001,,Team 02").Replace(file)
	file = regexp.MustCompile(`(?m)^p002,.*\n`).ReplaceAllString(file, "")
	c.Must(c.Write("access.csv", file))
	warnsOnlyOfChanges(showsPeople(c.Apply(), "nbaker", "p001", "p002"))
	c.WantRoles("nbaker", "Viewer")
	c.WantGroups("nbaker", "Team 01")
	c.WantRoles("p001", "Power User")
	c.WantGroups("p001", "Team 02", "Team 11", "Team 21", "Team 31")
	c.WantRoles("p002")
	c.WantGroups("p002")
	if got := c.writeOrder(); !slices.Equal(got, []epmsim.Call{epmsim.Assign, epmsim.AddUsers, epmsim.RemoveV2, epmsim.Unassign}) {
		t.Errorf("the writes went in the order %v", got)
	}

	c.Sim.AddMember("Team 05", "p100")
	c.SetUser("intruder", admin)
	showsPeople(c.Apply(), "intruder", "p100").SaysTimes(2, "Warning").Says("Changed outside Terraform, and will be undone: 2 people")
	c.WantRoles("intruder")
	c.WantGroups("p100", "Team 00", "Team 10", "Team 20", "Team 30")

	cutShort, _, _ := strings.Cut(file, "p100")
	c.Must(c.Write("access.csv", cutShort+ownRow))
	c.FailingPlan().Says("would lose access, and the limit is 20")
}

func TestOneLeaverFromASavedPlanTakesFiveWritesAndElevenRequests(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Fourth", Members: []string{"jdoe"}})
	c.Sim.AddMember(analysts, "jdoe")
	c.Configure(accessOf("jdoe"))
	c.Terraform(0, "plan", "-out=saved")
	c.Sim.ClearRequests()
	c.Terraform(0, "apply", "saved")
	c.WantWrites(5)
	c.wantAtMostRequests(11)
	c.WantRoles("jdoe")
}

func TestLapsedRowIsTakenWithNoEditEvenFromASavedPlan(t *testing.T) {
	c := newCLI(t)
	yesterday := time.Now().UTC().AddDate(0, 0, -1)
	rows := "nbaker,Viewer,,," + yesterday.Format(time.DateOnly) + "; nbaker,,EU Analysts"
	// Only the time differs between the two configurations.
	c.Configure(strings.Replace(accessOf(rows), "plantimestamp()", fmt.Sprintf("%q", yesterday.Format(time.RFC3339)), 1))
	c.Apply()
	c.WantGroups("nbaker", analysts)
	c.Configure(accessOf(rows))
	showsPeople(c.Terraform(0, "plan", "-out=saved"), "nbaker")
	c.Terraform(0, "apply", "saved")
	c.WantGroups("nbaker")
	c.WantRoles("nbaker")
	c.EmptyPlan().Lacks("Warning")
}

func TestOrderAndSpellingWriteNothing(t *testing.T) {
	c := newCLI(t)
	for _, users := range []string{
		`{ mlee = { groups = ["EU Analysts", "Finance Planners"], roles = ["User"] } }`,
		`{ " MLee" = { groups = ["finance planners", "EU ANALYSTS ", "eu analysts"], roles = ["user"] } }`,
	} {
		c.Configure(block("epm_access", "everyone", "users = "+users))
		warnsOnlyOfChanges(c.Apply())
		c.EmptyPlan()
	}
	c.WantWrites(0)
}

func TestOneApplyAlsoTakesTheOldGroupsOfARehire(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
	c.takeRole("rkhan")
	c.Configure(accessOf("rkhan,Viewer,Finance Planners"))
	c.Apply().Says("changed more than the diff showed", `Taken: rkhan: group "EU Analysts"`)
	c.WantGroups("rkhan", planners)
	c.EmptyPlan()
}

func TestOneBadLoginHoldsUpNobodyElse(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("ghost,User; nbaker,Viewer"))
	c.FailingApply().Says(`ghost, the role "User": User ghost is not found`, "terraform untaint")
	c.WantRoles("nbaker", "Viewer")

	c.Configure(accessOf("nbaker,Viewer; rkhan,User,EU Analysts; pnovak,User,FP&A (EU)"))
	c.Apply()
	c.Sim.RefuseRecords(analysts, "rkhan", true)
	c.Sim.RefuseRecords("Power User", "nbaker", true)
	c.Configure(accessOf("nbaker,Power User"))
	c.FailingApply().Says("2 people do not have exactly the listed access", `rkhan, the role "User": kept until the login is out of every group`,
		"did not get their new access: nbaker")
	c.WantRoles("pnovak")
	c.WantRoles("rkhan", "User")
	c.WantRoles("nbaker", "Viewer")
	showsPeople(c.Terraform(2, "plan", "-detailed-exitcode", "-refresh=false"), "nbaker", "rkhan")
}

func TestMistypedLoginDoesNotOffboardTheRealOne(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analysts"))
	c.Apply()
	c.Configure(accessOf("rkhann,User,EU Analysts"))
	c.FailingApply().Says(`rkhann: did you mean "rkhan"?`, `rkhan: looks like "rkhann"`)
	c.WantGroups("rkhan", analysts)
	c.WantRoles("rkhan", "User")
}

func TestOneApplyReplacesEveryOtherAdministrator(t *testing.T) {
	c := newCLI(t)
	c.demoteSelf("old")
	c.Configure(accessOf("old"))
	c.FailingPlan().Says("lock the last Service Administrator out")
	c.Configure(accessOf("old; ghost,Service Administrator"))
	c.FailingApply().Says("so as not to lock anyone out")
	c.Configure(accessOf("old; nbaker,Service Administrator"))
	c.Apply()
	c.WantHolders(admin, "nbaker")
	c.Configure(accessOf("nbaker,Service Administrator", "exclusive = true"))
	c.FailingPlan().Says("lock the provider's own user out")
}

func TestDefaultLimitBindsAllResourcesButARemoval(t *testing.T) {
	c := newCLI(t)
	c.addCrowd(60)
	longRemoval := renamed(removal(crowd, hclList(numbered(30, 60))), "long")
	roster := accessOf(strings.ReplaceAll(numbered(0, 10), " ", "; "))
	c.Configure(roster, offboarding(numbered(10, 21)), longRemoval)
	c.FailingPlan().Says("removal_limit is not set, so the default limit of 20", "set removal_limit to 51 or more")
	c.Configure(roster, offboarding(numbered(10, 20)), longRemoval)
	c.Apply()
	c.WantMembers(crowd, strings.Fields(numbered(20, 30))...)
}

func TestGroupThatIsCreatedOrRenamedInTheSameRun(t *testing.T) {
	c := newCLI(t)
	const afterGroup = "depends_on = [epm_group.team]"
	c.Configure(group("Treasury"), accessOf("nbaker,User,Treasury", afterGroup))
	warnsOnlyOfChanges(c.Apply())
	c.Sim.ClearRequests()
	c.Configure(limit(0), group("Cash"), accessOf("nbaker,User,Cash", afterGroup))
	c.Apply().Lacks("Warning")
	c.WantGroups("nbaker", "Cash")
	c.WantWrites(1)
	c.Configure(accessOf("nbaker,User,Cash"))
	c.FailingPlan().Says(`A destroy would delete the group "Cash", which epm_access names`, "removed {")
}

func TestMovingOverFromTheOtherResourcesTakesNothing(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(planners, "jdoe mlee"), assignment("Viewer", "nbaker"), renamed(exclusive(membership(analysts, "mlee rkhan")), "only"), offboarding("pnovak"))
	c.Apply()
	c.Sim.ClearRequests()
	c.CopyExample("data-sources/epm_access")
	file := c.adopt() // This replaces main.tf, and so deletes the old blocks.
	c.Must(c.Write("data-source.tf", ""))
	c.FailingPlan().Says(`An epm_group_membership would take the group "Finance Planners", which epm_access gives`, "An epm_role_assignment would take", "destroy = false")

	c.Must(c.Write("access.csv", file+"pnovak,,\n"))
	c.Must(c.Write("removed.tf", forget("epm_group_membership.members")+forget("epm_role_assignment.holders")))
	c.Apply()
	c.EmptyPlan().Lacks("Warning")
	c.WantWrites(0)
}

func TestDestroyOfAccessChangesNothing(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analysts; nbaker"))
	c.Apply()
	c.Terraform(0, "destroy", "-auto-approve").Says("Warning: 1 person keeps their access")
	c.Terraform(1, "import", "epm_access.everyone", "x").Says("No import is needed")
	c.WantWrites(0)
}

func TestAccessWhereMembersAreHiddenOrReadsAreRefused(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analysts"))
	c.Apply()
	c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.EmptyPlan().Says("Membership goes unchecked")
	c.Strictly(1, "plan")
	c.Configure(accessOf("rkhan"))
	c.FailingApply().Says("could not see who has access", "EPM shows no members")
	c.WantWrites(0)
	c.Configure(`data "epm_access" "present" {}`)
	c.FailingPlan().Says("EPM shows no members")

	c.refuseLists(403, "")
	c.Configure(accessOf("rkhan,User,EU Analysts"))
	c.FailingPlan().Says("Could not read everyone's access")
	c.Configure()
	c.Apply()
}
