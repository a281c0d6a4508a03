package provider_test

import (
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

// No test in this file sets an option, unless an error has told it to.

func TestMistypedLeaverFailsEveryApplyUntilItIsCorrected(t *testing.T) {
	t.Parallel()
	for name, resource := range map[string]string{"leavers": offboarding("pnovakk rkhan"), "everyone": accessOf("pnovakk; rkhan")} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.SetUser("pnovak", admin)
			c.Configure(resource)
			c.FailingApply().Says("The apply will fail", `pnovakk: did you mean "pnovak"?`, "terraform untaint")
			c.WantRoles("rkhan")
			c.FailingApply()
			c.Terraform(0, "untaint", strings.ReplaceAll(strings.Join(strings.Fields(resource)[1:3], "."), `"`, ""))
			c.Strictly(1, "plan")
			c.FailingApply().Says("The apply still fails")
			c.wantState(name, `unresolved=["EPM does not know pnovakk, which looks like \"pnovak\""]`)
			c.Edit("main.tf", "pnovakk", "pnovak")
			c.Apply()
			c.WantRoles("pnovak")
			c.EmptyPlan()
		})
	}
}

func TestLookAlikeOfAnOffboardingCanBeAllowed(t *testing.T) {
	c := newCLI(t)
	c.Configure(offboarding("rkhan"))
	c.Apply()
	c.Configure(offboarding("rkhan pnovakk"))
	c.FailingApply().Says("add it to allow_unknown_logins")
	c.Configure(offboarding("rkhan pnovakk", `allow_unknown_logins = ["pnovakk"]`))
	c.Apply()
	c.EmptyPlan()
	c.Configure(offboarding("rkhan pnovakk"))
	c.FailingApply()
	c.WantRoles("pnovak", "User")
}

func TestOffboardedAdministratorInAnIDCSGroupFailsUntilThatEnds(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Ops", Type: "IDCS", Members: []string{"pnovak"}, Roles: []string{admin}})
	c.Configure(offboarding("pnovak"))
	c.FailingApply().Says("Error: 1 leaver keeps access through an IDCS group", `pnovak: through "Ops"`)
	c.WantGroups("pnovak")
	c.Sim.RemoveMember("Ops", "pnovak")
	c.Apply()
	c.wantState("leavers", "unresolved=[]")
	c.EmptyPlan()
}

func TestDemotionFailsWhileAnIDCSGroupGivesTheHigherRole(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetGroup(epmsim.Group{Name: "Leads", Type: "IDCS", Members: []string{"bob"}, Roles: []string{"Power User"}})
	c.Configure(accessOf("bob,Power User"))
	c.Apply()
	c.Configure(accessOf("bob,Viewer"))
	const wayOut = `unmanaged_groups = ["Leads"]`
	c.FailingApply().Says("The apply will fail", `bob: "Power User" through "Leads"`, wayOut).Lacks("add it to the entry")
	c.WantRoles("bob", "Viewer")
	c.Sim.ClearRequests()
	c.FailingApply().Says("The apply still fails")
	c.Configure(accessOf("bob,Viewer", wayOut))
	c.Apply()
	c.EmptyPlan()
	c.WantWrites(0)
}

func TestDroppedLastAdministratorStaysInStateUntilThereIsAnother(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetUser(epmsim.User{Login: self, Password: epmsim.SamplePassword, DomainAdministrator: true, Roles: []string{"Viewer", epmsim.AccessControlManage}})
	c.SetUser("asmith", admin)
	c.Configure(assignment(admin, "asmith"))
	c.Apply()
	c.Configure(assignment(admin, ""))
	c.FailingApply().Says("The apply will fail", "lock the last Service Administrator out")
	c.FailingApply().Says("The apply still fails")
	c.SetUser("mlee", admin)
	c.Apply()
	c.WantHolders(admin, "mlee")
}

func TestDroppedMemberIsRemovedAlthoughTheListLeavesThemOut(t *testing.T) {
	c := newCLI(t)
	c.Configure(membership(analysts, "jdoe pnovak"))
	c.Apply()
	c.Sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Omit: "pnovak"})
	c.Configure(membership(analysts, "jdoe"))
	c.Apply()
	c.WantMembers(analysts, "jdoe", "mlee", "rkhan")
	c.EmptyPlan()
}

func TestWhatAFailedCreateGaveIsTakenFromWhoeverIsDropped(t *testing.T) {
	t.Parallel()
	for name, resource := range map[string][2]string{
		"access":     {accessOf("nbaker," + admin + "; kim," + admin + "; ghost,User"), accessOf("kim," + admin)},
		"assignment": {assignment(admin, "nbaker kim ghost"), assignment(admin, "kim")},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			c.SetUser("kim")
			c.Configure(resource[0])
			c.FailingApply().Says("terraform untaint")
			c.FailingApply()
			c.WantHolders(admin, "kim", "nbaker", self)

			c.Sim.ClearRequests()
			c.Configure(resource[1])
			c.Terraform(0, "plan", "-out=plan").Says("tainted")
			c.Terraform(0, "apply", "plan")
			c.WantHolders(admin, "kim", self)
			c.WantWrites(1) // Nothing is taken from kim, even for a moment.
			c.EmptyPlan()
		})
	}
}

func TestRetryRemembersSomeoneWhoWasDeactivatedAfterTheFailedCreate(t *testing.T) {
	c := newCLI(t)
	c.Configure(assignment(admin, "nbaker ghost"))
	c.FailingApply()
	c.Sim.SetDeactivated("nbaker", true)
	c.Configure(assignment(admin, ""))
	c.Apply()
	c.Sim.SetDeactivated("nbaker", false)
	c.Apply()
	c.WantHolders(admin, self)
}

func TestRetryUnderCreateBeforeDestroyTakesOnlyFromTheDropped(t *testing.T) {
	c := newCLI(t)
	const createFirst = "lifecycle { create_before_destroy = true }"
	c.Configure(membership(analysts, "jdoe pnovak ghost", createFirst))
	c.FailingApply()
	c.Sim.ClearRequests()
	c.Configure(membership(analysts, "jdoe", createFirst))
	c.Apply()
	c.WantMembers(analysts, "jdoe", "mlee", "rkhan")
	c.WantWrites(1)
}

func TestRetryOfAnOffboardingKeepsWhatTheFirstAttemptTook(t *testing.T) {
	c := newCLI(t)
	c.SetUser("rkhans", "User")
	c.Sim.RefuseRecords(europe, "pnovak", true)
	c.Configure(offboarding("rkhan pnovak"))
	c.FailingApply()
	c.Sim.RefuseRecords(europe, "pnovak", false)
	c.Apply().Says("tainted").Lacks("will fail")
	if removed := string(c.attributes("leavers")["removed_access"]); !strings.Contains(removed, `"rkhan":{"groups":["EU Analysts"]`) {
		t.Errorf("removed_access = %s", removed)
	}
}

func TestEmptiedExclusiveListAndLargeDestroyStopAtTheDefaultLimit(t *testing.T) {
	c := newCLI(t)
	c.addCrowd(60)
	c.Configure(exclusive(assignment("User", "")))
	c.FailingApply().Says("would lose access, and the limit is 20", "set removal_limit to").Lacks("moved")
	c.WantWrites(0)

	c.Configure(membership(crowd, numbered(0, 60)))
	c.Apply()
	c.Terraform(1, "destroy", "-auto-approve").Says("moved block", "EPM_REMOVAL_LIMIT=60")
	c.WantWrites(0)
	c.Env = append(c.Env, "EPM_REMOVAL_LIMIT=60")
	c.Terraform(0, "destroy", "-auto-approve")
	c.WantMembers(crowd)
}

func TestGroupWithNoDescriptionLeavesEPMsAlone(t *testing.T) {
	c := newCLI(t)
	wantDescription := func(name, want string) {
		t.Helper()
		if got := c.Sim.Groups()[name].Description; got != want {
			t.Errorf("the description is %q, want %q", got, want)
		}
	}
	c.Configure(group(planners))
	c.Terraform(0, "import", "epm_group.team", planners)
	c.EmptyPlan()
	c.Configure(group("Budget"))
	c.Apply()
	wantDescription("Budget", "Enter the budget")
	c.Configure(group("Budget", `description = ""`))
	c.Apply()
	wantDescription("Budget", "")
}

func TestApplyChecksLeaversAlthoughTheProviderBlockIsUnknownAtPlan(t *testing.T) {
	c := newCLI(t)
	c.Configure(`provider "epm" { max_concurrent_jobs = timestamp() == "" ? 1 : 2 }`, offboarding("rkhan"), accessOf("pnovak"))
	c.Apply()
	c.SetUser("rkhan", "User")
	c.SetUser("pnovak", "User")
	c.Apply()
	c.WantRoles("rkhan")
	c.WantRoles("pnovak")
}
