package provider_test

import (
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func TestMistypedGroupKeepsTheOldGroupButNotAnAdministrator(t *testing.T) {
	c := newCLI(t)
	c.setUser("rkhan", admin, "User", adHoc)
	c.configure(accessOf("rkhan,User,Finance Planers"))
	c.failingApply().says("keep some old access", "give them a leaver's row")
	c.wantRoles("rkhan", adHoc, "User")
	c.wantGroups("rkhan", analysts)
}

func TestLeaverWhoIsStuckInAGroupKeepsOnlyTheWeakestRole(t *testing.T) {
	c := newCLI(t)
	c.setUser("rkhan", admin, "Viewer")
	c.sim.RefuseRecords(analysts, "rkhan", true)
	c.configure(accessOf("rkhan"))
	c.failingApply()
	c.wantRoles("rkhan", "Viewer")
}

func TestGranularRoleThatTheReportHidesHoldsNothingBack(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{HideContainedRoles: true, HeldRoleFails: true})
	c.setUser("rkhan", admin, adHoc)
	c.configure(accessOf("rkhan,Service Administrator; rkhan,Ad Hoc - Create", shortRead))
	c.failingApply().says("The role report hides a granular role", "drop the row")
	c.wantGroups("rkhan")

	c.configure(accessOf("rkhan,User; rkhan,Ad Hoc - Create", shortRead))
	c.apply()
	c.wantRoles("rkhan", adHoc, "User")
}

func TestUnknownLoginHoldsBackOnlyWhoMayBeTheSamePerson(t *testing.T) {
	c := newCLI(t)
	c.sim.AddMember(planners, "amy@old.example")
	c.configure(accessOf(twoPeople + "; amy@old.example,User,Finance Planners"))
	c.apply()
	const unknown = "ghost,User,EU Analysts; amy@new.example,Viewer"
	c.configure(accessOf(unknown))
	c.failingApply().says(`rkhan: may be the same person as "ghost"`, `amy@old.example: looks like "amy@new.example"`, "leaver's row")
	c.wantNothing("pnovak")
	c.wantGroups("rkhan", analysts)
	c.wantGroups("amy@old.example", planners)

	c.configure(accessOf(unknown + "; rkhan; amy@old.example"))
	c.failingApply().lacks("held back")
	c.wantNothing("rkhan")
	c.wantNothing("amy@old.example")
}

func TestDeactivatedColleagueDoesNotHoldALeaverBack(t *testing.T) {
	c := newCLI(t)
	c.sim.AddMember(analysts, "amy")
	c.configure(accessOf("amy,User,EU Analysts; rkhan,User,EU Analysts", shortRead))
	c.apply()
	c.sim.SetDeactivated("amy", true)
	c.sim.RefuseRecords("User", "amy", true)
	c.configure(accessOf("amy,User,EU Analysts", shortRead))
	c.failingApply()
	c.wantNothing("rkhan")
}

func TestRoleOfAnUnmanagedIDCSGroupThatShowsAsDirect(t *testing.T) {
	c := newCLI(t)
	c.sim.SetQuirks(epmsim.Quirks{IDCSRoleShowsAsDirect: true, UnheldRoleFails: true})
	c.sim.SetGroup(epmsim.Group{Name: "Contractors", Type: "IDCS", Members: []string{"nbaker"}, Roles: []string{"Viewer"}})
	c.configure(accessOf("nbaker,User", `unmanaged_groups = ["Contractors"]`))
	c.failingApply().says("List the person with that role in users, or list them in unmanaged_users")
	c.configure(accessOf("nbaker,User; nbaker,Viewer", `unmanaged_groups = ["Contractors"]`))
	c.apply()
}
