package provider_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

// datedAccess is an epm_access with upcoming, as of midnight on a day long after any real run.
func datedAccess(day, rows string, arguments ...string) string {
	return accessAt(fmt.Sprintf("%q", day+"T00:00:00Z"), rows, arguments...)
}

func accessAt(now, rows string, arguments ...string) string {
	file := "User Login,Role,Group,From,Until\n" + strings.ReplaceAll(rows, "; ", "\n")
	return block("epm_access", "everyone", append(arguments,
		fmt.Sprintf("users = provider::epm::decode_access(%q, %s)", file, now),
		fmt.Sprintf("upcoming = provider::epm::decode_upcoming(%q, %s)", file, now))...)
}

// summaryIs compares the whole of the summary, from its count on.
func summaryIs(o clitest.Output, count, entries string) clitest.Output {
	o.T.Helper()
	_, rest, _ := strings.Cut(o.Text, "Warning: Access changes for "+count+" in 127.0.0.1 ")
	_, rest, _ = strings.Cut(rest, `resource "epm_access" "everyone" { `)
	for _, next := range []string{"Warning:", "Error:", "─", "Note:", "(and one more"} {
		rest, _, _ = strings.Cut(rest, next)
	}
	if got, want := strings.TrimSpace(rest), strings.Join(strings.Fields(entries), " "); got != want {
		o.T.Errorf("the summary for %s is:\n%s\nwant:\n%s\nin:\n%.3000s", count, got, want, o.Text)
	}
	return o
}

// warnsOnlyOfChanges allows the summary, and no other warning.
func warnsOnlyOfChanges(o clitest.Output) {
	o.T.Helper()
	clitest.NewOutput(o.T, strings.ReplaceAll(o.Text, "Warning: Access changes for", "")).Lacks("Warning")
}

const today = "2080-01-01"

func TestSummaryShowsTheNetChangeWithAdministratorsFirst(t *testing.T) {
	c := newCLI(t)
	const stays = "jdoe,User,Finance Planners; jdoe,,FP&A (EU); asmith,,Finance Planners; asmith,,FP&A (EU)"
	c.Configure(datedAccess(today, stays+"; asmith,User,,,2080-02-26; mlee,User,EU Analysts; mlee,,Finance Planners; rkhan,User,EU Analysts; pnovak,User,FP&A (EU)"))
	c.Apply()
	c.EmptyPlan().Lacks("Warning")

	c.Configure(datedAccess(today, stays+"; asmith,User,,,2080-03-31; mlee,User,FP&A (EU); mlee,,Finance Planners; rkhan,User,FP&A (EU); pnovak; "+
		"jdoe,Service Administrator,,2080-01-03,"))
	summaryIs(c.ChangingPlan(), "5 people", `
		jdoe + role "Service Administrator", from 2080-01-03
		asmith - all access, from 2080-04-01 (was 2080-02-27)
		pnovak - group "FP&A (EU)" - role "User"
		2 people: mlee, rkhan + group "FP&A (EU)" - group "EU Analysts"`).Lacks("Changed outside")
	c.Apply()
	c.WantRoles("jdoe", "User")
	c.WantMembers(europe, "asmith", "jdoe", "mlee", "rkhan")
	c.EmptyPlan().Lacks("Warning")
}

func TestSummaryFollowsADateThroughItsLife(t *testing.T) {
	c := newCLI(t)
	const rkhan = "rkhan,User,EU Analysts"
	change := func(day, rows, summary string, arguments ...string) {
		t.Helper()
		c.Configure(datedAccess(day, rows, arguments...))
		if summary == "" {
			c.Apply().Lacks("Access changes")
		} else {
			summaryIs(c.Apply(), "1 person", summary)
		}
	}
	c.Configure(datedAccess(today, rkhan))
	c.Apply().Says("Access changes for nobody in 127.0.0.1")

	change(today, rkhan+",,2080-06-30", `rkhan - all access, from 2080-07-01`)
	change(today, rkhan+",,2099-12-31", `rkhan - all access, cancelled (was 2080-07-01)`)
	const week = rkhan + "; rkhan,Power User,,2080-01-03T09:00:00+01:00,2080-01-09"
	change(today, week, `rkhan + role "Power User", from 2080-01-03T08:00:00Z - role "Power User", from 2080-01-10`)
	c.wantState("everyone", `upcoming={"2080-01-03T08:00:00Z":{"rkhan":{"groups":["EU Analysts"],"roles":["Power User","User"]}},`+
		`"2080-01-10T00:00:00Z":{"rkhan":{"groups":["EU Analysts"],"roles":["User"]}}}`)
	c.WantWrites(0)

	change("2080-01-04", week, `rkhan + role "Power User"`)
	c.WantRoles("rkhan", "Power User", "User")
	// The later loss happens anyway, so it is not cancelled.
	change("2080-01-04", rkhan, `rkhan - role "Power User"`)
	change(today, rkhan+",,2080-06-30", `rkhan - all access, from 2080-07-01`)
	change(today, rkhan+",,2080-05-31", `rkhan - all access, from 2080-06-01 (was 2080-07-01)`)
	// The end is compared by its date alone.
	change(today, rkhan+",,2080-05-31; rkhan,,Finance Planners", `rkhan + group "Finance Planners"`)

	c.Configure(accessOf(rkhan + ",,2080-05-31; rkhan,,Finance Planners"))
	c.ChangingPlan().Lacks("Access changes", "cancelled")
}

func TestSummaryIsCutButNeverItsAdministrators(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Owners", Roles: []string{admin}, Members: []string{"asmith"}})
	rows := []string{"zoe,User,Owners", `"a, b",Service Administrator`}
	for i := range 150 {
		rows = append(rows, fmt.Sprintf("user%03d,User,,2081-01-01,%d-01-01", i, 2082+i%15), fmt.Sprintf("user%03d,,EU Analysts,2081-%02d-01,", i, 1+i/15))
	}
	c.Configure(datedAccess(today, strings.Join(rows, "; ")))
	c.ChangingPlan().Says("Access changes for 152 people", `{ "a, b" + role "Service Administrator" zoe + group "Owners" (gives Service Administrator) + role "User" user000`,
		"more people, with no change of Service Administrator").Lacks("user149 +")
}

func TestSummaryUsesTheNewNameOfAGroupThatIsRenamed(t *testing.T) {
	c := newCLI(t)
	const order = "depends_on = [epm_group.team]"
	c.Configure(group("Old"), accessOf("nbaker,User,Old", order))
	c.Apply()
	c.Configure(group("New"), accessOf("nbaker,User,New; rkhan,User,EU Analysts; rkhan,,New", order))
	summaryIs(c.Apply(), "1 person", `rkhan + group "New"`)
	c.WantMembers("New", "nbaker", "rkhan")
}

func TestSummaryIsGivenBesideTheRemovalLimit(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=0")
	c.Configure(accessOf("pnovak"))
	summaryIs(c.FailingPlan().Says("the limit is 0"), "1 person", `pnovak - group "FP&A (EU)" - role "User"`)
}

func TestChangesByHandAreToldFromThoseOfThePullRequest(t *testing.T) {
	c := newCLI(t)
	c.Configure(accessOf("rkhan,User,EU Analysts; pnovak,User,FP&A (EU)"))
	c.Apply()
	c.SetUser("rkhan", "User", admin)
	c.Sim.RemoveMember(analysts, "rkhan")
	c.Sim.AddMember(planners, "pnovak")
	c.Terraform(0, "plan", "-refresh-only").Lacks("Changed outside Terraform,", "Changed outside Terraform:")

	c.Configure(accessOf("rkhan,User,EU Analysts; pnovak,User,Finance Planners"))
	c.ChangingPlan().
		Says("Changed outside Terraform, and will be undone: 1 person in 127.0.0.1", `{ rkhan + role "Service Administrator" - group "EU Analysts" These`).
		Says("Changed outside Terraform: 1 person in 127.0.0.1", `{ pnovak + group "Finance Planners" These`)
	c.Apply()
	c.WantRoles("rkhan", "User")

	c.Sim.SetDeactivated("rkhan", true)
	c.ChangingPlan().Says("Changed outside Terraform, and will be undone")
}

func TestPlanWarnsOfAccessThatANestedGroupKeeps(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_STRICT=true")
	c.Sim.AddMember(europe, "rkhan")
	c.Sim.AddMember(europe, "mlee")
	c.Configure(accessOf("rkhan,User,EU Analysts; pnovak,User,EU Analysts; mlee,User"))
	c.Apply().Says("2 people will keep a lost group's access through a nested group",
		`pnovak: through "EU Analysts" in "FP&A (EU)" rkhan: through "EU Analysts" in "FP&A (EU)" To end`)
	c.WantMembers(europe, "asmith", "jdoe")
	c.EmptyPlan().Lacks("Warning")
}

func TestEveryResourceSaysWhenTheApplyWillFail(t *testing.T) {
	const willFail = "Warning: The apply will fail in 127.0.0.1: "
	c := newCLI(t)
	c.Configure(removal("Gone 1", `["jdoe"]`), membership("Gone 2", "mlee"), assignment(adHoc, "ghost"), accessOf("rkhan,User,Gone 3; nbaker,,EU Analysts"))
	c.ChangingPlan().SaysTimes(5, willFail).Says(willFail+`The group "Gone 1"`, willFail+`The group "Gone 2"`, willFail+`The group "Gone 3"`)

	// No write is due, or an epm_group creates the group.
	c.Configure(removal("Gone 1", `[]`), group("Gone 3"), accessOf("rkhan,User,Gone 3; nbaker,User,Gone 4,2080-01-01,", "depends_on = [epm_group.team]"))
	c.ChangingPlan().Says(`Warning: The group "Gone 1" does not exist`).Lacks("The apply will fail")
}

func TestNamesInUpcomingOnlyWarnAndOnlyWhenItChanges(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_STRICT=true")
	const from = ",2080-02-01,"
	c.Configure(datedAccess(today, "nbaker,User,EU Analyst"+from+"; nbaker,,All Staff"+from+"; nbaker,Ad Hoc - Creat,Finance Planners"+from+"; newbie,,EU Analysts"+from,
		`unmanaged_groups = ["Finance Planners"]`))
	c.Apply().Says(`The group "EU Analyst" does not exist yet`, `Did you mean "EU Analysts"?`, "EPM cannot edit 1 group in upcoming",
		`Nobody holds the role "Ad Hoc - Creat"`, "upcoming gives unmanaged access to 1 person", "1 person in upcoming has no predefined role",
		"The apply will fail in 127.0.0.1: EPM cannot edit 1 group in upcoming, from 2080-02-01 on")
	c.WantWrites(0)
	c.EmptyPlan().Lacks("Warning")
}

func TestPlanWarnsBeforeADateThatIsOverTheRemovalLimit(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=1")
	const warning = "2 people will lose access on"
	for _, days := range []int{20, 10} {
		until := time.Now().UTC().AddDate(0, 0, days).Format(time.DateOnly)
		c.Configure(accessAt("plantimestamp()", "rkhan,User,EU Analysts,,"+until+"; pnovak,User,FP&A (EU),,"+until))
		c.Apply().Says(warning, "set removal_limit to 2")
		if plan := c.EmptyPlan(); days > 14 {
			plan.Lacks(warning)
		} else {
			plan.Says(warning)
		}
	}
}

func TestApplyWarnsThatAMomentHasPassedSinceThePlan(t *testing.T) {
	c := newCLI(t)
	c.Configure(datedAccess("2020-01-01", "rkhan,User,EU Analysts,,2020-01-02"))
	c.Terraform(0, "plan", "-out=saved").Lacks("is old")
	c.Terraform(0, "apply", "saved").Says("The saved plan is old", "2020-01-03: 1 person", "Plan again")
	c.WantRoles("rkhan", "User")
}

func TestMistakesInUpcomingAreNamed(t *testing.T) {
	c := newCLI(t)
	c.Configure(block("epm_access", "everyone", "users = {}", `upcoming = {
		"soon" = {}
		"2080-01-01T00:00:00Z" = null
		"2080-01-01T01:00:00+01:00" = { amy = null, bob = { groups = [null], roles = null } }
	}`))
	c.FailingPlan().Says("Invalid entries in upcoming", `"soon": the key is not a time`, `"2080-01-01T00:00:00Z": the entry is null`,
		`is the same moment as "2080-01-01T00:00:00Z"`, `+01:00": "amy": the entry is null`, `"bob": groups[0] is null`, `"bob": roles is null`)
}
