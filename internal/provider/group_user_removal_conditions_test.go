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
		c.setUser(listed[i], "User")
	}
	c.setUser("sam.chen", "User")
	c.sim.AddMember(planners, "sam.khan")
	c.configure(removal(planners, hclList(strings.Join(listed, " ")+" sam.chen jdoee")))
	c.changingPlan().
		says(`jdoee: did you mean "jdoe"?`, "26 logins, such as colleague0, colleague1, colleague2", "EPM does not show 1 login listed for removal").
		lacks("sam.khan", "None of the logins")
	c.wantRequests(1, epmsim.ListAll)
	c.wantRequests(1, epmsim.RoleReport)
}

func TestDeactivatedMemberIsAnnouncedAndTheErrorGivesTheWaysOut(t *testing.T) {
	c := newCLI(t)
	c.sim.SetDeactivated("mlee", true)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=3")
	c.configure(removal(planners, hclList("asmith jdoe john.doe@example.com mlee rkhan")))
	c.strictly(0, "plan").
		says(`EPM will refuse to remove 1 member of "Finance Planners"`, "may be deactivated", `With fail_on = "remaining_members", the apply then fails`, "3 of 5 logins will lose").
		lacks("left with no members", "The apply will fail")
	c.failingApply().says("1 of 5 logins is still a member", "So the account may be deactivated. Reactivate", "drop the login", `fail_on = "never"`)
	c.wantMembers(planners, "mlee")
}

func TestOneListForManyGroupsReadsTheReportOnceAndNamesUnknownLoginsOnce(t *testing.T) {
	c := newCLI(t)
	c.configure(
		renamed(removal(planners, hclList("jdoe ghost")), "one"),
		renamed(removal("FP&A (EU)", hclList("jdoe ghost")), "two"),
		block("epm_access", "everyone", `users = {}`))
	c.changingPlan().saysOnce("ghost No group lists").lacks("removal (2)", "one more similar")
	c.wantRequests(1, epmsim.RoleReport)
}

func TestRefusedRoleReportStopsNoRemovalAndIsNotMentioned(t *testing.T) {
	for _, code := range []int{401, 403} {
		t.Run(fmt.Sprint(code), func(t *testing.T) {
			c := newCLI(t)
			c.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(code, "")})
			c.configure(renamed(removal(planners, hclList("jdoe")), "one"), renamed(removal("FP&A (EU)", hclList("jdoe")), "two"))
			c.strictly(0, "apply", "-auto-approve").lacks("Warning")
			c.wantGroups("jdoe")
			c.wantRequests(2, epmsim.RoleReport)

			c.sim.ClearRequests()
			c.emptyPlan()
			c.wantRequests(1)
		})
	}
}

func TestEachEnvironmentKeepsItsPreview(t *testing.T) {
	c := newCLI(t)
	other := httptest.NewServer(epmsim.NewSample())
	defer other.Close()
	c.configure(
		fmt.Sprintf("provider \"epm\" {\nalias = \"other\"\nurl = %q\n}\n", strings.Replace(other.URL, "127.0.0.1", "localhost", 1)),
		renamed(removal(planners, hclList("jdoe rkhan")), "one"),
		renamed(removal(planners, hclList("jdoe rkhan"), "provider = epm.other"), "two"))
	c.changingPlan().says(`will lose membership of "Finance Planners" in 127.0.0.1`, `will lose membership of "Finance Planners" in localhost`)
}

func TestPlanSaysThatUnknownLoginsWereNotChecked(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `timestamp() != "" ? ["jdoe"] : []`))
	c.changingPlan().says("Nothing was checked", "plantimestamp()")
}

func TestRetryNeverTakesSomeoneWhomItHasRemovedForATypo(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{NonMemberFails: true})
	c.sim.AddMember(planners, "sam.chen")
	c.sim.AddMember(planners, "sam.khan")
	c.sim.SetDeactivated("mlee", true)
	c.configure(removal(planners, hclList("sam.chen mlee")))
	c.failingApply()
	c.sim.SetDeactivated("mlee", false)
	c.apply().lacks("sam.khan")
	c.emptyPlan().lacks("sam.khan")
	c.wantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "sam.khan")
}
