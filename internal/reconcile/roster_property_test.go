package reconcile_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/report"
)

func TestRosterKeepsItsPromises(t *testing.T) {
	greenWrites, recoveries := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			o, stop := drawOrganisation(t)
			defer stop()
			if rapid.IntRange(0, 2).Draw(t, "uneven lag") == 2 {
				lags := rapid.SampledFrom([]time.Duration{0, 0, 3 * time.Second, time.Minute})
				o.quirks.UnevenLag = rapid.SliceOfN(lags, 2, 5).Draw(t, "lags")
				o.sim.SetQuirks(o.quirks)
			}
			if rapid.IntRange(0, 3).Draw(t, "set a limit") == 3 {
				o.limit = access.Limit{People: rapid.IntRange(0, 3).Draw(t, "limit"), Source: "the test"}
			}
			h := &rosterHistory{organisation: o, greenWrites: &greenWrites, recoveries: &recoveries}
			h.resource.config = access.Roster{Users: map[string]access.Access{}}
			t.Repeat(map[string]func(*rapid.T){
				"edit by hand": o.editByHand, "lose a reply": o.loseAReply, "apply": h.apply,
				"change and apply": func(t *rapid.T) { h.change(t); h.apply(t) },
			})
		})
	})
	if greenWrites < 100 || recoveries < 30 {
		t.Errorf("only %d green applies changed access and %d followed a failure, so the properties say little", greenWrites, recoveries)
	}
}

type rosterHistory struct {
	*organisation
	resource rosterResource
	// listedBefore are those whom an apply has been given, and who may not have been seen to go.
	listedBefore            []string
	greenWrites, recoveries *int
}

func (h *rosterHistory) change(t *rapid.T) {
	config := h.resource.config
	config.Users = maps.Clone(config.Users)
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		login := rapid.SampledFrom(slices.Concat(staff, staff, []string{"ghost"})).Draw(t, "login")
		switch rapid.IntRange(0, 7).Draw(t, "edit") {
		case 0:
			delete(config.Users, login)
		case 1:
			config.Users[login] = access.Access{}
		case 2:
			config.Exclusive = !config.Exclusive
		case 3:
			config.Unmanaged.Groups = ident.NewSet(drawLogins(t, teams, 1))
			config.Unmanaged.Roles = ident.NewSet(drawLogins(t, roleNames, 1))
			config.Unmanaged.Users = ident.NewSet(drawLogins(t, staff, 1))
		default:
			config.Users[login] = access.Access{Groups: drawLogins(t, teams, 2), Roles: drawRoles(t)}
		}
	}
	// The schema refuses an unmanaged name in users.
	config.Unmanaged.Users = ident.NewSet(append(slices.Clone(config.Unmanaged.Users.Names()), self))
	for login, listed := range config.Users {
		config.Users[login] = access.Access{Groups: config.Unmanaged.Groups.Outside(listed.Groups), Roles: config.Unmanaged.Roles.Outside(listed.Roles)}
		if config.Unmanaged.Users.Has(login) {
			delete(config.Users, login)
		}
	}
	h.resource.config = config
}

// stated is the configuration's word on one holding, worked out apart from the rules.
// mayBeDenied also covers a person who has been dropped.
func (h *rosterHistory) stated(held holding) (given, denied, mayBeDenied bool) {
	config := h.resource.config
	unmanagedNames := config.Unmanaged.Groups
	listed, isListed := config.Users[held.login]
	names := listed.Groups
	if held.target.IsRole {
		unmanagedNames, names = config.Unmanaged.Roles, listed.Roles
	}
	if config.Unmanaged.Users.Has(held.login) || unmanagedNames.Has(held.target.Name) {
		return false, false, false
	}
	given = lists(names, held.target.Name)
	denied = !given && (isListed || config.Exclusive)
	return given, denied, denied || !given && slices.Contains(h.listedBefore, held.login)
}

func rosterHoldings() []holding {
	var all []holding
	for _, login := range append([]string{self}, staff...) {
		for _, target := range (access.Access{Groups: teams, Roles: roleNames}).Targets() {
			all = append(all, holding{login, target})
		}
	}
	return all
}

func (h *rosterHistory) apply(t *rapid.T) {
	m, applied := h.applyAndCheck(t)
	if !applied || !m.HasError() || !rapid.Bool().Draw(t, "recover") {
		return
	}
	// Property 5: once the faults are gone, the next apply converges.
	h.endFaults()
	defer h.sim.SetQuirks(h.quirks)
	m, applied = h.applyAndCheck(t)
	if applied && m.HasError() && !h.failsByConfiguration(m) {
		t.Fatalf("an apply without faults did not converge: %v", m)
	}
	if applied && !m.HasError() {
		*h.recoveries++
	}
}

func (h *rosterHistory) endFaults() {
	calm := h.quirks
	calm.ReadLag, calm.UnevenLag, calm.RoleLag, calm.RowLimit, calm.OneJobAtATime = 0, nil, 0, 0, false
	h.sim.SetQuirks(calm)
	h.sim.ClearFaults()
	for _, login := range staff {
		h.sim.SetUser(epmsim.User{Login: login, Roles: h.sim.Roles(login)}) // No longer sticky.
		for _, target := range slices.Concat(teams, roleNames) {
			h.sim.RefuseRecords(target, login, false)
		}
	}
}

// failsByConfiguration names the failures that no number of applies can end.
func (h *rosterHistory) failsByConfiguration(m report.Messages) bool {
	_, listsGhost := h.resource.config.Users["ghost"]
	idcsRoleLooksDirect := h.quirks.IDCSRoleShowsAsDirect && says(m, "these groups are a likely cause")
	return listsGhost && says(m, "ghost") || idcsRoleLooksDirect ||
		says(m, "EPM will refuse") || says(m, "the limit is") || says(m, "so as not to lock") || says(m, "EPM shows no members")
}

func (h *rosterHistory) applyAndCheck(t *rapid.T) (m report.Messages, applied bool) {
	_, m = h.plan(t.Context(), &h.resource)
	if m.HasError() {
		return m, false
	}
	prior, before := h.resource.state, h.truth()
	m = append(m, h.applyPlanned(t.Context(), &h.resource)...)
	time.Sleep(time.Hour)
	after := h.truth()
	h.checkNobodyIsLockedOut(t, before, after)
	h.checkWithinLimit(t, before, after, prior.Refused)

	for _, held := range rosterHoldings() {
		h.checkChange(t, held, before, after, m)
		if !m.HasError() {
			h.checkFact(t, held, prior, after, m)
		}
	}
	if m.HasError() {
		h.listedBefore = slices.AppendSeq(h.listedBefore, maps.Keys(h.resource.config.Users))
		return m, true
	}
	h.listedBefore = slices.Collect(maps.Keys(h.resource.config.Users))
	if !maps.Equal(before.holdings, after.holdings) {
		*h.greenWrites++
	}
	if changes, next := h.plan(t.Context(), &h.resource); (changes || next.HasError()) && !says(m, "Membership goes unchecked") {
		t.Fatalf("the plan after a green apply is not empty: %+v\n%v\nthen %v", h.resource.state, m, next)
	}
	return m, true
}

// checkChange holds properties 2, 3 and 4. They hold whether or not the apply failed.
func (h *rosterHistory) checkChange(t *rapid.T, held holding, before, after truth, m report.Messages) {
	given, _, mayBeDenied := h.stated(held)
	lostLastRole := before.active[held.login] && !after.active[held.login]
	endedWithRole := lostLastRole && h.quirks.MembershipsEndWithRole && !held.target.IsRole
	switch {
	case after.holdings[held] && !before.holdings[held] && !given:
		t.Fatalf("%v was given, though the configuration does not say so: %v", held, m)
	case before.holdings[held] && !after.holdings[held] && !mayBeDenied && !endedWithRole:
		t.Fatalf("%v was taken, though the configuration does not say so: %v", held, m)
	case lostLastRole && after.holdings[held] && !held.target.IsRole && (given || mayBeDenied):
		t.Fatalf("%v is left without a predefined role: %v", held, m)
	}
}

// checkFact holds property 1.
func (h *rosterHistory) checkFact(t *rapid.T, held holding, prior access.Roster, after truth, m report.Messages) {
	given, denied, mayBeDenied := h.stated(held)
	_, wasInState := prior.Users[held.login]
	denied = denied || mayBeDenied && wasInState && !slices.Contains(prior.AddedByRefresh, held.login)
	// EPM shows nothing of someone with no predefined role, but for the groups that it may still list.
	shown := after.active[held.login] || !held.target.IsRole && !h.quirks.HideRolelessUsers
	warned := slices.ContainsFunc(m, func(message report.Message) bool {
		return strings.Contains(message.Summary, "does not show") && strings.Contains(message.Detail, held.login)
	})
	switch {
	case says(m, "Membership goes unchecked") && !held.target.IsRole:
	case given && !after.holdings[held] && !after.indirect[held]:
		t.Fatalf("a green apply did not give %v: %v", held, m)
	case denied && after.holdings[held] && shown && !h.masked(after, held) && (after.active[held.login] || !warned):
		t.Fatalf("a green apply left %v: %v", held, m)
	}
}
