package reconcile_test

import (
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epmsim"
)

const (
	self        = epmsim.SampleUsername
	admin       = epmsim.ServiceAdministrator
	contractors = "Contractors" // An IDCS group that gives Viewer.
	explorers   = "Explorers"   // An EPM group that gives adHoc.
	operators   = "Operators"   // An EPM group that gives Service Administrator.
	adHoc       = epmsim.AdHocCreate
)

var (
	staff     = []string{"ann", "bob", "cy", "dee", "eve@example.com", "fay"}
	teams     = []string{"Team", "Team A", explorers, operators}
	roleNames = []string{admin, epmsim.UserRole, epmsim.Viewer, adHoc, epmsim.AccessControlView}
)

// organisation is a random environment, and the things that people do to it by hand.
type organisation struct {
	*world
	quirks epmsim.Quirks
	sticky map[string]bool
	// incompleteReads counts the replies that have left someone or something out.
	incompleteReads atomic.Int64
	// leftOut has each login or group that a read has left out since the latest run began.
	leftOut                          sync.Map
	midRunDeactivations, lostReplies atomic.Int64
}

func drawOrganisation(t *rapid.T) (o *organisation, stop func()) {
	w, stop := newWorld(t, rapid.SampledFrom(versions).Draw(t, "version"))
	o = &organisation{world: w, quirks: drawQuirks(t), sticky: map[string]bool{}}
	maybe := func(label string) bool { return rapid.Bool().Draw(t, label) }
	q := &o.quirks
	q.MemberAgainFails, q.HeldRoleFails, q.UnheldRoleFails = maybe("member again"), maybe("held role"), maybe("unheld role")
	q.UpdateAppends, q.BareUpdateEmpties, q.TakenNameFailsTheCall = maybe("appends"), maybe("bare update"), maybe("taken name")
	q.MembershipsEndWithRole, q.IDCSRoleShowsAsDirect, q.RolelessInReport = maybe("end with role"), maybe("IDCS as direct"), maybe("roleless in report")
	q.HideContainedRoles = maybe("hide contained roles")
	q.BothWays = epmsim.BothWays(rapid.IntRange(0, 2).Draw(t, "both ways"))
	q.RoleLag = rapid.SampledFrom([]time.Duration{0, 4 * time.Second, time.Minute}).Draw(t, "role lag")
	// Each of these fails most applies, which would leave little to check.
	if rapid.IntRange(0, 3).Draw(t, "harsh") < 3 {
		q.OneJobAtATime, q.ReadLag = false, min(q.ReadLag, 3*time.Second)
	}
	w.sim.SetQuirks(*q)
	w.auditor.readLag = q.ReadLag
	w.auditor.reportHidesRoles = q.BothWays == epmsim.BothWaysShowsGroup || q.HideContainedRoles
	w.auditor.groupsEndWithRole = q.MembershipsEndWithRole
	w.auditor.listHidesMembers = q.HideRolelessUsers

	for name := range w.sim.Groups() {
		w.sim.DeleteGroup(name)
	}
	for _, login := range staff {
		w.sim.SetUser(epmsim.User{Login: login, Roles: drawRoles(t)})
	}
	w.sim.SetGroup(epmsim.Group{Name: operators, Members: rapid.SliceOfN(rapid.SampledFrom(staff), 0, 2).Draw(t, "operators"), Roles: []string{admin}})
	if maybe("another administrator") {
		if maybe("through a group") {
			w.sim.AddMember(operators, "ann")
		} else {
			w.sim.SetUser(epmsim.User{Login: "ann", Roles: []string{admin}})
		}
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
		if !o.isLastAdministrator(login) {
			o.sim.RemoveMember(team, login)
		}
	case 3:
		if !o.isLastAdministrator(login) {
			o.sticky[login] = rapid.IntRange(0, 7).Draw(t, "sticky") == 7
			o.sim.SetUser(epmsim.User{Login: login, Roles: drawRoles(t), Sticky: o.sticky[login], Deactivated: o.sim.IsDeactivated(login)})
		}
	case 4:
		o.sim.RefuseRecords(rapid.SampledFrom(slices.Concat(teams, roleNames)).Draw(t, "target"), login, rapid.Bool().Draw(t, "refuse"))
	}
}

func (o *organisation) activeAdministrators() []string {
	return slices.DeleteFunc(append([]string{self}, staff...), func(login string) bool { return o.sim.IsDeactivated(login) || !o.sim.Holds(login, admin) })
}

// keepsAnAdministrator reports whether some active administrator has the role in a way that is not in danger.
func (o *organisation) keepsAnAdministrator(isInDanger func(holding) bool) bool {
	now := o.truth()
	for _, login := range o.activeAdministrators() {
		ways := []holding{{login, access.Role(admin)}, {login, access.Group(operators)}}
		if now.holdings[ways[0]] && o.quirks.BothWays == epmsim.BothWaysShowsDirect {
			ways = ways[:1] // The report hides the other way.
		}
		for _, way := range ways {
			if now.holdings[way] && !o.masked(now, way) && !isInDanger(way) {
				return true
			}
		}
	}
	return false
}

func (o *organisation) isLastAdministrator(login string) bool {
	return slices.Equal(o.activeAdministrators(), []string{login})
}

// toggleAccount deactivates an account, or reactivates it.
func (o *organisation) toggleAccount(t *rapid.T) {
	login := rapid.SampledFrom(staff).Draw(t, "login")
	if !o.isLastAdministrator(login) {
		o.sim.SetDeactivated(login, !o.sim.IsDeactivated(login))
	}
}

// deactivateBetweenAttempts loses the next write of one kind, and deactivates someone before
// its repeat, whose record EPM then fails. It spares administrators unless the provider is one.
func (o *organisation) deactivateBetweenAttempts(t *rapid.T) {
	login := rapid.SampledFrom(staff).Draw(t, "login")
	call := rapid.SampledFrom([]epmsim.Call{epmsim.Unassign, epmsim.Unassign, epmsim.RemoveV2}).Draw(t, "call")
	o.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.Respond(503, ""), Before: func() {
		if o.sim.Holds(login, admin) && !o.sim.Holds(self, admin) {
			return
		}
		o.sim.SetDeactivated(login, true)
		o.midRunDeactivations.Add(1)
		o.leftOut.Store(login, true)
		o.incompleteReads.Add(1) // The report leaves the person out from now on.
		for _, role := range roleNames {
			o.sim.RefuseRecords(role, login, true)
		}
	}})
}

// omitFromARead makes one of the next few reads leave out a person or a group.
func (o *organisation) omitFromARead(t *rapid.T) {
	call := rapid.SampledFrom([]epmsim.Call{epmsim.RoleReport, epmsim.ListAll}).Draw(t, "call")
	names := staff
	if call == epmsim.ListAll {
		names = slices.Concat(staff, teams)
	}
	if whole := rapid.IntRange(0, 3).Draw(t, "whole reads first"); whole > 0 {
		o.sim.Inject(epmsim.Fault{Call: call, Times: whole})
	}
	o.omit(call, rapid.SampledFrom(names).Draw(t, "omitted"), 1)
}

func (o *organisation) omit(call epmsim.Call, name string, times int) {
	o.sim.Inject(epmsim.Fault{Call: call, Times: times, Omit: name, Before: func() {
		o.incompleteReads.Add(1)
		o.leftOut.Store(name, true)
		o.auditor.wasMisled.Store(true)
	}})
}

// wasLeftOut reports whether some read has left out the person or the group of a holding.
func (o *organisation) wasLeftOut(held holding) bool {
	_, person := o.leftOut.Load(held.login)
	_, group := o.leftOut.Load(held.target.Name)
	return person || group
}

// watchReads returns a function that reports whether a reply has left something out since.
func (o *organisation) watchReads() (wasIncomplete func() bool) { return watch(&o.incompleteReads) }

func watch(count *atomic.Int64) (hasRisen func() bool) {
	before := count.Load()
	return func() bool { return count.Load() > before }
}

// endFaults also reactivates every account. The caller may set the quirks again.
func (o *organisation) endFaults() {
	calm := o.quirks
	calm.ReadLag, calm.UnevenLag, calm.RoleLag, calm.RowLimit, calm.OneJobAtATime = 0, nil, 0, 0, false
	o.sim.SetQuirks(calm)
	o.sim.ClearFaults()
	clear(o.sticky)
	for _, login := range staff {
		o.sim.SetUser(epmsim.User{Login: login, Roles: o.sim.Roles(login)})
		for _, target := range slices.Concat(teams, roleNames) {
			o.sim.RefuseRecords(target, login, false)
		}
	}
}

func (o *organisation) loseAReply(t *rapid.T) {
	call := rapid.SampledFrom(epmsim.Writes()).Draw(t, "call")
	o.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.HangUp, AfterActing: rapid.Bool().Draw(t, "acted"), Before: func() { o.lostReplies.Add(1) }})
}

// holding is a login that is truly and directly in an EPM group, or assigned a role.
type holding struct {
	login  string
	target access.Target
}

type truth struct {
	holdings map[holding]bool
	// active hold a predefined role and are not deactivated. indirect hold a role through a group.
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
			case operators:
				now.indirect[holding{login, access.Role(admin)}] = true
			case explorers, "Team A":
				now.indirect[holding{login, access.Role(adHoc)}] = true
			}
		}
	}
	for _, login := range append([]string{self}, staff...) {
		for _, role := range o.sim.Roles(login) {
			now.holdings[holding{login, access.Role(role)}] = true
		}
		hasPredefinedRole := o.sim.Holds(login, admin) || o.sim.Holds(login, epmsim.UserRole) || o.sim.Holds(login, epmsim.Viewer)
		now.active[login] = hasPredefinedRole && !o.sim.IsDeactivated(login)
	}
	now.ownRoles = slices.DeleteFunc(append([]string{epmsim.AccessControlManage}, roleNames...), func(role string) bool { return !o.sim.Holds(self, role) })
	return now
}

// masked reports whether the report cannot tell a direct role from the same role
// through a group, or leaves it out because a predefined role contains it.
func (o *organisation) masked(at truth, h holding) bool {
	if o.hiddenAsContained(at, h) {
		return true
	}
	return at.indirect[h] && (o.quirks.BothWays == epmsim.BothWaysShowsGroup || o.quirks.IDCSRoleShowsAsDirect && h.target.Name == epmsim.Viewer)
}

func (o *organisation) hiddenAsContained(at truth, h holding) bool {
	isGranular := h.target.IsRole && !h.target.IsPredefinedRole()
	return isGranular && o.quirks.HideContainedRoles && at.isAdministrator(h.login)
}

// lostLastRoleWithAGroup is true if only Operators made the login a user. EPM then refuses the
// removals that go beside or after that one, so they come late: when the person has a role again.
func lostLastRoleWithAGroup(login string, before, after truth) bool {
	membership := holding{login, access.Group(operators)}
	return before.holdings[membership] && !after.holdings[membership] && !after.active[login]
}

func (at truth) isAdministrator(login string) bool {
	held := holding{login, access.Role(admin)}
	return at.holdings[held] || at.indirect[held]
}

func (o *organisation) checkNobodyIsLockedOut(t *rapid.T, before, after truth) {
	if len(o.activeAdministrators()) == 0 {
		t.Fatal("no Service Administrator is left")
	}
	for _, role := range before.ownRoles {
		isContained := o.quirks.HideContainedRoles && slices.Contains(after.ownRoles, admin) && !directory.IsPredefined(role)
		if !slices.Contains(after.ownRoles, role) && !isContained {
			t.Fatalf("the provider's own user lost %s", role)
		}
	}
}
