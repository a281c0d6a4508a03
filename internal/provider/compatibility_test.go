package provider_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

const takesEnvironment = "The state takes the environment 127.0.0.1"

// released returns a file that a release wrote. Never change one.
func (c *cli) released(version, name string) string {
	c.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", version, name))
	c.must(err)
	return string(content)
}

func (c *cli) resumeFrom(version string) {
	c.Helper()
	c.configure(c.released(version, "main.tf"))
	c.must(c.Write("terraform.tfstate", c.released(version, "state.json")))
}

// wantWholeAfterRefresh checks that the resources keep every attribute.
func (c *cli) wantWholeAfterRefresh(names ...string) {
	c.Helper()
	before := map[string]map[string]json.RawMessage{}
	for _, name := range names {
		before[name] = c.attributes(name)
	}
	c.run(0, "apply", "-refresh-only", "-auto-approve")
	for _, name := range names {
		c.wantState(name, `environment="127.0.0.1"`)
		after := c.attributes(name)
		for attribute, value := range before[name] {
			if string(after[attribute]) != string(value) {
				c.Errorf("%s.%s was %s, and is now %s", name, attribute, value, after[attribute])
			}
		}
	}
}

func TestFilesOfRelease010OpenWholeAndPlanNothing(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom("0.1.0")
	c.useRefreshToken(c.released("0.1.0", "refresh-token"))
	c.sim.SetRefreshToken("UMV74OWIRHILEL3W7RRPU755AI+/==", "public", epmsim.SampleUsername)
	c.sim.SetGroup(epmsim.Group{Name: "FP&A (EU)", Members: []string{"asmith", "pnovak"}, Groups: []string{"EU Analysts"}})
	c.sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"jdoe"}})

	c.emptyPlan().saysTimes(2, "Warning").says(takesEnvironment, `mlee: through "EU Analysts"`)

	// Where membership cannot be read, only the private state recalls the failed update.
	c.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Reply: epmsim.Respond(403, "")})
	c.run(2, "plan", "-detailed-exitcode", "-target=epm_group_user_removal.unfinished")

	c.wantWholeAfterRefresh("leavers")
	c.wantJobs()
}

func TestStateOfRelease020OpensWholeAndPlansNothing(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom("0.2.0")
	c.sim.SetGroup(epmsim.Group{Name: "Treasury", Description: "Cash & debt", Members: []string{"asmith", "nbaker"}})
	c.sim.SetGroup(epmsim.Group{Name: europe, Members: []string{"asmith", "jdoe"}})
	c.sim.SetGroup(epmsim.Group{Name: analysts})
	c.sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"asmith"}})
	c.setUser("asmith", admin, epmsim.UserRole)
	c.setUser("nbaker", epmsim.Viewer)
	c.takeRole("pnovak")
	c.takeRole("mlee")

	c.emptyPlan().saysTimes(2, "Warning").says(takesEnvironment, `mlee: "All Staff"`)
	c.wantWholeAfterRefresh("leavers", "holders", "administrators", "team", "members", "reviewed")
	c.emptyPlan().lacks(takesEnvironment)
	// Only the private state recalls that this was sent.
	if removed := string(c.attributes("unconfirmed")["removed_access"]); !strings.Contains(removed, analysts) {
		t.Errorf("removed_access = %s", removed)
	}
	c.wantWrites(0)
}

func TestStateOfRelease020RecallsTheRowsThatAJobPassedOver(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom("0.2.0")
	c.configure(strings.Replace(c.released("0.2.0", "main.tf"), `"john.doe@example.com"`, `"john.doe@example.com", "ghost"`, 1))
	c.refuseLists(403, "")
	c.run(0, "apply", "-auto-approve", "-target=epm_group_user_removal.unaccounted")
	c.wantJobs("john.doe@example.com ghost jdoe")
}
