package reconcile_test

import (
	"slices"
	"strings"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
)

const (
	self        = epmsim.SampleUsername
	admin       = epmsim.ServiceAdministrator
	contractors = "Contractors" // An IDCS group that gives Viewer.
	explorers   = "Explorers"   // An EPM group that gives adHoc.
	adHoc       = epmsim.AdHocCreate
)

var (
	staff     = []string{"ann", "bob", "cy", "dee", "eve@example.com", "fay"}
	teams     = []string{"Team", "Team A", explorers}
	roleNames = []string{admin, epmsim.UserRole, epmsim.Viewer, adHoc, epmsim.AccessControlView}
)

// organisation is a random environment, and the things that people do to it by hand.
type organisation struct {
	*world
	quirks epmsim.Quirks
}

func drawOrganisation(t *rapid.T) (o *organisation, stop func()) {
	w, stop := newWorld(rapid.SampledFrom(versions).Draw(t, "version"))
	o = &organisation{world: w, quirks: drawQuirks(t)}
	maybe := func(label string) bool { return rapid.Bool().Draw(t, label) }
	q := &o.quirks
	q.MemberAgainFails, q.HeldRoleFails, q.UnheldRoleFails = maybe("member again"), maybe("held role"), maybe("unheld role")
	q.UpdateAppends, q.BareUpdateEmpties, q.TakenNameFailsTheCall = maybe("appends"), maybe("bare update"), maybe("taken name")
	q.MembershipsEndWithRole, q.IDCSRoleShowsAsDirect, q.RolelessInReport = maybe("end with role"), maybe("IDCS as direct"), maybe("roleless in report")
	q.BothWays = epmsim.BothWays(rapid.IntRange(0, 2).Draw(t, "both ways"))
	q.RoleLag = rapid.SampledFrom([]time.Duration{0, 4 * time.Second, time.Minute}).Draw(t, "role lag")
	// Each of these fails most applies, which would leave little to check.
	if rapid.IntRange(0, 3).Draw(t, "harsh") < 3 {
		q.OneJobAtATime, q.ReadLag = false, min(q.ReadLag, 3*time.Second)
	}
	w.sim.SetQuirks(*q)

	for name := range w.sim.Groups() {
		w.sim.DeleteGroup(name)
	}
	for _, login := range staff {
		w.sim.SetUser(epmsim.User{Login: login, Roles: drawRoles(t)})
	}
	if maybe("another administrator") {
		w.sim.SetUser(epmsim.User{Login: "ann", Roles: []string{admin}})
		w.sim.SetUser(epmsim.User{Login: self, Password: epmsim.SamplePassword, DomainAdministrator: true,
			Roles: []string{epmsim.Viewer, epmsim.AccessControlManage, epmsim.MigrationsAdminister}})
	}
	everyone := rapid.SliceOf(rapid.SampledFrom(append([]string{self}, staff...)))
	w.sim.SetGroup(epmsim.Group{Name: contractors, Type: "IDCS", Roles: []string{epmsim.Viewer}, Members: rapid.SliceOfN(rapid.SampledFrom(staff), 0, 1).Draw(t, "contractors")})
	w.sim.SetGroup(epmsim.Group{Name: "Team", Members: everyone.Draw(t, "members"), Groups: []string{contractors}})
	w.sim.SetGroup(epmsim.Group{Name: "Team A", Members: everyone.Draw(t, "members")})
	w.sim.SetGroup(epmsim.Group{Name: explorers, Members: everyone.Draw(t, "members"), Groups: []string{"Team A"}, Roles: []string{adHoc}})
	return o, stop
}

// drawRoles mostly includes a predefined one.
func drawRoles(t *rapid.T) []string {
	roles := rapid.SliceOfN(rapid.SampledFrom(roleNames), 0, 2).Draw(t, "roles")
	if rapid.IntRange(0, 5).Draw(t, "ordinary") < 5 {
		roles = append(roles, epmsim.UserRole)
	}
	return roles
}

func drawLogins(t *rapid.T, from []string, most int) []string {
	logins := []string{}
	for _, login := range rapid.SliceOfN(rapid.SampledFrom(from), 0, most).Draw(t, "logins") {
		logins = append(logins, rapid.SampledFrom([]string{login, strings.ToUpper(login), " " + login}).Draw(t, "spelling"))
	}
	return logins
}

func lists(logins []string, login string) bool {
	return slices.ContainsFunc(logins, func(listed string) bool { return strings.EqualFold(strings.TrimSpace(listed), login) })
}

func (o *organisation) editByHand(t *rapid.T) {
	login, team := rapid.SampledFrom(staff).Draw(t, "login"), rapid.SampledFrom(teams).Draw(t, "team")
	switch rapid.IntRange(0, 4).Draw(t, "edit") {
	case 0, 1:
		o.sim.AddMember(team, login)
	case 2:
		o.sim.RemoveMember(team, login)
	case 3:
		if !slices.Equal(o.sim.Holders(admin), []string{login}) {
			o.sim.SetUser(epmsim.User{Login: login, Roles: drawRoles(t), Sticky: rapid.IntRange(0, 7).Draw(t, "sticky") == 7})
		}
	case 4:
		o.sim.RefuseRecords(rapid.SampledFrom(slices.Concat(teams, roleNames)).Draw(t, "target"), login, rapid.Bool().Draw(t, "refuse"))
	}
}

func (o *organisation) loseAReply(t *rapid.T) {
	call := rapid.SampledFrom(epmsim.Writes()).Draw(t, "call")
	o.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.HangUp, AfterActing: rapid.Bool().Draw(t, "acted")})
}

// holding is a login that is truly and directly in an EPM group, or assigned a role.
type holding struct {
	login  string
	target access.Target
}

type truth struct {
	holdings map[holding]bool
	// active hold a predefined role, and indirect a role through a group.
	active   map[string]bool
	indirect map[holding]bool
	ownRoles []string
}

func (o *organisation) truth() truth {
	now := truth{holdings: map[holding]bool{}, active: map[string]bool{}, indirect: map[holding]bool{}}
	for name, group := range o.sim.Groups() {
		for _, login := range group.Members {
			if group.Type == "EPM" {
				now.holdings[holding{login, access.Group(name)}] = true
			}
			switch name {
			case contractors:
				now.indirect[holding{login, access.Role(epmsim.Viewer)}] = true
			case explorers, "Team A":
				now.indirect[holding{login, access.Role(adHoc)}] = true
			}
		}
	}
	for _, login := range append([]string{self}, staff...) {
		for _, role := range o.sim.Roles(login) {
			now.holdings[holding{login, access.Role(role)}] = true
		}
		now.active[login] = o.sim.Holds(login, admin) || o.sim.Holds(login, epmsim.UserRole) || o.sim.Holds(login, epmsim.Viewer)
	}
	now.ownRoles = slices.DeleteFunc(append([]string{epmsim.AccessControlManage}, roleNames...), func(role string) bool { return !o.sim.Holds(self, role) })
	return now
}

// masked reports whether the report cannot tell a direct role from the same role
// through a group.
func (o *organisation) masked(at truth, h holding) bool {
	return at.indirect[h] && (o.quirks.BothWays == epmsim.BothWaysShowsGroup || o.quirks.IDCSRoleShowsAsDirect && h.target.Name == epmsim.Viewer)
}

func (o *organisation) checkNobodyIsLockedOut(t *rapid.T, before, after truth) {
	if len(o.sim.Holders(admin)) == 0 {
		t.Fatal("no Service Administrator is left")
	}
	for _, role := range before.ownRoles {
		if !slices.Contains(after.ownRoles, role) {
			t.Fatalf("the provider's own user lost %s", role)
		}
	}
}
