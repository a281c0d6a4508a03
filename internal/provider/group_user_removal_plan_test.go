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
		c.configure(later("group", `"Finance Planners"`), later("list", `["jdoe"]`), later("policy", `"never"`), later("time", `{ read = "1m" }`),
			removal("${terraform_data.group.output}", "terraform_data.list.output", "fail_on = terraform_data.policy.output", "timeouts = terraform_data.time.output"))
		c.apply()

		c.configure(later("one", `"mlee"`), removal(planners, `["jdoe", "asmithh", terraform_data.one.output]`))
		c.apply().says(`did you mean "asmith"?`, "known only after apply")

		// What was unknown turns out to need no job.
		c.configure(later("same", `"MLEE"`), removal(planners, `["jdoe", terraform_data.same.output]`))
		c.apply()
		c.wantJobs("jdoe", "asmithh mlee")
		c.wantState("leavers", `removed_logins=["mlee"]`)
		c.emptyPlan()
	})
}

func TestUnknownProviderConfigurationPlansWithoutLookingAtEPM(t *testing.T) {
	c := newCLI(t)
	const provider = `provider "epm" { url = terraform_data.url.output }`
	c.configure(later("url", fmt.Sprintf("%q", c.url)), provider, removal(planners, `["jdoe"]`))
	c.changingPlan()
	c.wantRequests(0)
	c.apply()
	c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")

	c.sim.ClearRequests()
	moved := later("url", fmt.Sprintf("%q", c.url+"/"))
	c.configure(moved, provider, removal(planners, `["jdoe"]`))
	c.changingPlan().says("0 to add, 1 to change")
	c.configure(moved, provider, `data "epm_groups" "all" {}`)
	c.failingPlan().says("depends_on")
	c.wantRequests(0)
}

func TestBadArgumentsFailValidation(t *testing.T) {
	c := newCLI(t)
	c.configure(later("one", `"x"`), removal(" ", `["ok", null, " ", terraform_data.one.output, "a\nb", format("%0257d", 1)]`,
		`fail_on = "sometimes"`, `timeouts = { read = "0s", create = "soon" }`))
	c.run(1, "validate").lacks("logins[0]", "logins[3]").says(
		"The group name is blank", "logins[1] is null", "logins[2] is blank", "logins[4] holds a control character", "logins[5] has 257 characters",
		`"sometimes"`, "must be more than zero", `"soon"`)
	c.configure(removal(planners, `[for i in setproduct(range(177), range(113)) : join("-", i)]`))
	c.run(1, "validate").says("The list has 20001 logins", "chunklist")
	c.wantRequests(0)
}
