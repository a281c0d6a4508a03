package provider_test

import (
	"fmt"
	"net/http/httptest"
	"regexp"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/provider"
	"terraform-provider-epm/internal/sandbox"
)

const leavers = "epm_group_user_removal.leavers"

// lifecycle runs steps with the provider in this process, under the race
// detector, in both API versions. Every step must end in an empty plan.
func lifecycle(t *testing.T, steps func(sim *epmsim.Sim, v2 bool) []resource.TestStep) {
	t.Helper()
	t.Parallel()
	for _, version := range []string{"v1", "v2"} {
		t.Run(version, func(t *testing.T) {
			t.Parallel()
			sim := epmsim.NewSample()
			server := httptest.NewServer(sim)
			defer server.Close()
			all := steps(sim, version == "v2")
			for i := range all {
				all[i].Config += sandbox.RequiredProviders
				all[i].Config += fmt.Sprintf("provider \"epm\" {\nurl = %q\nusername = %q\npassword = %q\napi_version = %q\n}\n",
					server.URL+"/epmcloud", epmsim.SampleUsername, epmsim.SamplePassword, version)
			}
			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){
					"epm": providerserver.NewProtocol6WithError(provider.New("test")()),
				},
				Steps: all,
			})
		})
	}
}

func has(attribute string, check knownvalue.Check) statecheck.StateCheck {
	return statecheck.ExpectKnownValue(leavers, tfjsonpath.New(attribute), check)
}

func plans(action plancheck.ResourceActionType, more ...plancheck.PlanCheck) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: append(more, plancheck.ExpectResourceAction(leavers, action))}
}

func stringsExact(values ...string) knownvalue.Check {
	checks := []knownvalue.Check{}
	for _, value := range values {
		checks = append(checks, knownvalue.StringExact(value))
	}
	return knownvalue.ListExact(checks)
}

// simHas checks the number of jobs so far, a group's members, and that no file is left.
func simHas(sim *epmsim.Sim, jobs int, group string, members ...string) resource.TestCheckFunc {
	return func(*terraform.State) error {
		if len(sim.Jobs()) != jobs || !slices.Equal(sim.Members(group), members) || len(sim.Files()) > 0 {
			return fmt.Errorf("the simulator has jobs %v, members %q and files %q", sim.Jobs(), sim.Members(group), sim.Files())
		}
		return nil
	}
}

func TestOnlyAddedLoginsRunAJob(t *testing.T) {
	lifecycle(t, func(sim *epmsim.Sim, v2 bool) []resource.TestStep {
		var jobID knownvalue.Check = knownvalue.StringExact("4711")
		if v2 {
			jobID = knownvalue.Null()
		}
		return []resource.TestStep{
			{
				Config: removal(planners, `[" JDoe", "ghost", "jdoe", "pnovak"]`, `allow_unknown_logins = ["ghost"]`),
				Check:  simHas(sim, 1, planners, "asmith", "john.doe@example.com", "mlee"),
				ConfigStateChecks: []statecheck.StateCheck{
					has("id", knownvalue.StringExact("finance planners")),
					has("logins", stringsExact(" JDoe", "ghost", "jdoe", "pnovak")),
					has("job_id", jobID),
					has("completed_at", knownvalue.StringRegexp(regexp.MustCompile(`^\d{4}-\d\d-\d\dT[\d:]{8}Z$`))),
					has("processed_count", knownvalue.Int64Exact(3)),
					has("succeeded_count", knownvalue.Int64Exact(2)),
					has("failed_count", knownvalue.Int64Exact(1)),
					has("failed_records", knownvalue.ListExact([]knownvalue.Check{knownvalue.ObjectExact(map[string]knownvalue.Check{
						"login":  knownvalue.StringExact("ghost"),
						"reason": knownvalue.StringExact("User ghost is not found. Verify that the user exists."),
					})})),
					has("removed_logins", stringsExact("JDoe")),
					has("remaining_members", stringsExact()),
					has("inherited_members", knownvalue.MapSizeExact(0)),
				},
			},
			{
				Config: removal("FINANCE planners", `["PNOVAK", "jdoe"]`, `fail_on = "failed_records"`, `timeouts = { update = "1m" }`),
				ConfigPlanChecks: plans(plancheck.ResourceActionUpdate,
					plancheck.ExpectKnownValue(leavers, tfjsonpath.New("job_id"), jobID),
					plancheck.ExpectKnownValue(leavers, tfjsonpath.New("failed_count"), knownvalue.Int64Exact(1)),
					plancheck.ExpectKnownValue(leavers, tfjsonpath.New("removed_logins"), stringsExact("JDoe"))),
				Check: simHas(sim, 1, planners, "asmith", "john.doe@example.com", "mlee"),
			},
			{
				Config:           removal(planners, `["jdoe", "mlee"]`),
				ConfigPlanChecks: plans(plancheck.ResourceActionUpdate),
				Check:            simHas(sim, 2, planners, "asmith", "john.doe@example.com"),
				ConfigStateChecks: []statecheck.StateCheck{
					has("processed_count", knownvalue.Int64Exact(1)), has("failed_records", stringsExact()), has("removed_logins", stringsExact("mlee")),
				},
			},
		}
	})
}

func TestAnotherGroupReplacesTheResourceAndAddsNobodyBack(t *testing.T) {
	lifecycle(t, func(sim *epmsim.Sim, _ bool) []resource.TestStep {
		return []resource.TestStep{
			{Config: removal(planners, `["jdoe"]`)},
			{
				Config:           removal("FP&A (EU)", `["jdoe"]`),
				ConfigPlanChecks: plans(plancheck.ResourceActionReplace),
				Check: resource.ComposeTestCheckFunc(
					simHas(sim, 2, "FP&A (EU)", "asmith", "pnovak"), simHas(sim, 2, planners, "asmith", "john.doe@example.com", "mlee")),
			},
		}
	})
}

func TestEmptyListRunsNoJob(t *testing.T) {
	lifecycle(t, func(sim *epmsim.Sim, _ bool) []resource.TestStep {
		return []resource.TestStep{{
			Config: removal("EU Analysts", `[]`),
			Check:  simHas(sim, 0, "EU Analysts", "mlee", "rkhan"),
			ConfigStateChecks: []statecheck.StateCheck{
				has("job_id", knownvalue.Null()), has("completed_at", knownvalue.Null()), has("processed_count", knownvalue.Int64Exact(0)),
				has("failed_records", stringsExact()), has("removed_logins", stringsExact()), has("remaining_members", stringsExact()),
			},
		}}
	})
}

func TestReaddedMemberIsRemovedAgain(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal(planners, `["mlee", "JDOE"]`))
		c.Apply().Lacks("Warning")
		c.Sim.AddMember(planners, "jdoe")
		c.ChangingPlan().Says("updated in-place", `remaining_members = [ - "JDOE", ]`,
			`Warning: 1 login is a member of "Finance Planners" again`, "JDOE Each is listed for removal")
		c.Apply()
		c.WantJobs("mlee JDOE", "JDOE")
		c.WantMembers(planners, "asmith", "john.doe@example.com")
		c.wantState("leavers", `removed_logins=["JDOE"]`, `remaining_members=[]`)
		c.EmptyPlan()
	})
}

func TestDroppedLoginMayBeAMemberAgain(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal("FP&A (EU)", `["jdoe", "mlee", "rkhan"]`, `fail_on = "never"`))
		c.Apply()
		c.Sim.AddMember("FP&A (EU)", "jdoe")
		c.Configure(removal("FP&A (EU)", `["MLee"]`, `fail_on = "never"`))
		c.Apply()
		c.WantJobs("jdoe mlee rkhan")
		c.WantMembers("FP&A (EU)", "asmith", "jdoe", "pnovak")
		c.wantState("leavers", `remaining_members=[]`, `inherited_members={"MLee":["EU Analysts"]}`)
	})
}

func TestSavedPlanAppliesAfterMembershipHasChanged(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(removal(planners, `["jdoe"]`))
		c.Apply()
		c.Configure(removal(planners, `["jdoe", "mlee"]`))
		c.Terraform(0, "plan", "-out=saved")
		c.Sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"jdoe", "newcomer"}})
		c.Terraform(0, "apply", "saved")
		c.WantMembers(planners, "newcomer")
		c.wantState("leavers", `removed_logins=["jdoe"]`)
	})
}

func TestGroupThatIsGoneFailsEveryApplyWithNoJob(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe"]`))
	c.Apply()
	c.Sim.DeleteGroup(planners)
	c.Sim.SetGroup(epmsim.Group{Name: "Finance Planners 2027"})
	c.FailingApply().Says("The apply still fails", `Error: The group "Finance Planners" does not exist`, `"Finance Planners 2027"`, "delete this resource")
	c.WantJobs("jdoe")
	c.Configure(removal("Sales Planning", `["jdoe"]`))
	c.Sim.SetGroup(epmsim.Group{Name: "HR Planning"})
	c.FailingApply().SaysOnce("Error").Says("The apply will fail").Lacks("HR Planning")
	c.wantState("leavers", `unresolved=["the group \"Sales Planning\" does not exist"]`)
}

func TestDestroyWritesNothingAndNoOutageBlocksIt(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe"]`, `timeouts = { read = "2s" }`))
	c.Apply()
	c.Sim.ClearRequests()
	c.refuseLists(503, "")
	c.Terraform(0, "destroy", "-auto-approve", "-refresh=false").Says("1 destroyed").Lacks("Warning")
	c.WantWrites(0)
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
}

func TestOutageAtRefreshIsAnError(t *testing.T) {
	c := newCLI(t)
	c.Configure(removal(planners, `["jdoe"]`, `timeouts = { read = "2s" }`))
	c.Apply()
	c.refuseLists(503, "Down")
	c.FailingPlan().Says(`Error: Could not read the members of "Finance Planners"`, "HTTP 503", "daily maintenance")
}

func TestEachStartReadsTheDirectoryOnce(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		const groups = 8
		c.Sim.SetGroup(epmsim.Group{Name: "Others", Members: []string{"rkhan"}})
		for i := range groups {
			c.Sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"jdoe", "mlee", "stays"}, Groups: []string{"Others"}})
		}
		c.Sim.SetQuirks(epmsim.Quirks{Filter: epmsim.FilterExactly})
		c.Configure(fmt.Sprintf(`
			resource "epm_group_user_removal" "teams" {
			  count      = %d
			  group_name = "team ${count.index}"
			  logins     = ["jdoe", "mlee"]
			}
			data "epm_groups" "all" {}
			data "epm_group" "after" {
			  name       = "Team 0"
			  depends_on = [epm_group_user_removal.teams]
			}`, groups))
		c.Apply()
		c.WantRequests(2, epmsim.ListAll) // One start for the plan, one for the apply.
		c.WantRequests(groups, epmsim.ListOne)
		c.wantState("after", `members=["stays"]`)
		c.wantFiles(0)
		for i := range groups {
			c.WantMembers(fmt.Sprint("Team ", i), "stays")
		}
		c.Sim.ClearRequests()
		c.EmptyPlan()
		c.WantRequests(1)
	})
}

func TestPlanWithNoChangeIsOneRequest(t *testing.T) {
	c := newCLI(t)
	for _, count := range []int{1, 200} {
		c.Configure(removal(planners, `[]`, fmt.Sprint("count = ", count)))
		c.Apply()
		c.Sim.ClearRequests()
		c.EmptyPlan()
		c.WantRequests(1)
	}
}
