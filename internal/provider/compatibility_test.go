package provider_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/epmsim"
)

const takesEnvironment = "The state takes the environment 127.0.0.1"

// released returns a file that a release wrote. Never change one.
func (c *cli) released(version, name string) string {
	c.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", version, name))
	c.Must(err)
	return string(content)
}

func (c *cli) resumeFrom(version string) {
	c.Helper()
	c.Configure(c.released(version, "main.tf"))
	c.Must(c.Write("terraform.tfstate", c.released(version, "state.json")))
}

// wantWholeAfterRefresh checks that the resources keep every attribute.
func (c *cli) wantWholeAfterRefresh(names ...string) {
	c.Helper()
	before := map[string]map[string]json.RawMessage{}
	for _, name := range names {
		before[name] = c.attributes(name)
	}
	c.Terraform(0, "apply", "-refresh-only", "-auto-approve")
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

func TestFilesOfRelease010OpenWholeAndShowTheirProblems(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom("0.1.0")
	c.useRefreshToken(c.released("0.1.0", "refresh-token"))
	c.Sim.SetRefreshToken("UMV74OWIRHILEL3W7RRPU755AI+/==", "public", epmsim.SampleUsername)
	c.Sim.SetGroup(epmsim.Group{Name: "FP&A (EU)", Members: []string{"asmith", "pnovak"}, Groups: []string{"EU Analysts"}})
	c.Sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"jdoe"}})

	c.ChangingPlan().Says(takesEnvironment, `mlee: through "EU Analysts"`, "ghost")

	// Where membership cannot be read, only the private state recalls the failed update.
	c.Sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Reply: epmsim.Respond(403, "")})
	c.Terraform(2, "plan", "-detailed-exitcode", "-target=epm_group_user_removal.unfinished")

	c.wantWholeAfterRefresh("leavers")
	c.WantJobs()
}

func TestStateOfRelease020OpensWholeAndPlansNothing(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom("0.2.0")
	c.Sim.SetGroup(epmsim.Group{Name: "Treasury", Description: "Cash & debt", Members: []string{"asmith", "nbaker"}})
	c.Sim.SetGroup(epmsim.Group{Name: europe, Members: []string{"asmith", "jdoe"}})
	c.Sim.SetGroup(epmsim.Group{Name: analysts})
	c.Sim.SetGroup(epmsim.Group{Name: planners, Members: []string{"asmith"}})
	c.SetUser("asmith", admin, epmsim.UserRole)
	c.SetUser("nbaker", epmsim.Viewer)
	c.takeRole("pnovak")
	c.takeRole("mlee")

	c.EmptyPlan().SaysTimes(2, "Warning").Says(takesEnvironment, `mlee: "All Staff"`)
	c.wantWholeAfterRefresh("leavers", "holders", "administrators", "team", "members", "reviewed")
	c.EmptyPlan().Lacks(takesEnvironment)
	// Only the private state recalls that this was sent.
	if removed := string(c.attributes("unconfirmed")["removed_access"]); !strings.Contains(removed, analysts) {
		t.Errorf("removed_access = %s", removed)
	}
	c.WantWrites(0)
}

func TestStateOfRelease020RecallsTheRowsThatAJobPassedOver(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom("0.2.0")
	c.Configure(strings.Replace(c.released("0.2.0", "main.tf"), `"john.doe@example.com"`, `"john.doe@example.com", "ghost"`, 1))
	c.refuseLists(403, "")
	c.Terraform(0, "apply", "-auto-approve", "-target=epm_group_user_removal.unaccounted")
	c.WantJobs("john.doe@example.com ghost jdoe")
}

// resumeFrom030 also puts the simulator as it was when that state was written.
func (c *cli) resumeFrom030() {
	c.Helper()
	c.resumeFrom("0.3.0")
	c.Sim.SetGroup(epmsim.Group{Name: "Audit", Members: []string{"amy", "asmith", "stuck"}})
	c.Sim.SetGroup(epmsim.Group{Name: "Treasury", Description: "Cash & debt", Members: []string{"amy"}})
	c.Sim.RemoveMember(planners, "jdoe")
	c.Sim.RemoveMember(europe, "pnovak")
	c.Sim.RemoveMember(analysts, "rkhan")
	c.Sim.AddMember(analysts, "nbaker")
	c.takeRole("pnovak")
	c.SetUser("nbaker", epmsim.Viewer)
	c.SetUser("newcomer", epmsim.Viewer)
	c.SetUser("amy", "Power User", epmsim.UserRole)
	c.SetUser("bob", "Power User", epmsim.UserRole)
	c.Sim.SetDeactivated("bob", true)
}

// edit030 changes one place in the configuration of that state.
func (c *cli) edit030(old, replacement string) {
	c.Helper()
	before, after, found := strings.Cut(c.released("0.3.0", "main.tf"), old)
	if !found {
		c.Fatalf("the configuration lacks %q", old)
	}
	c.Configure(before + replacement + after)
}

func TestStateOfRelease030OpensWhole(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom030()
	c.ChangingPlan().Says("0 to add, 6 to change, 0 to destroy").Lacks(takesEnvironment)
	c.wantWholeAfterRefresh("everyone", "removed", "unfinished", "leavers", "refused", "team", "members", "holders", "administrators", "reviewed")
	c.WantWrites(0)
}

func TestEachPrivateKeyOfRelease030StillHasItsEffect(t *testing.T) {
	t.Parallel()
	for key, check := range map[string]func(c *cli){
		"unfinished_logins": func(c *cli) {
			c.refuseLists(403, "")
			c.Terraform(2, "plan", "-detailed-exitcode", "-target=epm_group_user_removal.unfinished")
		},
		"unaccounted_logins": func(c *cli) {
			c.edit030(`["jdoe", "john.doe@example.com"]`, `["jdoe", "john.doe@example.com", "ghost"]`)
			c.refuseLists(403, "")
			c.Terraform(0, "apply", "-auto-approve", "-target=epm_group_user_removal.unaccounted")
			c.WantJobs("john.doe@example.com ghost jdoe")
		},
		"unconfirmed_access": func(c *cli) {
			c.Terraform(0, "apply", "-auto-approve", "-target=epm_user_offboarding.unconfirmed")
			if removed := string(c.attributes("unconfirmed")["removed_access"]); !strings.Contains(removed, analysts) {
				c.Errorf("removed_access = %s", removed)
			}
		},
		"refused_logins": func(c *cli) {
			c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=0")
			c.Terraform(0, "apply", "-auto-approve", "-target=epm_user_offboarding.refused")
			c.WantGroups("stuck")
		},
		"unsettled_grants": func(c *cli) {
			c.edit030(`["amy", "bob"]`, `["amy"]`)
			c.ChangingPlan().Says(`1 dropped login may get the role "Power User" back`)
		},
		"unsettled_grants that were only sent": func(c *cli) {
			c.Sim.AddMember("Treasury", "asmith")
			c.edit030(`["asmith", "amy"]`, `["amy"]`)
			c.Terraform(0, "apply", "-auto-approve", "-target=epm_group_membership.late")
			c.WantMembers("Treasury", "amy")
		},
		"group_identity": func(c *cli) {
			c.Sim.RenameGroup("Audit", "Internal Audit")
			c.Terraform(0, "destroy", "-auto-approve", "-target=epm_group_membership.members")
			c.WantMembers("Internal Audit", "stuck")
		},
		"added_by_refresh": func(c *cli) {
			c.edit030("exclusive        = true", "")
			c.Terraform(0, "apply", "-auto-approve", "-target=epm_access.everyone")
			c.WantRoles("newcomer", epmsim.Viewer)
		},
	} {
		t.Run(key, func(t *testing.T) {
			c := newCLI(t)
			c.resumeFrom030()
			check(c)
		})
	}
}

func TestAuditLogOfEachReleaseKeepsItsKeysAndIsAppendedTo(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"0.4.0", "0.5.0", "0.6.0", "0.7.0"} {
		t.Run(version, func(t *testing.T) {
			c := newCLI(t)
			released := c.released(version, auditFile)
			var rewritten strings.Builder
			encoder := json.NewEncoder(&rewritten)
			encoder.SetEscapeHTML(false)
			for text := range strings.Lines(released) {
				var line audit.Line
				c.Must(json.Unmarshal([]byte(text), &line))
				c.Must(encoder.Encode(line))
			}
			if rewritten.String() != released {
				t.Errorf("today's format has these lines as:\n%s", &rewritten)
			}

			c.useAuditLog()
			c.Must(c.Write(auditFile, released))
			c.Configure(removal(planners, `["jdoe"]`))
			c.Apply()
			if added, isKept := strings.CutPrefix(c.Read(auditFile), released); !isKept || strings.Count(added, "\n") != 2 {
				t.Errorf("the log has:\n%s", c.Read(auditFile))
			}
		})
	}
}
