package provider_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-epm/internal/epmsim"
)

const (
	admin     = epmsim.ServiceAdministrator
	adHoc     = epmsim.AdHocCreate
	analysts  = "EU Analysts"
	shortRead = `timeouts = { read = "1500ms" }` // So that a write which never shows is not given ten seconds.
)

func block(kind, name string, arguments ...string) string {
	return fmt.Sprintf("resource %q %q {\n%s\n}\n", kind, name, strings.Join(arguments, "\n"))
}

// hclList takes logins separated by spaces.
func hclList(logins string) string {
	list, _ := json.Marshal(append([]string{}, strings.Fields(logins)...))
	return string(list)
}

func offboarding(logins string, arguments ...string) string {
	return block("epm_user_offboarding", "leavers", append(arguments, "logins = "+hclList(logins))...)
}

func membership(group, logins string, arguments ...string) string {
	return block("epm_group_membership", "members", append(arguments, fmt.Sprintf("group_name = %q", group), "logins = "+hclList(logins))...)
}

func assignment(role, logins string, arguments ...string) string {
	return block("epm_role_assignment", "holders", append(arguments, fmt.Sprintf("role_name = %q", role), "logins = "+hclList(logins))...)
}

// exclusive turns a membership or an assignment into its exclusive form.
func exclusive(plain string) string { return strings.Replace(plain, `" "`, `_exclusive" "`, 1) }

func group(name string, arguments ...string) string {
	return block("epm_group", "team", append(arguments, fmt.Sprintf("name = %q", name))...)
}

func (c *cli) setUser(login string, roles ...string) {
	c.sim.SetUser(epmsim.User{Login: login, Roles: roles})
}

// demoteSelf leaves the provider able to do everything, with another user as the
// only Service Administrator.
func (c *cli) demoteSelf(administrators ...string) {
	c.sim.SetUser(epmsim.User{
		Login: epmsim.SampleUsername, Password: epmsim.SamplePassword, DomainAdministrator: true, Roles: []string{epmsim.Viewer, epmsim.AccessControlManage},
	})
	for _, login := range administrators {
		c.setUser(login, admin)
	}
}

func (c *cli) wantRoles(login string, want ...string) {
	c.Helper()
	if got := c.sim.Roles(login); !slices.Equal(got, want) {
		c.Errorf("roles of %s = %q, want %q", login, got, want)
	}
}

func (c *cli) wantHolders(role string, want ...string) {
	c.Helper()
	if got := c.sim.Holders(role); !slices.Equal(got, want) {
		c.Errorf("holders of %s = %q, want %q", role, got, want)
	}
}

// wantGroups checks the EPM groups that list a login.
func (c *cli) wantGroups(login string, want ...string) {
	c.Helper()
	var got []string
	for name, group := range c.sim.Groups() {
		if group.Type == "EPM" && slices.Contains(group.Members, login) {
			got = append(got, name)
		}
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		c.Errorf("groups of %s = %q, want %q", login, got, want)
	}
}

func (c *cli) wantWrites(want int) {
	c.Helper()
	c.wantRequests(want, epmsim.Writes()...)
}

func (c *cli) wantAtMostRequests(most int) {
	c.Helper()
	if got := c.sim.Requests(); len(got) > most {
		c.Errorf("%d requests, want at most %d: %v", len(got), most, got)
	}
}

// wantRemoved checks removed_access, whose times it checks and then leaves out.
func (c *cli) wantRemoved(want string) {
	c.Helper()
	got := string(c.attributes("leavers")["removed_access"])
	got = regexp.MustCompile(`"removed_at":"\d{4}-\d\d-\d\dT[\d:]{8}Z",|[{}\[\]"]`).ReplaceAllString(got, "")
	got = strings.NewReplacer(`\u0026`, "&", ",", " ", ":", ": ").Replace(got)
	got = strings.Join(strings.Fields(got), " ")
	if got != want {
		c.Errorf("removed_access = %s, want %s", got, want)
	}
}

func (c *cli) wantNoState(name string) {
	c.Helper()
	c.run(0, "show").lacks(`"` + name + `"`)
}
