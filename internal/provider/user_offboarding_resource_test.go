package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestLeaverLosesGroupsThenGranularThenPredefinedRoles(t *testing.T) {
	c := newCLI(t)
	c.setUser("pnovak", epmsim.PowerUser, adHoc)
	c.sim.AddMember(analysts, "pnovak")
	c.configure(offboarding("PNovak rkhan"))
	c.changingPlan().saysOnce("Warning").says("2 logins will lose 3 group memberships and 3 roles",
		`PNovak: groups "EU Analysts", "FP&A (EU)"; roles "Ad Hoc - Create", "Power User"`, `rkhan: group "EU Analysts"; role "User"`)
	c.apply()
	var order []string
	for _, job := range c.sim.Jobs() {
		order = append(order, string(job.Call))
	}
	if got := strings.Join(order, " "); got != "remove-v2 remove-v2 unassign unassign unassign" || c.sim.Jobs()[2].Target != adHoc {
		c.Errorf("writes = %v", c.sim.Jobs())
	}
	c.wantGroups("pnovak")
	c.wantRoles("pnovak")
	c.wantMembers(analysts, "mlee")
	c.wantRemoved("PNovak: groups: EU Analysts FP&A (EU) roles: Ad Hoc - Create Power User rkhan: groups: EU Analysts roles: User")
	c.wantState("leavers", `remaining_access={}`, `external_groups={}`, `unassign_roles=true`)

	c.sim.ClearRequests()
	c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")
	c.wantRequests(2)
}

func TestAccessThatComesBackIsTakenAgainAndTheRecordGrows(t *testing.T) {
	c := newCLI(t)
	c.configure(offboarding("rkhan pnovak"))
	c.apply()
	c.setUser("rkhan", epmsim.Viewer)
	c.sim.AddMember(planners, "rkhan")
	c.changingPlan().says("updated in-place", "have access again", `rkhan: group "Finance Planners"; role "Viewer"`)
	c.apply()
	c.wantRoles("rkhan")

	// Dropping and respelling write nothing, and destroy gives nothing back.
	c.sim.ClearRequests()
	c.setUser("pnovak", epmsim.Viewer)
	c.configure(offboarding("RKhan"))
	c.apply()
	c.wantRemoved("RKhan: groups: EU Analysts Finance Planners roles: User Viewer")
	c.emptyPlan()
	c.run(0, "destroy", "-auto-approve")
	c.wantWrites(0)
}

func TestRolesCanBeLeftAlone(t *testing.T) {
	c := newCLI(t)
	c.configure(offboarding("rkhan", "unassign_roles = false"))
	c.apply()
	c.wantGroups("rkhan")
	c.wantRoles("rkhan", "User")
	c.emptyPlan()
	c.configure(offboarding("rkhan"))
	c.apply().says("0 group memberships and 1 role")
	c.wantRoles("rkhan")
}

func TestStuckLeaverKeepsTheRoleWhileOthersGoAhead(t *testing.T) {
	c := newCLI(t)
	c.sim.RefuseRecords(analysts, "rkhan", true)
	c.configure(offboarding("rkhan pnovak"))
	c.failingApply().saysOnce("Error:").says("1 login still has access", `rkhan, the group "EU Analysts": User rkhan cannot be changed now.`,
		`rkhan, the role "User": kept until`, `starts removed_access again: pnovak: group "FP&A (EU)"; role "User"`, "Terraform skipped", "that nothing depends on")
	c.wantRoles("rkhan", "User")
	c.wantRoles("pnovak")
	c.sim.RefuseRecords(analysts, "rkhan", false)
	c.apply().says("tainted")

	c.sim.RefuseRecords("User", "john.doe@example.com", true)
	c.configure(offboarding("rkhan john.doe@example.com"))
	c.failingApply()
	c.wantRemoved("john.doe@example.com: groups: Finance Planners roles: rkhan: groups: EU Analysts roles: User")
	c.wantState("leavers", `remaining_access={"john.doe@example.com":{"groups":[],"roles":["User"]}}`)
	c.run(2, "plan", "-detailed-exitcode", "-refresh=false")
}

func TestGranularRoleThatStaysIsNamedAndHoldsNothingBack(t *testing.T) {
	c := newCLI(t)
	c.setUser("rkhan", epmsim.UserRole, adHoc)
	c.sim.RefuseRecords(adHoc, "rkhan", true)
	c.configure(offboarding("rkhan"))
	c.failingApply().says("may return", `rkhan, the role "Ad Hoc - Create": User rkhan cannot be changed now.`)
	c.wantRoles("rkhan", adHoc)
	c.wantRemoved("rkhan: groups: EU Analysts roles: User")
}

func TestAccessThroughIDCSIsWatched(t *testing.T) {
	c := newCLI(t)
	c.sim.SetGroup(epmsim.Group{Name: "Contractors", Type: "IDCS", Members: []string{"rkhan"}, Roles: []string{epmsim.Viewer}})
	c.configure(offboarding("rkhan", shortRead))
	c.apply()
	c.wantState("leavers", `external_groups={"rkhan":["Contractors"]}`, `remaining_access={}`)
	c.wantWatched("1 offboarded login keeps access through groups that EPM cannot edit", `rkhan: "Contractors"`)

	c.sim.SetQuirks(epmsim.Quirks{IDCSRoleShowsAsDirect: true})
	c.failingApply().says(`rkhan, the role "Viewer"`, `a likely cause: rkhan: "Contractors"`)
	c.configure(offboarding("pnovak"))
	c.strictly(0, "apply", "-auto-approve")
}

func TestRoleThroughAGroupThatIsNotListedIsExternal(t *testing.T) {
	c := newCLI(t)
	c.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(200,
		`{"status":0,"details":[{"userlogin":"amy","roles":[{"rolename":"User","grantedthroughgroup":"Finance->User"}]}]}`)})
	c.configure(offboarding("amy"))
	c.apply()
	c.wantState("leavers", `external_groups={"amy":["Finance"]}`)
}

func TestAddressInPlaceOfALoginIsWatchedButMereLikenessIsNot(t *testing.T) {
	c := newCLI(t)
	c.sim.SetUser(epmsim.User{Login: "rkhan", Email: "Rana.Khan@example.com", Roles: []string{"User"}})
	c.configure(offboarding("pnovakk ghost"))
	c.run(0, "plan", "-out=saved").says("EPM does not know 2 logins", `pnovakk: did you mean "pnovak"?`, "deactivated")
	c.run(0, "apply", "saved").says(`pnovakk: did you mean "pnovak"?`)
	c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")

	c.configure(offboarding("rana.khan@example.com"))
	c.apply()
	c.wantWatched("1 offboarded login seems to mean someone", `rana.khan@example.com: did you mean "rkhan"?`)
	c.wantWrites(0)
	c.configure(offboarding("rkhan"))
	c.strictly(0, "apply", "-auto-approve")
}

func TestMemberWithoutARoleIsAWarningUntilTheRoleComesBack(t *testing.T) {
	c := newCLI(t)
	c.takeRole("rkhan")
	c.configure(offboarding("rkhan"))
	c.apply()
	c.strictly(0, "plan", "-detailed-exitcode").says("stays in groups without a predefined role", `rkhan: "EU Analysts"`)
	c.wantWrites(0)
	c.giveRole("rkhan")
	c.apply()
	c.wantGroups("rkhan")
}

func TestReadThatShowsNothingNeverMeansThatTheLeaverHasNothing(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]epmsim.Fault{
		"report refused": {Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")},
		"empty report":   {Call: epmsim.RoleReport, Reply: epmsim.Respond(200, `{"status":0,"details":[]}`)},
		"no roles":       {Call: epmsim.RoleReport, Reply: epmsim.Respond(200, `{"status":0,"details":[{"userlogin":"rkhan"}]}`)},
		"list refused":   {Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":1}`)},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.configure(offboarding("pnovak"), `data "epm_users" "all" {}`)
			c.apply()
			c.sim.Inject(fault)
			c.failingPlan().says("Error: Could not read the leavers' access", "Error: Could not read EPM's users", "Access Control - View")
			c.configure(offboarding("pnovak"))
			c.run(0, "apply", "-refresh-only", "-auto-approve").says("State was not refreshed")
			c.wantRemoved("pnovak: groups: FP&A (EU) roles: User")
			c.configure()
			c.apply().says("1 destroyed")
		})
	}
}

func TestHiddenMembersStopAnOffboardingBeforeItTakesARole(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.configure(offboarding("rkhan"))
	c.changingPlan().says("Warning: Membership goes unchecked")
	c.failingApply().says("Error: The offboarding stopped", "EPM shows no members in any group")
	c.wantWrites(0)
	c.wantNoState("leavers")
}

func TestOffboardingMayEmptyEveryGroup(t *testing.T) {
	c := newCLI(t)
	c.deleteGroups()
	for _, name := range []string{"A", "B"} {
		c.sim.SetGroup(epmsim.Group{Name: name, Members: []string{"rkhan"}})
	}
	c.sim.SetQuirks(epmsim.Quirks{EmptyMembers: epmsim.EmptyMembersAbsent})
	c.configure(offboarding("rkhan"))
	c.apply()
	c.wantRemoved("rkhan: groups: A B roles: User")
}

func TestWhatALostReplyTookIsRecorded(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{NonMemberFails: true, UnheldRoleFails: true})
	for _, call := range []epmsim.Call{epmsim.RemoveV2, epmsim.Unassign} {
		c.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
	}
	c.configure(offboarding("rkhan"))
	c.apply()

	// Here the read after it is lost too, so only a later run can tell.
	c.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Reply: epmsim.WebPage, AfterActing: true, Before: func() { c.refuseLists(200, "garbled") }})
	c.configure(offboarding("rkhan pnovak"))
	c.failingApply().says(`pnovak: may have lost the group "FP&A (EU)"`)
	c.wantRoles("pnovak", "User")
	c.sim.ClearFaults()
	c.apply()
	c.wantRemoved("pnovak: groups: FP&A (EU) roles: User rkhan: groups: EU Analysts roles: User")
}

func TestRoleCallThatRefusesATokenFailsAlone(t *testing.T) {
	c := newCLI(t)
	c.useJWT(epmsim.OAuthClient{})
	c.sim.SetQuirks(epmsim.Quirks{RoleCallsNeedPassword: true})
	c.configure(offboarding("rkhan"), membership(planners, "pnovak"))
	c.failingApply().saysOnce("Error:").says("role calls may need a password", `rkhan, the role "User"`).lacks("Could not sign in")
	c.wantGroups("rkhan")
	c.wantGroups("pnovak", europe, planners)
}

func TestOffboardingCostsOneWriteForEachGroupAndRoleConcerned(t *testing.T) {
	c := newCLI(t)
	c.sim.SetJobTime(0)
	var leavers []string
	for i := range 200 {
		team := epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"stays"}}
		if i < 5 {
			team.Members = append(team.Members, "one")
		}
		c.sim.SetGroup(team)
	}
	for i := range 500 {
		leavers = append(leavers, fmt.Sprint("leaver", i))
		c.sim.AddMember(fmt.Sprint("Team ", i%50), leavers[i])
	}
	c.configure(offboarding("one"))
	c.apply()
	c.wantWrites(6)
	c.wantAtMostRequests(16)

	c.sim.ClearRequests()
	c.configure(offboarding("one " + strings.Join(leavers, " ")))
	c.apply().says(`leaver499: group "Team 49"; role "User"`)
	c.wantWrites(51)
	c.wantMembers("Team 0", "stays")
}

func TestUnknownLeaversArePlannedAndApplied(t *testing.T) {
	c := newCLI(t)
	c.configure(later("who", `"rkhan"`), later("roles", "true"),
		block("epm_user_offboarding", "leavers", `logins = ["pnovak", terraform_data.who.output]`, "unassign_roles = terraform_data.roles.output"))
	c.apply()
	c.wantRoles("rkhan")
	c.emptyPlan()
}
