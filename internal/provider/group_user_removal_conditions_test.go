package provider_test

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestPlanFindsATypoAfterManyNonMembersAndSparesARealLogin(t *testing.T) {
	c := newCLI(t)
	var listed []string
	for i := range 25 {
		listed = append(listed, fmt.Sprint("colleague", i))
		c.SetUser(listed[i], "User")
	}
	c.SetUser("sam.chen", "User")
	c.Sim.AddMember(planners, "sam.khan")
	c.Configure(removal(planners, hclList(strings.Join(listed, " ")+" sam.chen jdoee")))
	c.ChangingPlan().
		Says(`jdoee: did you mean "jdoe"?`, "26 logins, such as colleague0, colleague1, colleague2", "EPM does not show 1 login listed for removal").
		Lacks("sam.khan")
	c.WantRequests(1, epmsim.ListAll)
	c.WantRequests(1, epmsim.RoleReport)
}

func TestDeactivatedMemberIsAnnouncedAndTheErrorGivesTheWaysOut(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetDeactivated("mlee", true)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=3")
	c.Configure(removal(planners, hclList("asmith jdoe john.doe@example.com mlee rkhan")))
	c.Strictly(0, "plan").
		Says(`EPM will refuse to remove 1 member of "Finance Planners"`, "may be deactivated", willFail, "3 of 5 logins will lose").
		Lacks("left with no members")
	c.FailingApply().Says("1 of 5 logins is still a member", "So the account may be deactivated", allowInactive, "reactivate the account", "depends_on").Lacks("drop the login")
	c.WantMembers(planners, "mlee")
}

func TestOneListForManyGroupsReadsTheReportOnceAndNamesUnknownLoginsOnce(t *testing.T) {
	c := newCLI(t)
	c.Configure(
		renamed(removal(planners, hclList("jdoe ghost")), "one"),
		renamed(removal("FP&A (EU)", hclList("jdoe ghost")), "two"),
		block("epm_access", "everyone", `users = {}`))
	c.ChangingPlan().SaysOnce("ghost Neither the role report").Lacks("removal (2)", "one more similar")
	c.WantRequests(1, epmsim.RoleReport)
}

func TestRefusedRoleReportStopsNoRemovalAndIsNotMentioned(t *testing.T) {
	for _, code := range []int{401, 403} {
		t.Run(fmt.Sprint(code), func(t *testing.T) {
			c := newCLI(t)
			c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(code, "")})
			c.Configure(renamed(removal(planners, hclList("jdoe")), "one"), renamed(removal("FP&A (EU)", hclList("jdoe")), "two"))
			c.Strictly(0, "apply", "-auto-approve").Lacks("Warning")
			c.WantGroups("jdoe")
			c.WantRequests(2, epmsim.RoleReport)

			c.Sim.ClearRequests()
			c.EmptyPlan()
			c.WantRequests(1)
		})
	}
}

func TestEachEnvironmentKeepsItsPreview(t *testing.T) {
	c := newCLI(t)
	other := httptest.NewServer(epmsim.NewSample())
	defer other.Close()
	c.Configure(
		fmt.Sprintf("provider \"epm\" {\nalias = \"other\"\nurl = %q\n}\n", strings.Replace(other.URL, "127.0.0.1", "localhost", 1)),
		renamed(removal(planners, hclList("jdoe rkhan")), "one"),
		renamed(removal(planners, hclList("jdoe rkhan"), "provider = epm.other"), "two"))
	c.ChangingPlan().Says(`will lose membership of "Finance Planners" in 127.0.0.1`, `will lose membership of "Finance Planners" in localhost`)
}

func TestPlanSaysThatUnknownLoginsWereNotChecked(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `timestamp() != "" ? ["jdoe"] : []`))
	c.ChangingPlan().Says("Nothing was checked", "plantimestamp()")
}

func TestRetryNeverTakesSomeoneWhomItHasRemovedForATypo(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
	c.Sim.AddMember(planners, "sam.chen")
	c.Sim.AddMember(planners, "sam.khan")
	c.Sim.SetDeactivated("mlee", true)
	c.Configure(removal(planners, hclList("sam.chen mlee")))
	c.FailingApply()
	c.Sim.SetDeactivated("mlee", false)
	c.Apply().Lacks("sam.khan")
	c.EmptyPlan().Lacks("sam.khan")
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "sam.khan")
}
