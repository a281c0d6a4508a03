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

// resumeFrom030 also puts the simulator as it was when that state was written.
func (c *cli) resumeFrom030() {
	c.Helper()
	c.resumeFrom("0.3.0")
	c.sim.SetGroup(epmsim.Group{Name: "Audit", Members: []string{"amy", "asmith", "stuck"}})
	c.sim.SetGroup(epmsim.Group{Name: "Treasury", Description: "Cash & debt", Members: []string{"amy"}})
	c.sim.RemoveMember(planners, "jdoe")
	c.sim.RemoveMember(europe, "pnovak")
	c.sim.RemoveMember(analysts, "rkhan")
	c.sim.AddMember(analysts, "nbaker")
	c.takeRole("pnovak")
	c.setUser("nbaker", epmsim.Viewer)
	c.setUser("newcomer", epmsim.Viewer)
	c.setUser("amy", "Power User", epmsim.UserRole)
	c.setUser("bob", "Power User", epmsim.UserRole)
	c.sim.SetDeactivated("bob", true)
}

// edit030 changes one place in the configuration of that state.
func (c *cli) edit030(old, replacement string) {
	c.Helper()
	before, after, found := strings.Cut(c.released("0.3.0", "main.tf"), old)
	if !found {
		c.Fatalf("the configuration lacks %q", old)
	}
	c.configure(before + replacement + after)
}

func TestStateOfRelease030OpensWhole(t *testing.T) {
	c := newCLI(t)
	c.resumeFrom030()
	c.changingPlan().says("0 to add, 5 to change, 0 to destroy").lacks(takesEnvironment)
	c.wantWholeAfterRefresh("everyone", "removed", "unfinished", "leavers", "refused", "team", "members", "holders", "administrators", "reviewed")
	c.wantWrites(0)
}

func TestEachPrivateKeyOfRelease030StillHasItsEffect(t *testing.T) {
	t.Parallel()
	for key, check := range map[string]func(c *cli){
		"unfinished_logins": func(c *cli) {
			c.refuseLists(403, "")
			c.run(2, "plan", "-detailed-exitcode", "-target=epm_group_user_removal.unfinished")
		},
		"unaccounted_logins": func(c *cli) {
			c.edit030(`["jdoe", "john.doe@example.com"]`, `["jdoe", "john.doe@example.com", "ghost"]`)
			c.refuseLists(403, "")
			c.run(0, "apply", "-auto-approve", "-target=epm_group_user_removal.unaccounted")
			c.wantJobs("john.doe@example.com ghost jdoe")
		},
		"unconfirmed_access": func(c *cli) {
			c.run(0, "apply", "-auto-approve", "-target=epm_user_offboarding.unconfirmed")
			if removed := string(c.attributes("unconfirmed")["removed_access"]); !strings.Contains(removed, analysts) {
				c.Errorf("removed_access = %s", removed)
			}
		},
		"refused_logins": func(c *cli) {
			c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=0")
			c.run(0, "apply", "-auto-approve", "-target=epm_user_offboarding.refused")
			c.wantGroups("stuck")
		},
		"unsettled_grants": func(c *cli) {
			c.edit030(`["amy", "bob"]`, `["amy"]`)
			c.changingPlan().says(`1 dropped login may get the role "Power User" back`)
		},
		"unsettled_grants that were only sent": func(c *cli) {
			c.sim.AddMember("Treasury", "asmith")
			c.edit030(`["asmith", "amy"]`, `["amy"]`)
			c.run(0, "apply", "-auto-approve", "-target=epm_group_membership.late")
			c.wantMembers("Treasury", "amy")
		},
		"group_identity": func(c *cli) {
			c.sim.RenameGroup("Audit", "Internal Audit")
			c.run(0, "destroy", "-auto-approve", "-target=epm_group_membership.members")
			c.wantMembers("Internal Audit", "stuck")
		},
		"added_by_refresh": func(c *cli) {
			c.edit030("exclusive        = true", "")
			c.run(0, "apply", "-auto-approve", "-target=epm_access.everyone")
			c.wantRoles("newcomer", epmsim.Viewer)
		},
	} {
		t.Run(key, func(t *testing.T) {
			c := newCLI(t)
			c.resumeFrom030()
			check(c)
		})
	}
}

func (c *cli) startFromRetiredExample(name string) {
	c.Helper()
	c.must(c.Write("versions.tf", ""))
	c.must(c.Copy(filepath.Join("testdata", "retired-examples", name)))
}

func TestRetiredExampleOfGeneratedImportsChangesNothing(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: `2027 "${plan}" %{x}`, Members: []string{"jdoe", "roleless"}})
	c.takeRole("roleless")
	c.startFromRetiredExample("adopt")
	c.apply()
	imports, err := c.Workspace.Run(c.Context(), 0, "output", "-raw", "imports")
	c.must(err)
	c.must(c.Write("imports.tf", imports))
	c.run(0, "plan", "-generate-config-out=access.tf").says("10 to import, 0 to add, 0 to change, 0 to destroy")
	c.apply()
	c.emptyPlan()
	c.wantWrites(0)
}

func TestRetiredExampleOfOneFileEmptiesAGroupWhoseLastRowIsDeleted(t *testing.T) {
	c := newCLI(t)
	c.startFromRetiredExample("access-from-file")
	c.apply()
	c.wantMembers(planners, "asmith", "jdoe", "mlee")
	c.wantMembers(analysts, "rkhan")
	c.wantRoles("pnovak")
	c.must(c.Write("access.csv", "Group,User Login\nFinance Planers,asmith\n"))
	c.failingPlan().says("lacks: finance planers")
	c.must(c.Write("access.csv", "Group,User Login\nFINANCE planners,asmith\n"))
	c.apply().says("from everybody")
	c.wantMembers(planners, "asmith")
	c.wantMembers(analysts)
	c.emptyPlan()
}

func TestAuditLogOfEachReleaseKeepsItsKeysAndIsAppendedTo(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"0.4.0", "0.5.0"} {
		t.Run(version, func(t *testing.T) {
			c := newCLI(t)
			released := c.released(version, auditFile)
			var rewritten strings.Builder
			encoder := json.NewEncoder(&rewritten)
			encoder.SetEscapeHTML(false)
			for text := range strings.Lines(released) {
				var line audit.Line
				c.must(json.Unmarshal([]byte(text), &line))
				c.must(encoder.Encode(line))
			}
			if rewritten.String() != released {
				t.Errorf("today's format has these lines as:\n%s", &rewritten)
			}

			c.useAuditLog()
			c.must(c.Write(auditFile, released))
			c.configure(removal(planners, `["jdoe"]`))
			c.apply()
			if added, isKept := strings.CutPrefix(c.read(auditFile), released); !isKept || strings.Count(added, "\n") != 2 {
				t.Errorf("the log has:\n%s", c.read(auditFile))
			}
		})
	}
}
