package provider_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const ownRow = self + ",Service Administrator"

// accessOf is an epm_access with the given rows, separated by semicolons.
func accessOf(rows string, arguments ...string) string {
	file := "User Login,Role,Group,From,Until\n" + strings.ReplaceAll(rows, "; ", "\n")
	return block("epm_access", "everyone", append(arguments, fmt.Sprintf("users = provider::epm::decode_access(%q, plantimestamp())", file))...)
}

// adopt follows the guide from its first apply on, and returns the file.
func (c *cli) adopt() string {
	c.Helper()
	c.apply()
	file, err := c.Workspace.Run(c.Context(), 0, "output", "-raw", "csv")
	c.must(err)
	c.startFrom("access")
	c.must(c.Write("access.csv", file))
	return file
}

// writeOrder returns the kinds of write in the order in which they were sent.
func (c *cli) writeOrder() []epmsim.Call {
	var calls []epmsim.Call
	for _, request := range c.sim.Requests(epmsim.Writes()...) {
		calls = append(calls, request.Call)
	}
	return slices.Compact(calls)
}

var personInDiff = regexp.MustCompile(`[-+~] "([^"]+)" = \{`)

func (o output) showsPeople(want ...string) output {
	o.t.Helper()
	var got []string
	for _, match := range personInDiff.FindAllStringSubmatch(o.text, -1) {
		got = append(got, match[1])
	}
	if !slices.Equal(got, want) {
		o.t.Errorf("the diff shows %q, want %q:\n%.3000s", got, want, o.text)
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
		c.sim.SetGroup(epmsim.Group{Name: fmt.Sprintf("Team %02d", i), Members: members})
	}
	c.sim.SetGroup(epmsim.Group{Name: "=SUM(A1)", Members: []string{"# ops", "uid", "NULL"}})
	c.startFrom("access-export")
	file := c.adopt()
	c.apply().warnsOnlyOfChanges()
	c.wantWrites(0)
	c.sim.ClearRequests()
	c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")
	c.wantRequests(2)

	file += "nbaker,Viewer,Team 01\n"
	file = strings.NewReplacer("p001,User,", "p001,Power User,", "p001,,Team 01", "p001,,Team 02").Replace(file)
	file = regexp.MustCompile(`(?m)^p002,.*\n`).ReplaceAllString(file, "")
	c.must(c.Write("access.csv", file))
	c.apply().showsPeople("nbaker", "p001", "p002").warnsOnlyOfChanges()
	c.wantRoles("nbaker", "Viewer")
	c.wantGroups("nbaker", "Team 01")
	c.wantRoles("p001", "Power User")
	c.wantGroups("p001", "Team 02", "Team 11", "Team 21", "Team 31")
	c.wantRoles("p002")
	c.wantGroups("p002")
	if got := c.writeOrder(); !slices.Equal(got, []epmsim.Call{epmsim.Assign, epmsim.AddUsers, epmsim.RemoveV2, epmsim.Unassign}) {
		t.Errorf("the writes went in the order %v", got)
	}

	c.sim.AddMember("Team 05", "p100")
	c.setUser("intruder", admin)
	c.apply().showsPeople("intruder", "p100").saysTimes(2, "Warning").says("Changed outside Terraform, and will be undone: 2 people")
	c.wantRoles("intruder")
	c.wantGroups("p100", "Team 00", "Team 10", "Team 20", "Team 30")

	cutShort, _, _ := strings.Cut(file, "p100")
	c.must(c.Write("access.csv", cutShort+ownRow))
	c.failingPlan().says("would lose access, and the limit is 20")
}

func TestOneLeaverFromASavedPlanTakesFiveWritesAndElevenRequests(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: "Fourth", Members: []string{"jdoe"}})
	c.sim.AddMember(analysts, "jdoe")
	c.configure(accessOf("jdoe"))
	c.run(0, "plan", "-out=saved")
	c.sim.ClearRequests()
	c.run(0, "apply", "saved")
	c.wantWrites(5)
	c.wantAtMostRequests(11)
	c.wantRoles("jdoe")
}

func TestLapsedRowIsTakenWithNoEditEvenFromASavedPlan(t *testing.T) {
	c := newCLI(t)
	yesterday := time.Now().UTC().AddDate(0, 0, -1)
	rows := "nbaker,Viewer,,," + yesterday.Format(time.DateOnly) + "; nbaker,,EU Analysts"
	// Only the time differs between the two configurations.
	c.configure(strings.Replace(accessOf(rows), "plantimestamp()", fmt.Sprintf("%q", yesterday.Format(time.RFC3339)), 1))
	c.apply()
	c.wantGroups("nbaker", analysts)
	c.configure(accessOf(rows))
	c.run(0, "plan", "-out=saved").showsPeople("nbaker")
	c.run(0, "apply", "saved")
	c.wantGroups("nbaker")
	c.wantRoles("nbaker")
	c.emptyPlan().lacks("Warning")
}

func TestOrderAndSpellingWriteNothing(t *testing.T) {
	c := newCLI(t)
	for _, users := range []string{
		`{ mlee = { groups = ["EU Analysts", "Finance Planners"], roles = ["User"] } }`,
		`{ " MLee" = { groups = ["finance planners", "EU ANALYSTS ", "eu analysts"], roles = ["user"] } }`,
	} {
		c.configure(block("epm_access", "everyone", "users = "+users))
		c.apply().warnsOnlyOfChanges()
		c.emptyPlan()
	}
	c.wantWrites(0)
}

func TestOneApplyAlsoTakesTheOldGroupsOfARehire(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
	c.takeRole("rkhan")
	c.configure(accessOf("rkhan,Viewer,Finance Planners"))
	c.apply().says("changed more than the diff showed", `Taken: rkhan: group "EU Analysts"`)
	c.wantGroups("rkhan", planners)
	c.emptyPlan()
}

func TestOneBadLoginHoldsUpNobodyElse(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("ghost,User; nbaker,Viewer"))
	c.failingApply().says(`ghost, the role "User": User ghost is not found`, "No state is saved", "keeps their access")
	c.wantNoState("everyone")
	c.wantRoles("nbaker", "Viewer")

	c.configure(accessOf("nbaker,Viewer; rkhan,User,EU Analysts; pnovak,User,FP&A (EU)"))
	c.apply()
	c.sim.RefuseRecords(analysts, "rkhan", true)
	c.sim.RefuseRecords("Power User", "nbaker", true)
	c.configure(accessOf("nbaker,Power User"))
	c.failingApply().says("2 people do not have exactly the listed access", `rkhan, the role "User": kept until the login is out of every group`,
		"did not get their new access: nbaker")
	c.wantRoles("pnovak")
	c.wantRoles("rkhan", "User")
	c.wantRoles("nbaker", "Viewer")
	c.run(2, "plan", "-detailed-exitcode", "-refresh=false").showsPeople("nbaker", "rkhan")
}

func TestMistypedLoginDoesNotOffboardTheRealOne(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan,User,EU Analysts"))
	c.apply()
	c.configure(accessOf("rkhann,User,EU Analysts"))
	c.failingApply().says(`rkhann: did you mean "rkhan"?`, `rkhan: looks like "rkhann"`)
	c.wantGroups("rkhan", analysts)
	c.wantRoles("rkhan", "User")
}

func TestOneApplyReplacesEveryOtherAdministrator(t *testing.T) {
	c := newCLI(t)
	c.demoteSelf("old")
	c.configure(accessOf("old"))
	c.failingPlan().says("lock the last Service Administrator out")
	c.configure(accessOf("old; ghost,Service Administrator"))
	c.failingApply().says("so as not to lock anyone out")
	c.configure(accessOf("old; nbaker,Service Administrator"))
	c.apply()
	c.wantHolders(admin, "nbaker")
	c.configure(accessOf("nbaker,Service Administrator", "exclusive = true"))
	c.failingPlan().says("lock the provider's own user out")
}

func TestDefaultLimitBindsOnlyItsOwnPeople(t *testing.T) {
	c := newCLI(t)
	c.addCrowd(41)
	others := offboarding(numbered(21, 41))
	c.configure(accessOf(strings.ReplaceAll(numbered(0, 21), " ", "; ")), others)
	c.failingPlan().says("Error: At least 21 people would lose access", "removal_limit is not set, so epm_access has the default limit")
	c.configure(accessOf(strings.ReplaceAll(numbered(0, 20), " ", "; ")), others)
	c.apply().says("Warning: At least 40 people will lose access")
	c.wantMembers(crowd, "u20")
}

func TestGroupThatIsCreatedOrRenamedInTheSameRun(t *testing.T) {
	c := newCLI(t)
	const afterGroup = "depends_on = [epm_group.team]"
	c.configure(group("Treasury"), accessOf("nbaker,User,Treasury", afterGroup))
	c.apply().warnsOnlyOfChanges()
	c.sim.ClearRequests()
	c.configure(limit(0), group("Cash"), accessOf("nbaker,User,Cash", afterGroup))
	c.apply().lacks("Warning")
	c.wantGroups("nbaker", "Cash")
	c.wantWrites(1)
	c.configure(accessOf("nbaker,User,Cash"))
	c.failingPlan().says(`A destroy would delete the group "Cash", which epm_access names`, "removed {")
}

func TestMovingOverFromTheOtherResourcesTakesNothing(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe mlee"), assignment("Viewer", "nbaker"), renamed(exclusive(membership(analysts, "mlee rkhan")), "only"), offboarding("pnovak"))
	c.apply()
	c.sim.ClearRequests()
	c.copyExample("data-sources/epm_access")
	file := c.adopt() // This replaces main.tf, and so deletes the old blocks.
	c.must(c.Write("data-source.tf", ""))
	c.failingPlan().says(`An epm_group_membership would take the group "Finance Planners", which epm_access gives`, "An epm_role_assignment would take", "destroy = false")

	c.must(c.Write("access.csv", file+"pnovak,,\n"))
	c.must(c.Write("removed.tf", forget("epm_group_membership.members")+forget("epm_role_assignment.holders")))
	c.apply()
	c.emptyPlan().lacks("Warning")
	c.wantWrites(0)
}

func TestDestroyOfAccessChangesNothing(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan,User,EU Analysts; nbaker"))
	c.apply()
	c.run(0, "destroy", "-auto-approve").says("Warning: 1 person keeps their access")
	c.run(1, "import", "epm_access.everyone", "x").says("No import is needed")
	c.wantWrites(0)
}

func TestAccessWhereMembersAreHiddenOrReadsAreRefused(t *testing.T) {
	c := newCLI(t)
	c.configure(accessOf("rkhan,User,EU Analysts"))
	c.apply()
	c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.emptyPlan().says("Membership goes unchecked")
	c.strictly(1, "plan")
	c.configure(accessOf("rkhan"))
	c.failingApply().says("could not see who has access", "EPM shows no members")
	c.wantWrites(0)
	c.configure(`data "epm_access" "present" {}`)
	c.failingPlan().says("EPM shows no members")

	c.refuseLists(403, "")
	c.configure(accessOf("rkhan,User,EU Analysts"))
	c.failingPlan().says("Could not read everyone's access")
	c.configure()
	c.apply()
}
