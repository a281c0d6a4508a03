package reconcile_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
)

// giveAdministratorThroughGroups leaves ann and bob as the only administrators, in A and in B.
func (w *world) giveAdministratorThroughGroups() {
	w.sim.SetUser(epmsim.User{Login: self, Password: epmsim.SamplePassword, DomainAdministrator: true,
		Roles: []string{epmsim.Viewer, epmsim.AccessControlManage}})
	w.sim.SetGroup(epmsim.Group{Name: "A", Members: []string{"ann"}, Roles: []string{admin}})
	w.sim.SetGroup(epmsim.Group{Name: "B", Members: []string{"bob"}, Roles: []string{admin}})
}

func TestNoTwoResourcesTakeTheLastAdministratorsThroughGroups(t *testing.T) {
	ways := map[string]func(group, login string) resource{
		"exclusive": func(group, _ string) resource {
			return &assignmentResource{config: &access.Assignment{Target: access.Group(group), Exclusive: true, Logins: []string{}}}
		},
		"plain": func(group, login string) resource {
			return &assignmentResource{
				state:  &access.Assignment{Target: access.Group(group), Logins: []string{login}},
				config: &access.Assignment{Target: access.Group(group), Logins: []string{}},
			}
		},
		"removal": func(group, login string) resource {
			return &removalResource{group: group, logins: []string{login}, failOn: access.FailOnNever}
		},
		"deletion": func(group, _ string) resource { return &groupResource{state: &access.GroupSpec{Name: group}} },
		"offboarding": func(_, login string) resource {
			return &offboardingResource{config: access.Offboarding{Logins: []string{login}}}
		},
	}
	for first, takeA := range ways {
		for second, takeB := range ways {
			t.Run(first+"/"+second, func(t *testing.T) {
				inWorld(t, epm.V2, func(t *testing.T, w *world) {
					w.giveAdministratorThroughGroups()
					resources := []resource{takeA("A", "ann"), takeB("B", "bob")}
					if _, m := w.plan(t.Context(), resources...); !m.HasError() && second != "plain" {
						t.Errorf("the plan passes: %v", m)
					}
					w.applyPlanned(t.Context(), resources...) // As with a plan that was saved earlier.
					if !w.sim.Holds("ann", admin) && !w.sim.Holds("bob", admin) {
						t.Error("no administrator is left")
					}
				})
			})
		}
	}
}

func TestRemovalKeepsTheLastAdministratorAndRemovesTheOthers(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.giveAdministratorThroughGroups()
		w.sim.DeleteGroup("B")
		w.sim.AddMember("A", "bob")
		leavers := &removalResource{group: "A", logins: []string{"ann", "bob"}, failOn: access.FailOnNever}
		env := w.start()
		leavers.plan(t.Context(), env)
		if m := leavers.apply(t.Context(), env); !m.HasError() {
			t.Errorf("the apply passes: %v", m)
		}
		wantEqual(t, "members", w.sim.Members("A"), "ann", "bob")

		w.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
		if m := w.apply(t.Context(), leavers); m.HasError() {
			t.Errorf("without the report, the removal stops: %v", m)
		}
		wantEqual(t, "members", w.sim.Members("A"))
	})
}

// droppers each list bob with a role, and return what drops him.
func droppers(role string) map[string]func() (r resource, drop func()) {
	return map[string]func() (resource, func()){
		"epm_access": func() (resource, func()) {
			r := &rosterResource{config: access.Roster{Users: map[string]access.Access{"bob": {Roles: []string{role}}}}}
			return r, func() {
				r.config = access.Roster{Users: map[string]access.Access{}, Unmanaged: access.Unmanaged{Groups: ident.NewSet([]string{contractors})}}
			}
		},
		"plain assignment": func() (resource, func()) {
			r := &assignmentResource{config: &access.Assignment{Target: access.Role(role), Logins: []string{"bob"}}}
			return r, func() { r.config = &access.Assignment{Target: access.Role(role), Logins: []string{}} }
		},
	}
}

func (w *world) deactivateBetweenTwoAttempts(login, role string) {
	w.sim.Inject(epmsim.Fault{Call: epmsim.Unassign, Times: 1, Reply: epmsim.Respond(503, ""), Before: func() {
		w.sim.SetDeactivated(login, true)
		w.sim.RefuseRecords(role, login, true)
	}})
}

// wantRememberedUntil lets some green, empty runs pass, and then checks that bob loses the role once it shows.
func (w *world) wantRememberedUntil(t *testing.T, r resource, uncover func()) {
	t.Helper()
	for range 3 {
		time.Sleep(2 * time.Hour)
		if changes, m := w.plan(t.Context(), r); changes || m.HasError() {
			t.Errorf("the plan is not empty: %v", m)
		}
		w.applyPlanned(t.Context(), r)
	}
	uncover()
	if m := w.apply(t.Context(), r); m.HasError() {
		t.Error(m)
	}
	wantEqual(t, "roles of bob", w.sim.Roles("bob"))
}

func TestRoleOfSomeoneDeactivatedBetweenTwoAttemptsIsUnconfirmedAndRemembered(t *testing.T) {
	for name, list := range droppers(admin) {
		t.Run(name, func(t *testing.T) {
			inWorld(t, epm.V2, func(t *testing.T, w *world) {
				w.sim.SetUser(epmsim.User{Login: "bob", Roles: []string{admin}})
				r, drop := list()
				w.apply(t.Context(), r)
				drop()
				w.deactivateBetweenTwoAttempts("bob", admin)
				w.apply(t.Context(), r)
				if lines, _ := w.auditor.linesFrom(0); lines[len(lines)-1].Result != "unconfirmed" {
					t.Errorf("the log has %+v", lines)
				}
				w.wantRememberedUntil(t, r, func() {
					w.sim.SetDeactivated("bob", false)
					w.sim.RefuseRecords(admin, "bob", false)
				})
			})
		})
	}
}

func TestOffboardingRecordsNoRoleOfSomeoneDeactivatedBetweenTwoAttempts(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetUser(epmsim.User{Login: "bob", Roles: []string{admin}})
		w.deactivateBetweenTwoAttempts("bob", admin)
		leavers := &offboardingResource{config: access.Offboarding{Logins: []string{"bob"}, UnassignRoles: true}}
		w.apply(t.Context(), leavers)
		w.plan(t.Context(), leavers)
		wantEqual(t, "removed roles", leavers.state.Removed["bob"].Access.Roles)
	})
}

func TestDirectRoleThatAGroupHidesIsRememberedUntilItShows(t *testing.T) {
	for name, list := range droppers(epmsim.Viewer) {
		t.Run(name, func(t *testing.T) {
			inWorld(t, epm.V2, func(t *testing.T, w *world) {
				w.sim.SetQuirks(epmsim.Quirks{BothWays: epmsim.BothWaysShowsGroup})
				w.sim.SetUser(epmsim.User{Login: "bob"})
				r, drop := list()
				w.apply(t.Context(), r)
				w.sim.SetGroup(epmsim.Group{Name: contractors, Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.Viewer}})
				drop()
				w.apply(t.Context(), r)
				w.wantRememberedUntil(t, r, func() { w.sim.RemoveMember(contractors, "bob") })
			})
		})
	}
}

func TestHiddenRoleIsForgottenOnceAReadShowsItGone(t *testing.T) {
	for name, list := range droppers(epmsim.Viewer) {
		t.Run(name, func(t *testing.T) {
			inWorld(t, epm.V2, func(t *testing.T, w *world) {
				w.sim.SetUser(epmsim.User{Login: "bob"})
				w.sim.SetGroup(epmsim.Group{Name: contractors, Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.Viewer}})
				r, drop := list()
				w.apply(t.Context(), r)
				drop()
				w.apply(t.Context(), r)
				w.sim.RemoveMember(contractors, "bob")
				for _, role := range []string{epmsim.UserRole, epmsim.Viewer} {
					w.sim.SetUser(epmsim.User{Login: "bob", Roles: []string{role}})
					w.apply(t.Context(), r)
					wantEqual(t, "roles that were given by hand", w.sim.Roles("bob"), role)
				}
			})
		})
	}
}

func TestLeaversLastRoleWaitsForALaggingReport(t *testing.T) {
	leavers := map[string]func() resource{
		"epm_access": func() resource {
			return &rosterResource{config: access.Roster{Users: map[string]access.Access{"bob": {}}}}
		},
		"offboarding": func() resource {
			return &offboardingResource{config: access.Offboarding{Logins: []string{"bob"}, UnassignRoles: true}}
		},
	}
	for name, leaver := range leavers {
		for _, lag := range []time.Duration{3 * time.Second, 20 * time.Second} {
			t.Run(fmt.Sprint(name, "/", lag), func(t *testing.T) {
				inWorld(t, epm.V2, func(t *testing.T, w *world) {
					w.sim.SetUser(epmsim.User{Login: "bob", Roles: []string{epmsim.UserRole, adHoc}})
					w.sim.SetGroup(epmsim.Group{Name: explorers, Members: []string{"bob", "jdoe"}, Roles: []string{adHoc}})
					w.sim.SetQuirks(epmsim.Quirks{BothWays: epmsim.BothWaysShowsGroup, ReportLag: lag})
					m := w.apply(t.Context(), leaver())
					catchesUp := lag < 10*time.Second
					if m.HasError() == catchesUp {
						t.Errorf("the apply says: %v", m)
					}
					if roles := w.sim.Roles("bob"); slices.Contains(roles, epmsim.UserRole) || catchesUp && len(roles) > 0 {
						t.Errorf("bob has %q", roles)
					}
				})
			})
		}
	}
}

func TestHolderOfANestedRoleComesFromTheReport(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetGroup(epmsim.Group{Name: epmsim.PowerUser, Type: "PREDEFINED"})
		w.sim.SetGroup(epmsim.Group{Name: contractors, Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.PowerUser}})
		w.sim.SetGroup(epmsim.Group{Name: "Fin", Members: []string{"jdoe"}, Groups: []string{epmsim.PowerUser}})
		leavers := &removalResource{group: "Fin", logins: []string{"bob"}}
		w.apply(t.Context(), leavers)
		if _, m := w.plan(t.Context(), leavers); !m.Strict().HasError() {
			t.Errorf("strict passes: %v", m)
		}
		wantEqual(t, "inherited", leavers.state.Membership.Inherited["bob"], epmsim.PowerUser)

		w.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
		if _, m := w.plan(t.Context(), leavers); !m.Strict().HasError() || leavers.state.Membership.Inherited != nil {
			t.Errorf("strict passes without the report: %v", m)
		}
	})
}

func TestHiddenMemberIsNeverLoggedAsUnchanged(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true, OmitFailedItems: true})
		w.sim.SetUser(epmsim.User{Login: "jdoe"})
		w.apply(t.Context(), &removalResource{group: planners, logins: []string{"jdoe", "mlee"}})
		w.wantResults(t, "jdoe", "sending", "unconfirmed")
	})
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
		w.sim.SetUser(epmsim.User{Login: "jdoe"})
		w.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Before: func() { w.sim.SetUser(epmsim.User{Login: "jdoe", Roles: []string{epmsim.Viewer}}) }})
		w.apply(t.Context(), &removalResource{group: planners, logins: []string{"jdoe", "rkhan"}})
		w.wantResults(t, "jdoe", "sending", "unconfirmed")
		w.wantResults(t, "rkhan", "sending", "unchanged")
	})
}

func TestDroppedMemberWhomOneListLeavesOutIsRemembered(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetUser(epmsim.User{Login: "bob"})
		w.sim.SetGroup(epmsim.Group{Name: contractors, Type: "IDCS", Members: []string{"bob"}, Roles: []string{epmsim.Viewer}})
		roster := &rosterResource{config: access.Roster{Users: map[string]access.Access{"bob": {Groups: []string{planners}}}}}
		w.apply(t.Context(), roster)
		roster.config = access.Roster{Users: map[string]access.Access{}}
		w.plan(t.Context(), roster)
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Omit: planners})
		w.applyPlanned(t.Context(), roster)
		w.apply(t.Context(), roster)
		wantEqual(t, "members", w.sim.Members(planners), "asmith", "jdoe", "john.doe@example.com", "mlee")
	})
}

func TestDroppedLoginThatIsDeactivatedIsRememberedByEveryResource(t *testing.T) {
	for name, list := range droppers(epmsim.PowerUser) {
		t.Run(name, func(t *testing.T) {
			inWorld(t, epm.V2, func(t *testing.T, w *world) {
				w.sim.SetUser(epmsim.User{Login: "bob"})
				r, drop := list()
				w.apply(t.Context(), r)
				w.sim.SetDeactivated("bob", true)
				drop()
				w.apply(t.Context(), r)
				w.wantRememberedUntil(t, r, func() { w.sim.SetDeactivated("bob", false) })
			})
		})
	}
}

func TestLaggingReportProvesNoRemovalOfSomeoneWhoseRoleTheRunHasEnded(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetUser(epmsim.User{Login: "bob"})
		w.sim.SetGroup(epmsim.Group{Name: "Gives a role", Members: []string{"bob", "jdoe"}, Roles: []string{epmsim.Viewer}})
		w.sim.AddMember(planners, "bob")
		w.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true, ReportLag: 3 * time.Second})
		w.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 2, Reply: epmsim.Respond(503, "")})
		w.sim.RefuseRecords(planners, "bob", true)
		leavers := &offboardingResource{config: access.Offboarding{Logins: []string{"bob"}}}
		w.apply(t.Context(), leavers)

		lines, _ := w.auditor.linesFrom(0)
		isDone := func(line auditLine) bool { return line.Group == planners && line.Result == "done" }
		if !slices.Contains(w.sim.Members(planners), "bob") || slices.ContainsFunc(lines, isDone) {
			t.Errorf("the members are %q, and the log has %+v", w.sim.Members(planners), lines)
		}
	})
}
