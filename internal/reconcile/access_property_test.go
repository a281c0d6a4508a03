package reconcile_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/report"
)

// The group that epm_group manages has one of these names.
var managedNames = []string{"Managed", "Renamed"}

func TestAllResourcesTogetherKeepTheirPromises(t *testing.T) {
	greenWrites := 0
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			o, stop := drawOrganisation(t)
			defer stop()
			h := &accessHistory{organisation: o, greenWrites: &greenWrites, removal: removalResource{group: "Team"}, gave: map[grant]bool{}}
			if rapid.IntRange(0, 2).Draw(t, "set a limit") == 2 {
				o.limit = access.Limit{People: rapid.IntRange(0, 3).Draw(t, "limit"), Source: "the test"}
			}
			h.leavers.config = access.Offboarding{Logins: []string{}}
			t.Repeat(map[string]func(*rapid.T){
				"change the configuration": h.change, "lose a reply": o.loseAReply, "apply": h.apply,
				"edit by hand":     func(t *rapid.T) { o.editByHand(t); h.dropEndedGrants() },
				"change and apply": func(t *rapid.T) { h.change(t); h.apply(t) },
			})
		})
	})
	if greenWrites < 100 {
		t.Errorf("only %d green applies changed access, so the properties say little", greenWrites)
	}
}

type accessHistory struct {
	*organisation
	group   groupResource
	removal removalResource
	leavers offboardingResource
	// Even ones are for groups, and the last two are exclusive.
	lists [6]assignmentResource
	// gave is what each plain list has given, and the person still has.
	gave        map[grant]bool
	greenWrites *int
}

func (h *accessHistory) resources() []resource {
	all := []resource{&h.group, &h.removal, &h.leavers}
	for i := range h.lists {
		all = append(all, &h.lists[i])
	}
	return all
}

// change undoes most edits that no plan would accept, or few applies would run.
func (h *accessHistory) change(t *rapid.T) {
	before := *h
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		h.edit(t)
	}
	if _, m := h.plan(t.Context(), h.resources()...); m.HasError() && rapid.IntRange(0, 9).Draw(t, "insist") < 9 {
		*h = before
	}
}

func (h *accessHistory) edit(t *rapid.T) {
	people := append(slices.Concat(staff, staff), self, "ghost")
	switch i := rapid.IntRange(0, len(h.lists)+2).Draw(t, "block"); {
	case i == len(h.lists):
		h.removal.logins = drawLogins(t, staff, 1)
	case i == len(h.lists)+1:
		h.leavers.config = access.Offboarding{Logins: drawLogins(t, people, 2), UnassignRoles: rapid.Bool().Draw(t, "unassign")}
	case i == len(h.lists)+2:
		h.editGroup(t)
	case rapid.IntRange(0, 4).Draw(t, "delete") == 4:
		h.lists[i].config = nil
	default:
		names := roleNames
		if i%2 == 0 {
			if names = teams; h.group.config != nil {
				names = append([]string{h.group.config.Name}, teams...)
			}
		}
		if old := h.lists[i].config; old != nil && rapid.Bool().Draw(t, "same target") {
			names = []string{old.Target.Name}
		}
		target := access.Target{IsRole: i%2 == 1, Name: rapid.SampledFrom(names).Draw(t, "target")}
		h.lists[i].config = &access.Assignment{Target: target, Exclusive: i >= 4, Logins: drawLogins(t, people, 4)}
	}
}

// editGroup takes the resources that refer to the group along.
func (h *accessHistory) editGroup(t *rapid.T) {
	h.group.config = nil
	if rapid.IntRange(0, 4).Draw(t, "delete") < 4 {
		h.group.config = &access.GroupSpec{Name: rapid.SampledFrom(managedNames).Draw(t, "name"), Description: rapid.SampledFrom([]string{"", "Some"}).Draw(t, "description")}
	}
	for i, list := range h.lists {
		if list.config != nil && slices.Contains(managedNames, list.config.Target.Name) {
			if h.lists[i].config = nil; h.group.config != nil {
				h.lists[i].config = &access.Assignment{Target: access.Group(h.group.config.Name), Exclusive: list.config.Exclusive, Logins: list.config.Logins}
			}
		}
	}
}

// managedAsOne makes a rename no change to who holds what.
func managedAsOne(target access.Target) access.Target {
	if slices.Contains(managedNames, target.Name) {
		target.Name = managedNames[0]
	}
	return target
}

func (h *accessHistory) holdings() truth {
	now := h.truth()
	holdings := map[holding]bool{}
	for held := range now.holdings {
		holdings[holding{held.login, managedAsOne(held.target)}] = true
	}
	now.holdings = holdings
	return now
}

// stated is the configuration's word on one holding, worked out apart from the rules.
func (h *accessHistory) stated(held holding) (given, denied bool) {
	denied = held.target == access.Group(h.removal.group) && lists(h.removal.logins, held.login) ||
		lists(h.leavers.config.Logins, held.login) && (h.leavers.config.UnassignRoles || !held.target.IsRole)
	for _, list := range h.lists {
		if list.config != nil && managedAsOne(list.config.Target) == held.target {
			given = given || lists(list.config.Logins, held.login)
			denied = denied || list.config.Exclusive && !lists(list.config.Logins, held.login)
		}
	}
	return given, denied
}

func (h *accessHistory) everyHolding() (all []holding) {
	for _, login := range append([]string{self}, staff...) {
		for _, name := range append([]string{managedNames[0]}, teams...) {
			all = append(all, holding{login, access.Group(name)})
		}
		for _, name := range roleNames {
			all = append(all, holding{login, access.Role(name)})
		}
	}
	return all
}

func (h *accessHistory) apply(t *rapid.T) {
	_, m := h.plan(t.Context(), h.resources()...)
	for _, held := range h.everyHolding() {
		if given, denied := h.stated(held); given && denied && !says(m, "contradict") {
			t.Fatalf("the plan lets %v be both given and denied", held)
		}
	}
	if m.HasError() {
		return
	}
	prior, before := *h, h.holdings()
	m = append(m, h.applyPlanned(t.Context(), h.resources()...)...)
	time.Sleep(time.Hour)
	after := h.holdings()
	h.checkNobodyIsLockedOut(t, before, after)
	h.checkLimit(t, &prior, before, after)
	h.checkNoGrantIsForgotten(t, &prior, before, after, m)

	settled, wrote := true, false
	for _, held := range h.everyHolding() {
		wrote = wrote || before.holdings[held] != after.holdings[held]
		h.checkChange(t, &prior, held, before, after, m)
		if h.takesTwoApplies(held, before, after, m) {
			settled = false
		} else if !m.HasError() {
			h.checkFact(t, held, after, m)
		}
	}
	if m.HasError() {
		return
	}
	if changes, next := h.plan(t.Context(), h.resources()...); settled && (changes || next.HasError()) {
		t.Fatalf("the plan after a green apply is not empty: %v\nthen %v", m, next)
	}
	if wrote {
		*h.greenWrites++
	}
}

func (h *accessHistory) checkChange(t *rapid.T, prior *accessHistory, held holding, before, after truth, m report.Messages) {
	given, denied := h.stated(held)
	if after.holdings[held] && !before.holdings[held] && !given {
		t.Fatalf("%v was given, though the configuration does not say so: %v", held, m)
	}
	dropped := slices.ContainsFunc(prior.lists[:], func(list assignmentResource) bool { return answersFor(list.state, held) })
	switch {
	case !before.holdings[held] || after.holdings[held] || denied:
	case dropped && (!given || m.HasError() || says(m, "until the next apply")):
	case held.target.Name == managedNames[0] && h.group.config == nil:
	case h.quirks.MembershipsEndWithRole && !held.target.IsRole && (h.lostAPredefinedRole(held.login, before, after) || says(m, "not known whether EPM keeps")):
	case h.quirks.HideRolelessUsers && held.target.Name == managedNames[0] && !after.active[held.login]: // No update can send them.
	default:
		t.Fatalf("%v was taken, though the configuration does not say so: %v", held, m)
	}
}

func (*accessHistory) lostAPredefinedRole(login string, before, after truth) bool {
	return slices.ContainsFunc(roleNames[:3], func(role string) bool {
		held := holding{login, access.Role(role)}
		return before.holdings[held] && !after.holdings[held]
	})
}

// takesTwoApplies names the cases in which one resource changes what another,
// which has had its turn or takes none, has read.
func (h *accessHistory) takesTwoApplies(held holding, before, after truth, m report.Messages) bool {
	given, denied := h.stated(held)
	switch {
	case given && says(m, "until the next apply"):
		return true
	case (given || denied) && before.indirect[held] && !after.indirect[held]:
		return given || h.masked(before, held)
	case held.target.IsPredefinedRole():
		return false
	case given && h.quirks.MembershipsEndWithRole && says(m, "not known whether EPM keeps"):
		return true
	case given:
		return h.lostAPredefinedRole(held.login, before, after) && (!after.active[held.login] || h.quirks.MembershipsEndWithRole)
	}
	return denied && before.holdings[held] && !before.active[held.login] && after.active[held.login]
}

func (h *accessHistory) checkFact(t *rapid.T, held holding, after truth, m report.Messages) {
	given, denied := h.stated(held)
	switch {
	case says(m, "Membership goes unchecked") && !held.target.IsRole:
	case given && !after.holdings[held] && !after.indirect[held]:
		t.Fatalf("a green apply did not give %v: %v", held, m)
	case denied && after.holdings[held] && after.active[held.login] && !h.masked(after, held):
		t.Fatalf("a green apply left %v: %v", held, m)
	}
}
