package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestMistypedGroupKeepsTheOldGroupButNotAnAdministrator(t *testing.T) {
	c := newCLI(t)
	c.SetUser("rkhan", admin, "User", adHoc)
	c.Configure(accessOf("rkhan,User,Finance Planers"))
	c.FailingApply().Says("keep some old access", "give them a leaver's row")
	c.WantRoles("rkhan", adHoc, "User")
	c.WantGroups("rkhan", analysts)
}

func TestLeaverWhoIsStuckInAGroupKeepsOnlyTheWeakestRole(t *testing.T) {
	c := newCLI(t)
	c.SetUser("rkhan", admin, "Viewer")
	c.Sim.RefuseRecords(analysts, "rkhan", true)
	c.Configure(accessOf("rkhan"))
	c.FailingApply()
	c.WantRoles("rkhan", "Viewer")
}

func TestGranularRoleThatTheReportHidesHoldsNothingBack(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{HideContainedRoles: true, HeldRoleFails: true})
	c.SetUser("rkhan", admin, adHoc)
	c.Configure(accessOf("rkhan,Service Administrator; rkhan,Ad Hoc - Create", shortRead))
	c.FailingApply().Says("The role report hides a granular role", "drop the row")
	c.WantGroups("rkhan")

	c.Configure(accessOf("rkhan,User; rkhan,Ad Hoc - Create", shortRead))
	c.Apply()
	c.WantRoles("rkhan", adHoc, "User")
}

func TestUnknownLoginHoldsBackOnlyWhoMayBeTheSamePerson(t *testing.T) {
	c := newCLI(t)
	c.Sim.AddMember(planners, "amy@old.example")
	c.Configure(accessOf(twoPeople + "; amy@old.example,User,Finance Planners"))
	c.Apply()
	const unknown = "ghost,User,EU Analysts; amy@new.example,Viewer"
	c.Configure(accessOf(unknown))
	c.FailingApply().Says(`rkhan: may be the same person as "ghost"`, `amy@old.example: looks like "amy@new.example"`, "leaver's row")
	c.wantNothing("pnovak")
	c.WantGroups("rkhan", analysts)
	c.WantGroups("amy@old.example", planners)

	c.Configure(accessOf(unknown + "; rkhan; amy@old.example"))
	c.FailingApply().Lacks("held back")
	c.wantNothing("rkhan")
	c.wantNothing("amy@old.example")
}

func TestDeactivatedColleagueDoesNotHoldALeaverBack(t *testing.T) {
	c := newCLI(t)
	c.Sim.AddMember(analysts, "amy")
	c.Configure(accessOf("amy,User,EU Analysts; rkhan,User,EU Analysts", shortRead))
	c.Apply()
	c.Sim.SetDeactivated("amy", true)
	c.Sim.RefuseRecords("User", "amy", true)
	c.Configure(accessOf("amy,User,EU Analysts", shortRead))
	c.FailingApply()
	c.wantNothing("rkhan")
}

func TestRoleOfAnUnmanagedIDCSGroupThatShowsAsDirect(t *testing.T) {
	c := newCLI(t)
	c.Sim.SetQuirks(epmsim.Quirks{IDCSRoleShowsAsDirect: true, UnheldRoleFails: true})
	c.Sim.SetGroup(epmsim.Group{Name: "Contractors", Type: "IDCS", Members: []string{"nbaker"}, Roles: []string{"Viewer"}})
	c.Configure(accessOf("nbaker,User", `unmanaged_groups = ["Contractors"]`))
	c.FailingApply().Says("in the identity domain, or list them in unmanaged_users")
	c.Sim.RemoveMember("Contractors", "nbaker")
	c.Apply()
}
