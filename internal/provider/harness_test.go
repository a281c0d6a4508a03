package provider_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

const (
	planners = "Finance Planners"
	europe   = "FP&A (EU)"
)

var box *sandbox.Sandbox

func TestMain(m *testing.M) {
	var err error
	if box, err = sandbox.New(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer box.Close()
	// terraform-plugin-testing runs the provider in this process.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); sandbox.IsAmbient(name) {
			_ = os.Unsetenv(name)
		}
	}
	_ = os.Setenv("TF_ACC_TERRAFORM_PATH", box.Terraform)
	// The provider's real address means the same to Terraform and to OpenTofu.
	_ = os.Setenv("TF_ACC_PROVIDER_HOST", "terraform.local")
	_ = os.Setenv("TF_ACC_PROVIDER_NAMESPACE", "local")
	m.Run()
}

// cli is a user with the built provider, a folder, and a sample simulator.
// Unlike terraform-plugin-testing, it sees warnings and exit codes.
type cli struct {
	*testing.T
	*sandbox.Workspace
	sim *epmsim.Sim
	url string
	// v2 is whether the run uses api_version = "v2".
	v2 bool
}

func newCLI(t *testing.T) *cli {
	t.Helper()
	t.Parallel()
	sim := epmsim.NewSample()
	server := httptest.NewServer(sim)
	t.Cleanup(server.Close)
	c := &cli{T: t, sim: sim, url: server.URL}
	c.Workspace = c.newWorkspace()
	c.Env = append(c.Env, sandbox.SampleEnv(server.URL)...)
	return c
}

func (c *cli) newWorkspace() *sandbox.Workspace {
	workspace, err := box.NewWorkspace()
	c.must(err)
	c.must(workspace.Write("versions.tf", sandbox.RequiredProviders))
	_, err = workspace.Run(c.Context(), 0, "init")
	c.must(err)
	return workspace
}

func inEachVersion(t *testing.T, test func(c *cli)) {
	t.Helper()
	t.Parallel()
	for _, version := range []string{"v1", "v2"} {
		t.Run(version, func(t *testing.T) {
			c := newCLI(t)
			c.Env, c.v2 = append(c.Env, "EPM_API_VERSION="+version), version == "v2"
			test(c)
		})
	}
}

func (c *cli) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

// removal is the resource "leavers" with the given logins and any further arguments.
func removal(group, logins string, arguments ...string) string {
	return fmt.Sprintf("resource \"epm_group_user_removal\" \"leavers\" {\ngroup_name = %q\nlogins = %s\n%s\n}\n", group, logins, strings.Join(arguments, "\n"))
}

// renamed gives a resource block another name.
func renamed(block, name string) string {
	words := strings.SplitN(block, " ", 4)
	words[2] = strconv.Quote(name)
	return strings.Join(words, " ")
}

func (c *cli) deleteGroups() {
	for name := range c.sim.Groups() {
		c.sim.DeleteGroup(name)
	}
}

func (c *cli) configure(blocks ...string) {
	c.Helper()
	c.must(c.Write("main.tf", strings.Join(blocks, "\n")))
}

// output is what Terraform printed, with its line wrapping undone.
type output struct {
	t    *testing.T
	text string
}

func newOutput(t *testing.T, printed string) output {
	return output{t, strings.Join(strings.Fields(printed), " ")}
}

func (c *cli) run(exitCode int, subcommand string, args ...string) output {
	c.Helper()
	printed, err := c.Workspace.Run(c.Context(), exitCode, subcommand, args...)
	c.must(err)
	return newOutput(c.T, printed)
}

func (c *cli) apply() output        { c.Helper(); return c.run(0, "apply", "-auto-approve") }
func (c *cli) failingApply() output { c.Helper(); return c.run(1, "apply", "-auto-approve") }
func (c *cli) emptyPlan() output    { c.Helper(); return c.run(0, "plan", "-detailed-exitcode") }
func (c *cli) changingPlan() output { c.Helper(); return c.run(2, "plan", "-detailed-exitcode") }
func (c *cli) failingPlan() output  { c.Helper(); return c.run(1, "plan") }

func (o output) says(texts ...string) output {
	o.t.Helper()
	for _, text := range texts {
		if !strings.Contains(o.text, text) {
			o.t.Errorf("the output lacks %q:\n%s", text, o.text)
		}
	}
	return o
}

func (o output) lacks(texts ...string) output {
	o.t.Helper()
	for _, text := range texts {
		if strings.Contains(o.text, text) {
			o.t.Errorf("the output has %q:\n%.4000s", text, o.text)
		}
	}
	return o
}

func (o output) saysOnce(text string) output {
	o.t.Helper()
	return o.saysTimes(1, text)
}

func (o output) saysTimes(want int, text string) output {
	o.t.Helper()
	if count := strings.Count(o.text, text); count != want {
		o.t.Errorf("the output has %q %d times:\n%s", text, count, o.text)
	}
	return o
}

func (c *cli) read(name string) string {
	c.Helper()
	content, err := os.ReadFile(filepath.Join(c.Dir, name))
	c.must(err)
	return string(content)
}

// attributes returns those of the first resource in state with the given name.
func (c *cli) attributes(name string) map[string]json.RawMessage {
	c.Helper()
	var state struct {
		Resources []struct {
			Name      string
			Instances []struct{ Attributes map[string]json.RawMessage }
		}
	}
	var compact bytes.Buffer // Terraform indents its state, and OpenTofu does not.
	c.must(json.Compact(&compact, []byte(c.read("terraform.tfstate"))))
	c.must(json.Unmarshal(compact.Bytes(), &state))
	for _, resource := range state.Resources {
		if resource.Name == name {
			return resource.Instances[0].Attributes
		}
	}
	c.Fatalf("%s is not in state", name)
	return nil
}

// wantState takes lines of the form attribute=JSON.
func (c *cli) wantState(name string, wants ...string) {
	c.Helper()
	attributes := c.attributes(name)
	for _, want := range wants {
		attribute, _, _ := strings.Cut(want, "=")
		if got := attribute + "=" + string(attributes[attribute]); got != want {
			c.Errorf("state has %s, want %s", got, want)
		}
	}
}

func (c *cli) wantMembers(group string, want ...string) {
	c.Helper()
	if got := c.sim.Members(group); !slices.Equal(got, want) {
		c.Errorf("members of %s = %q, want %q", group, got, want)
	}
}

// wantJobs takes each job's logins, joined by spaces.
func (c *cli) wantJobs(want ...string) {
	c.Helper()
	var got []string
	for _, job := range c.sim.Jobs() {
		got = append(got, strings.Join(job.Logins, " "))
	}
	if !slices.Equal(got, want) {
		c.Errorf("jobs = %q, want %q", got, want)
	}
}

// wantRequests counts requests of the given kinds, or all of them.
func (c *cli) wantRequests(want int, calls ...epmsim.Call) {
	c.Helper()
	if got := c.sim.Requests(calls...); len(got) != want {
		c.Errorf("%d requests %v, want %d: %v", len(got), calls, want, got)
	}
}

func (c *cli) wantFiles(count int) []string {
	c.Helper()
	files := c.sim.Files()
	if len(files) != count {
		c.Fatalf("files = %q, want %d", files, count)
	}
	return files
}

func (c *cli) setRoles(roles ...string) {
	c.sim.SetUser(epmsim.User{Login: epmsim.SampleUsername, Password: epmsim.SamplePassword, Roles: append(roles, epmsim.Viewer)})
}

func (c *cli) refuseLists(code int, body string) {
	for _, call := range []epmsim.Call{epmsim.ListAll, epmsim.ListOne} {
		c.sim.Inject(epmsim.Fault{Call: call, Reply: epmsim.Respond(code, body)})
	}
}

// takeRole makes EPM refuse a login's record, and giveRole stops that.
func (c *cli) takeRole(login string) { c.sim.SetUser(epmsim.User{Login: login}) }
func (c *cli) giveRole(login string) {
	c.sim.SetUser(epmsim.User{Login: login, Roles: []string{epmsim.UserRole}})
}

// removalCall is the request that starts a removal in this API version.
func (c *cli) removalCall() epmsim.Call {
	if c.v2 {
		return epmsim.RemoveV2
	}
	return epmsim.Submit
}
