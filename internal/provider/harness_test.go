package provider_test

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

const (
	planners  = "Finance Planners"
	europe    = "FP&A (EU)"
	auditFile = clitest.AuditFile

	listOfStrangers = `fail_on = "remaining_members"`
)

var (
	block    = clitest.Block
	hclList  = clitest.HCLList
	removal  = clitest.Removal
	group    = clitest.Group
	accessOf = clitest.AccessOf
)

func TestMain(m *testing.M) { clitest.Main(m) }

type cli struct {
	*clitest.CLI
	// v2 is whether the run uses api_version = "v2".
	v2 bool
}

func newCLI(t *testing.T) *cli {
	t.Helper()
	return &cli{CLI: clitest.New(t)}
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

// renamed gives a resource block another name.
func renamed(block, name string) string {
	words := strings.SplitN(block, " ", 4)
	words[2] = strconv.Quote(name)
	return strings.Join(words, " ")
}

func (c *cli) deleteGroups() {
	for name := range c.Sim.Groups() {
		c.Sim.DeleteGroup(name)
	}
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
	c.Must(json.Compact(&compact, []byte(c.Read("terraform.tfstate"))))
	c.Must(json.Unmarshal(compact.Bytes(), &state))
	for _, resource := range state.Resources {
		if resource.Name == name {
			return resource.Instances[0].Attributes
		}
	}
	c.Fatalf("%s is not in state", name)
	return nil
}

// wantState checks lines of the form attribute=JSON.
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

func (c *cli) wantFiles(count int) []string {
	c.Helper()
	files := c.Sim.Files()
	if len(files) != count {
		c.Fatalf("files = %q, want %d", files, count)
	}
	return files
}

func (c *cli) setRoles(roles ...string) {
	c.Sim.SetUser(epmsim.User{Login: epmsim.SampleUsername, Password: epmsim.SamplePassword, Roles: append(roles, epmsim.Viewer)})
}

func (c *cli) refuseLists(code int, body string) {
	for _, call := range []epmsim.Call{epmsim.ListAll, epmsim.ListOne} {
		c.Sim.Inject(epmsim.Fault{Call: call, Reply: epmsim.Respond(code, body)})
	}
}

// takeRole makes EPM refuse a login's record, and giveRole stops that.
func (c *cli) takeRole(login string) { c.Sim.SetUser(epmsim.User{Login: login}) }
func (c *cli) giveRole(login string) {
	c.Sim.SetUser(epmsim.User{Login: login, Roles: []string{epmsim.UserRole}})
}

// removalCall is the request that starts a removal in this API version.
func (c *cli) removalCall() epmsim.Call {
	if c.v2 {
		return epmsim.RemoveV2
	}
	return epmsim.Submit
}
