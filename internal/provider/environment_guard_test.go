package provider_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

// serveElsewhere serves a simulator under a path prefix, which makes it another environment.
func (c *cli) serveElsewhere(sim *epmsim.Sim) (url string) {
	server := httptest.NewServer(http.StripPrefix("/prod", sim))
	c.Cleanup(server.Close)
	return server.URL + "/prod"
}

func (c *cli) useURL(url string) { c.Env = append(c.Env, "EPM_URL="+url) }

// oneOfEach gives each type of resource in two forms. Going to the second writes to EPM.
func oneOfEach() [][2]string {
	return [][2]string{
		{removal(planners, `[]`), removal(planners, `["jdoe"]`)},
		{renamed(offboarding(""), "gone"), renamed(offboarding("pnovak"), "gone")},
		{accessOf("nbaker"), accessOf("nbaker,Power User")},
		{group("Treasury"), group("Cash")},
		{membership(planners, "asmith"), membership(planners, "")},
		{renamed(exclusive(membership(analysts, "mlee rkhan")), "only"), renamed(exclusive(membership(analysts, "")), "only")},
		{assignment("Viewer", "mlee"), assignment("Viewer", "")},
		{renamed(exclusive(assignment(adHoc, "mlee")), "few"), renamed(exclusive(assignment(adHoc, "")), "few")},
	}
}

func TestNoResourceTouchesAnotherEnvironment(t *testing.T) {
	t.Parallel()
	for _, forms := range oneOfEach() {
		t.Run(strings.Split(forms[0], `"`)[1], func(t *testing.T) {
			c := newCLI(t)
			production := epmsim.NewSample()
			c.configure(forms[0])
			c.apply().says(`+ environment = "127.0.0.1"`)
			c.configure(forms[1])
			c.run(0, "plan", "-out=update")
			c.run(0, "plan", "-destroy", "-out=destroy")
			state := c.read("terraform.tfstate")

			c.useURL(c.serveElsewhere(production))
			for _, saved := range []string{"update", "destroy"} {
				c.run(1, "apply", saved).says("Error: This state belongs to another environment", "in state: 127.0.0.1 url: 127.0.0.1/prod")
				c.must(c.Write("terraform.tfstate", state)) // A failed apply raises the serial, which would outdate the next plan.
			}
			c.run(1, "plan", "-refresh=false").says("belongs to another environment")
			if requests := production.Requests(); len(requests) > 0 {
				t.Errorf("production got %v", requests)
			}
		})
	}
}

// This property needs the real CLI, since the guard works on Terraform's own calls.
func TestNothingIsWrittenToAnotherEnvironmentWhateverTheCommand(t *testing.T) {
	c := newCLI(t)
	production := epmsim.NewSample()
	productionURL := c.serveElsewhere(production)
	random := rand.New(rand.NewPCG(1, 1))
	configureAtRandom := func() {
		blocks := []string{renamed(offboarding(""), "always")}
		for _, forms := range oneOfEach() {
			blocks = append(blocks, []string{forms[0], forms[1], ""}[random.IntN(3)])
		}
		c.configure(blocks...)
	}
	for _, command := range [][]string{
		{"apply"}, {"apply", "-refresh-only"}, {"destroy"}, {"destroy", "-refresh=false"}, {"apply", "-refresh=false"}, {"apply", "-parallelism=1"},
	} {
		c.useURL(c.url)
		configureAtRandom()
		c.apply()
		state := c.read("terraform.tfstate")
		c.useURL(productionURL)
		configureAtRandom()
		c.run(1, command[0], append(command[1:], "-auto-approve")...).says("belongs to another environment")
		if writes := production.Requests(epmsim.Writes()...); len(writes) > 0 || c.read("terraform.tfstate") != state {
			t.Fatalf("%v changed the state, or wrote %v", command, writes)
		}
	}
}

func TestSavedPlanOfANewResourceIsStoppedByTerraform(t *testing.T) {
	c := newCLI(t)
	production := epmsim.NewSample()
	c.configure(exclusive(membership(analysts, "")))
	c.run(0, "plan", "-out=saved")
	c.useURL(c.serveElsewhere(production))
	c.run(1, "apply", "saved").says("inconsistent final plan", ".environment")
	if members := production.Members(analysts); len(members) != 2 {
		t.Errorf("production's members = %q", members)
	}
}

func TestPreviousURLMovesTheState(t *testing.T) {
	c := newCLI(t)
	resources := membership(planners, "jdoe") + offboarding("")
	c.configure(resources)
	c.apply()
	c.useURL(c.serveElsewhere(c.sim))
	c.failingPlan().says(`previous_url = "https://127.0.0.1"`)
	c.configure(`provider "epm" { previous_url = "ftp://old" }`, resources)
	c.failingPlan().says("Invalid provider argument previous_url")

	c.configure(`provider "epm" { previous_url = "https://127.0.0.1/epmcloud" }`, resources)
	c.strictly(0, "plan", "-detailed-exitcode").saysOnce("Warning").says("The state takes the environment 127.0.0.1/prod", "apply -refresh-only")
	c.run(0, "apply", "-refresh-only", "-auto-approve")
	c.wantState("members", `environment="127.0.0.1/prod"`)
	c.configure(resources)
	c.emptyPlan().lacks("Warning")
}

func TestEnvironmentGuardWhileTheProviderIsPartlyUnknown(t *testing.T) {
	c := newCLI(t)
	production := epmsim.NewSample()
	productionURL := c.serveElsewhere(production)
	c.configure(membership(planners, "jdoe"))
	c.apply()

	c.configure(later("name", `"terraform.admin"`), fmt.Sprintf("provider \"epm\" {\nurl = %q\nusername = terraform_data.name.output\n}", productionURL), membership(planners, ""))
	c.failingPlan().says("belongs to another environment")

	c.configure(later("url", fmt.Sprintf("%q", productionURL)), `provider "epm" { url = terraform_data.url.output }`, membership(planners, ""))
	c.strictly(2, "plan", "-detailed-exitcode").saysOnce("Warning: The environment was not checked")
	c.failingApply().says("belongs to another environment")
	if requests := production.Requests(); len(requests) > 0 {
		t.Errorf("production got %v", requests)
	}
}

func TestRemovedBlockIsTheWayOutOfAMixedState(t *testing.T) {
	c := newCLI(t)
	c.configure(membership(planners, "jdoe"))
	c.apply()
	c.useURL(c.serveElsewhere(epmsim.NewSample()))
	c.configure(membership(planners, "jdoe"), assignment("Viewer", "mlee"))
	c.run(0, "apply", "-auto-approve", "-target=epm_role_assignment.holders")

	c.useURL(c.url)
	c.failingPlan().says("belongs to another environment")
	c.configure(membership(planners, "jdoe"), forget("epm_role_assignment.holders"))
	c.run(0, "apply", "-auto-approve", "-refresh=false") // Terraform 1.8 refreshes what it is about to forget.
	c.emptyPlan()
}

func forget(address string) string {
	return fmt.Sprintf("removed {\nfrom = %s\nlifecycle { destroy = false }\n}\n", address)
}
