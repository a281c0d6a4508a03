package provider_test

import (
	"fmt"
	"testing"
)

func later(name, value string) string {
	return fmt.Sprintf("resource \"terraform_data\" %q { input = %s }\n", name, value)
}

func TestUnknownValuesArePlannedAndApplied(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		c.Configure(later("group", `"Finance Planners"`), later("list", `["jdoe"]`), later("policy", `"never"`), later("time", `{ read = "1m" }`),
			removal("${terraform_data.group.output}", "terraform_data.list.output", "fail_on = terraform_data.policy.output", "timeouts = terraform_data.time.output"))
		c.Apply()

		c.Configure(later("one", `"mlee"`), removal(planners, `["jdoe", "asmithh", terraform_data.one.output]`))
		c.FailingApply().Says(`did you mean "asmith"?`)

		// What was unknown turns out to need no job.
		c.Configure(later("same", `"MLEE"`), removal(planners, `["jdoe", terraform_data.same.output]`))
		c.Apply()
		c.WantJobs("jdoe", "asmithh mlee")
		c.wantState("leavers", `removed_logins=["mlee"]`)
		c.EmptyPlan()
	})
}

func TestUnknownProviderConfigurationPlansWithoutLookingAtEPM(t *testing.T) {
	c := newCLI(t)
	const provider = `provider "epm" { url = terraform_data.url.output }`
	c.Configure(later("url", fmt.Sprintf("%q", c.URL)), provider, removal(planners, `["jdoe"]`))
	c.ChangingPlan()
	c.WantRequests(0)
	c.Apply()
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")

	c.Sim.ClearRequests()
	moved := later("url", fmt.Sprintf("%q", c.URL+"/"))
	c.Configure(moved, provider, removal(planners, `["jdoe"]`))
	c.ChangingPlan().Says("0 to add, 2 to change")
	c.Configure(moved, provider, `data "epm_groups" "all" {}`)
	c.FailingPlan().Says("depends_on")
	c.WantRequests(0)
}

func TestBadArgumentsFailValidation(t *testing.T) {
	c := newCLI(t)
	c.Configure(later("one", `"x"`), removal(" ", `["ok", null, " ", terraform_data.one.output, "a\nb", format("%0257d", 1)]`,
		`fail_on = "sometimes"`, `timeouts = { read = "0s", create = "soon" }`))
	c.Terraform(1, "validate").Lacks("logins[0]", "logins[3]").Says(
		"The group name is blank", "logins[1] is null", "logins[2] is blank", "logins[4] holds a control character", "logins[5] has 257 characters",
		`"sometimes"`, "must be more than zero", `"soon"`)
	c.Configure(removal(planners, `[for i in setproduct(range(177), range(113)) : join("-", i)]`))
	c.Terraform(1, "validate").Says("The list has 20001 logins", "chunklist")
	c.WantRequests(0)
}
