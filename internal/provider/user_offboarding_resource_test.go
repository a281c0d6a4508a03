package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestLeaverLosesGroupsThenGranularThenPredefinedRoles(t *testing.T) {
	c := newCLI(t)
	c.SetUser("pnovak", epmsim.PowerUser, adHoc)
	c.Sim.AddMember(analysts, "pnovak")
	c.Configure(offboarding("PNovak rkhan"))
	c.ChangingPlan().SaysOnce("Warning").Says("2 logins will lose 3 group memberships and 3 roles",
		`PNovak: groups "EU Analysts", "FP&A (EU)"; roles "Ad Hoc - Create", "Power User"`, `rkhan: group "EU Analysts"; role "User"`)
	c.Apply()
	var order []string
	for _, job := range c.Sim.Jobs() {
		order = append(order, string(job.Call))
	}
	if got := strings.Join(order, " "); got != "remove-v2 remove-v2 unassign unassign unassign" || c.Sim.Jobs()[2].Target != adHoc {
		c.Errorf("writes = %v", c.Sim.Jobs())
	}
	c.WantGroups("pnovak")
	c.WantRoles("pnovak")
	c.WantMembers(analysts, "mlee")
	c.wantRemoved("PNovak: groups: EU Analysts FP&A (EU) roles: Ad Hoc - Create Power User rkhan: groups: EU Analysts roles: User")
	c.wantState("leavers", `remaining_access={}`, `external_groups={}`, `unassign_roles=true`)

	c.Sim.ClearRequests()
	c.Strictly(0, "plan", "-detailed-exitcode").Lacks("Warning")
	c.WantRequests(2)
}

func TestAccessThatComesBackIsTakenAgainAndTheRecordGrows(t *testing.T) {
	c := newCLI(t)
	c.Configure(offboarding("rkhan pnovak"))
	c.Apply()
	c.SetUser("rkhan", epmsim.Viewer)
	c.Sim.AddMember(planners, "rkhan")
	c.ChangingPlan().Says("updated in-place", "have access again", `rkhan: group "Finance Planners"; role "Viewer"`)
	c.Apply()
	c.WantRoles("rkhan")

	// Dropping and respelling write nothing, and destroy gives nothing back.
	c.Sim.ClearRequests()
	c.SetUser("pnovak", epmsim.Viewer)
	c.Configure(offboarding("RKhan"))
	c.Apply()
	c.wantRemoved("RKhan: groups: EU Analysts Finance Planners roles: User Viewer")
	c.EmptyPlan()
	c.Terraform(0, "destroy", "-auto-approve")
	c.WantWrites(0)
}

func TestRolesCanBeLeftAlone(t *testing.T) {
	c := newCLI(t)
	c.Configure(offboarding("rkhan", "unassign_roles = false"))
	c.Apply()
	c.WantGroups("rkhan")
	c.WantRoles("rkhan", "User")
	c.EmptyPlan()
	c.Configure(offboarding("rkhan"))
	c.Apply().Says("will lose 1 role")
	c.WantRoles("rkhan")
}

func TestStuckLeaverKeepsTheRoleWhileOthersGoAhead(t *testing.T) {
	c := newCLI(t)
	c.Sim.RefuseRecords(analysts, "rkhan", true)
	c.Configure(offboarding("rkhan pnovak"))
	c.FailingApply().SaysOnce("Error:").Says("1 login still has access", `rkhan, the group "EU Analysts": User rkhan cannot be changed now.`,
		`rkhan, the role "User": kept until`, `recorded in removed_access: pnovak: group "FP&A (EU)"; role "User"`, "Terraform skipped", "that nothing depends on")
	c.WantRoles("rkhan", "User")
	c.WantRoles("pnovak")
	c.Sim.RefuseRecords(analysts, "rkhan", false)
	c.Apply().Says("tainted")

	c.Sim.RefuseRecords("User", "john.doe@example.com", true)
	c.Configure(offboarding("rkhan john.doe@example.com"))
	c.FailingApply()
	c.wantRemoved("john.doe@example.com: groups: Finance Planners roles: rkhan: groups: EU Analysts roles: User")
	c.wantState("leavers", `remaining_access={"john.doe@example.com":{"groups":[],"roles":["User"]}}`)
	c.Terraform(2, "plan", "-detailed-exitcode", "-refresh=false")
}

func TestGranularRoleThatStaysIsNamedAndHoldsNothingBack(t *testing.T) {
	c := newCLI(t)
	c.SetUser("rkhan", epmsim.UserRole, adHoc)
	c.Sim.RefuseRecords(adHoc, "rkhan", true)
	c.Configure(offboarding("rkhan"))
	c.FailingApply().Says("may return", `rkhan, the role "Ad Hoc - Create": User rkhan cannot be changed now.`)
	c.WantRoles("rkhan", adHoc)
	c.wantRemoved("rkhan: groups: EU Analysts roles: User")
}

func TestAccessThroughIDCSFailsOrWarnsIfRolesMayStay(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Contractors", Type: "IDCS", Members: []string{"rkhan"}, Roles: []string{epmsim.Viewer}})
	c.Configure(offboarding("rkhan", shortRead))
	c.FailingApply()
	c.wantState("leavers", `external_groups={"rkhan":["Contractors"]}`, `remaining_access={}`)
	c.Configure(offboarding("rkhan", "unassign_roles = false"))
	c.Apply()
	c.wantWatched("1 offboarded login keeps access through groups that EPM cannot edit", `rkhan: "Contractors"`)

	c.Configure(offboarding("rkhan", shortRead))
	c.Sim.SetQuirks(epmsim.Quirks{IDCSRoleShowsAsDirect: true})
	c.FailingApply().Says(`rkhan, the role "Viewer"`, `a likely cause: rkhan: "Contractors"`)
	c.Configure(offboarding("pnovak"))
	c.Strictly(0, "apply", "-auto-approve")
}

func TestRoleThroughAGroupThatIsNotListedIsExternal(t *testing.T) {
	c := newCLI(t)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(200,
		`{"status":0,"details":[{"userlogin":"amy","roles":[{"rolename":"User","grantedthroughgroup":"Finance->User"}]}]}`)})
	c.Configure(offboarding("amy"))
	c.FailingApply()
	c.wantState("leavers", `external_groups={"amy":["Finance"]}`)
}

func TestAddressInPlaceOfALoginFailsButAStrangerDoesNot(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetUser(epmsim.User{Login: "rkhan", Email: "Rana.Khan@example.com", Roles: []string{"User"}})
	c.Configure(offboarding("ghost"))
	c.Terraform(0, "plan", "-out=saved").Says("EPM does not know 1 login", "deactivated")
	c.Terraform(0, "apply", "saved")
	c.Strictly(0, "plan", "-detailed-exitcode").Lacks("Warning")

	c.Configure(offboarding("rana.khan@example.com"))
	c.FailingApply().Says("1 login seems to mean someone", `rana.khan@example.com: did you mean "rkhan"?`)
	c.WantWrites(0)
	c.Configure(offboarding("rkhan"))
	c.Strictly(0, "apply", "-auto-approve")
}

func TestMemberWithoutARoleIsAWarningUntilTheRoleComesBack(t *testing.T) {
	c := newCLI(t)
	c.takeRole("rkhan")
	c.Configure(offboarding("rkhan"))
	c.Apply()
	c.Strictly(0, "plan", "-detailed-exitcode").Says("stays in groups without a predefined role", `rkhan: "EU Analysts"`)
	c.WantWrites(0)
	c.giveRole("rkhan")
	c.Apply()
	c.WantGroups("rkhan")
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
			c.Configure(offboarding("pnovak"), `data "epm_users" "all" {}`)
			c.Apply()
			c.Sim.Inject(fault)
			c.FailingPlan().Says("Error: Could not read the leavers' access", "Error: Could not read EPM's users", "Access Control - View")
			c.Configure(offboarding("pnovak"))
			c.Terraform(0, "apply", "-refresh-only", "-auto-approve").Says("State was not refreshed")
			c.wantRemoved("pnovak: groups: FP&A (EU) roles: User")
			c.Configure()
			c.Apply().Says("1 destroyed")
		})
	}
}

func TestHiddenMembersStopAnOffboardingBeforeItTakesARole(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{HideMembers: true})
	c.Configure(offboarding("rkhan"))
	c.ChangingPlan().Says("Warning: Membership goes unchecked")
	c.FailingApply().Says("Error: The offboarding stopped", "EPM shows no members in any group")
	c.WantWrites(0)
	c.wantNoState("leavers")
}

func TestOffboardingMayEmptyEveryGroup(t *testing.T) {
	c := newCLI(t)
	c.deleteGroups()
	for _, name := range []string{"A", "B"} {
		c.Sim.SetGroup(epmsim.Group{Name: name, Members: []string{"rkhan"}})
	}
	c.Sim.SetQuirks(epmsim.Quirks{EmptyMembers: epmsim.EmptyMembersAbsent})
	c.Configure(offboarding("rkhan"))
	c.Apply()
	c.wantRemoved("rkhan: groups: A B roles: User")
}

func TestWhatALostReplyTookIsRecorded(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{NonMemberFails: true, UnheldRoleFails: true})
	for _, call := range []epmsim.Call{epmsim.RemoveV2, epmsim.Unassign} {
		c.Sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
	}
	c.Configure(offboarding("rkhan"))
	c.Apply()

	// Here the read after it is lost too, so only a later run can tell.
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Reply: epmsim.WebPage, AfterActing: true, Before: func() { c.refuseLists(200, "garbled") }})
	c.Configure(offboarding("rkhan pnovak"))
	c.FailingApply().Says(`pnovak: may have lost the group "FP&A (EU)"`)
	c.WantRoles("pnovak", "User")
	c.Sim.ClearFaults()
	c.Apply()
	// Without EPM's word, rkhan may have left the role report by being deactivated.
	c.WantRoles("rkhan")
	c.wantRemoved("pnovak: groups: FP&A (EU) roles: User rkhan: groups: EU Analysts roles:")
}

func TestRoleCallThatRefusesATokenFailsAlone(t *testing.T) {
	c := newCLI(t)
	c.useJWT(epmsim.OAuthClient{})
	c.Sim.SetQuirks(epmsim.Quirks{RoleCallsNeedPassword: true})
	c.Configure(offboarding("rkhan"), membership(planners, "pnovak"))
	c.FailingApply().SaysOnce("Error:").Says("role calls may need a password", `rkhan, the role "User"`).Lacks("Could not sign in")
	c.WantGroups("rkhan")
	c.WantGroups("pnovak", europe, planners)
}

func TestOffboardingCostsOneWriteForEachGroupAndRoleConcerned(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetJobTime(0)
	var leavers []string
	for i := range 200 {
		team := epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"stays"}}
		if i < 5 {
			team.Members = append(team.Members, "one")
		}
		c.Sim.SetGroup(team)
	}
	for i := range 500 {
		leavers = append(leavers, fmt.Sprint("leaver", i))
		c.Sim.AddMember(fmt.Sprint("Team ", i%50), leavers[i])
	}
	c.Configure(offboarding("one"))
	c.Apply()
	c.WantWrites(6)
	c.wantAtMostRequests(16)

	c.Sim.ClearRequests()
	c.Configure(limit(500), offboarding("one "+strings.Join(leavers, " ")))
	c.Apply().Says(`leaver499: group "Team 49"; role "User"`)
	c.WantWrites(51)
	c.WantMembers("Team 0", "stays")
}

func TestUnknownLeaversArePlannedAndApplied(t *testing.T) {
	c := newCLI(t)
	c.Configure(later("who", `"rkhan"`), later("roles", "true"),
		block("epm_user_offboarding", "leavers", `logins = ["pnovak", terraform_data.who.output]`, "unassign_roles = terraform_data.roles.output"))
	c.Apply()
	c.WantRoles("rkhan")
	c.EmptyPlan()
}
