package provider_test

import (
	"os"
	"path/filepath"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

// The files in testdata/0.1.0 were written by that release. Never change them.
func TestFilesOfRelease010OpenWholeAndPlanNothing(t *testing.T) {
	c := newCLI(t)
	dir := filepath.Join("testdata", "0.1.0")
	released := func(name string) string {
		content, err := os.ReadFile(filepath.Join(dir, name))
		c.must(err)
		return string(content)
	}
	c.must(c.Copy(dir))
	c.must(c.Write("terraform.tfstate", released("state.json")))
	c.useRefreshToken(released("refresh-token"))
	c.sim.SetRefreshToken("UMV74OWIRHILEL3W7RRPU755AI+/==", "public", epmsim.SampleUsername)
	c.sim.SetGroup(epmsim.Group{Name: "FP&A (EU)", Members: []string{"asmith", "pnovak"}, Groups: []string{"EU Analysts"}})
	c.sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"jdoe"}})
	before := c.attributes("leavers")

	c.emptyPlan().saysOnce("Warning").says(`mlee: through "EU Analysts"`)

	// Where membership cannot be read, only the private state recalls the failed update.
	c.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Reply: epmsim.Respond(403, "")})
	c.run(2, "plan", "-detailed-exitcode", "-target=epm_group_user_removal.unfinished")

	c.run(0, "apply", "-refresh-only", "-auto-approve")
	after := c.attributes("leavers")
	for name, value := range before {
		if string(after[name]) != string(value) {
			c.Errorf("%s was %s, and is now %s", name, value, after[name])
		}
	}
	c.wantJobs()
}
