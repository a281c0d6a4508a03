package reconcile_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
)

// The group that epm_group manages has one of these names.
var managedNames = []string{"Managed", "Renamed"}

func TestAllResourcesTogetherKeepTheirPromises(t *testing.T) {
	t.Parallel()
	var counts accessCounts
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			o, stop := drawOrganisation(t)
			defer stop()
			h := &accessHistory{organisation: o, counts: &counts, removal: removalResource{group: "Team", logins: []string{}}, gave: map[grant]bool{}, answersFor: map[grant]bool{}, judge: newRosterJudge(o)}
			if rapid.IntRange(0, 2).Draw(t, "set a limit") == 2 {
				o.limit = access.Limit{People: rapid.IntRange(0, 3).Draw(t, "limit"), Source: "the test"}
			}
			h.leavers.config = access.Offboarding{Logins: []string{}}
			h.roster.config = access.Roster{Users: map[string]access.Access{}}
			t.Repeat(map[string]func(*rapid.T){
				"change the configuration":               h.change,
				"lose a reply":                           o.loseAReply,
				"toggle an account":                      o.toggleAccount,
				"deactivate between attempts":            o.deactivateBetweenAttempts,
				"omit from a read":                       o.omitFromARead,
				"apply":                                  h.apply,
				"edit by hand":                           func(t *rapid.T) { o.editByHand(t); h.dropEndedGrants(); h.judge.forgetEndedAccess(h.holdings()) },
				"change and apply":                       func(t *rapid.T) { h.change(t); h.apply(t) },
				"drop a member whom the list leaves out": h.dropALeftOutMember,
				"fail a create and drop someone":         h.failACreateAndDrop,
			})
			h.endWithAHealthyRun(t)
		})
	})
	if counts.greenWrites < 75 || counts.leftOutMembers < 10 || counts.failedCreates < 10 || counts.greenEndings < 30 {
		t.Errorf("too little happened for the properties to say much: %+v", counts)
	}
}

type accessCounts struct{ greenWrites, leftOutMembers, failedCreates, greenEndings int }

type accessHistory struct {
	*organisation
	group   groupResource
	removal removalResource
	leavers offboardingResource
	roster  rosterResource
	judge   rosterJudge
	// Even ones are for groups, and the last two are exclusive.
	lists [6]assignmentResource
	// gave is what each plain list has given, and the person still has.
	gave map[grant]bool
	// answersFor is what each plain list may take back.
	answersFor map[grant]bool
	counts     *accessCounts
}

func (h *accessHistory) resources() []resource {
	all := []resource{&h.group, &h.removal, &h.leavers, &h.roster}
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
	switch i := rapid.IntRange(0, len(h.lists)+3).Draw(t, "block"); {
	case i == len(h.lists):
		h.removal.logins = drawLogins(t, staff, 1)
		h.removal.allowInactive = rapid.Bool().Draw(t, "allow inactive")
	case i == len(h.lists)+1:
		h.leavers.config = access.Offboarding{Logins: drawLogins(t, people, 2), UnassignRoles: rapid.Bool().Draw(t, "unassign")}
	case i == len(h.lists)+2:
		h.editGroup(t)
	case i == len(h.lists)+3:
		h.roster.config = drawRosterEdits(t, h.roster.config, staff, teams)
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
			h.lists[i].config = nil
			if h.group.config != nil {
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
	byRoster := h.judge.verdict(h.roster.config, held)
	return given || byRoster.given, denied || byRoster.denied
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

// giveAndDrop lets the first list give a group to someone new, and then drop them. It reports whether it gave.
func (h *accessHistory) giveAndDrop(t *rapid.T, alsoListed []string, beforeTheDrop func(login string)) bool {
	held := holding{rapid.SampledFrom(staff).Draw(t, "login"), access.Group("Team A")}
	h.sim.RemoveMember(held.target.Name, held.login)
	h.dropEndedGrants()
	h.judge.forgetEndedAccess(h.holdings())
	h.lists[0].config = &access.Assignment{Target: held.target, Logins: append([]string{held.login}, alsoListed...)}
	h.apply(t)
	h.lists[0].config = &access.Assignment{Target: held.target, Logins: []string{}}
	gave := h.gave[grant{0, held}]
	beforeTheDrop(held.login)
	h.apply(t)
	return gave
}

func (h *accessHistory) dropALeftOutMember(t *rapid.T) {
	times := rapid.IntRange(1, 3).Draw(t, "lists")
	if h.giveAndDrop(t, nil, func(login string) { h.omit(epmsim.ListAll, login, times) }) {
		h.counts.leftOutMembers++
	}
}

func (h *accessHistory) failACreateAndDrop(t *rapid.T) {
	if h.lists[0].state == nil && h.giveAndDrop(t, []string{"ghost"}, func(string) {}) {
		h.counts.failedCreates++
	}
}

// endWithAHealthyRun allows no excuse that a fault could give. The first apply may only uncover what a report hid.
func (h *accessHistory) endWithAHealthyRun(t *rapid.T) {
	h.endFaults()
	h.limit = access.Limit{}
	h.apply(t)
	if !h.applyIsGreen(t) {
		return
	}
	h.counts.greenEndings++
	after := h.holdings()
	for _, held := range h.everyHolding() {
		h.checkFact(t, held, after)
	}
	for g := range h.gave {
		if given, _ := h.stated(g.held); !given && after.active[g.held.login] && !h.masked(after, g.held) {
			t.Fatalf("%v stays for good", g)
		}
	}
}

func (h *accessHistory) apply(t *rapid.T) { h.applyIsGreen(t) }

func (h *accessHistory) applyIsGreen(t *rapid.T) bool {
	wasIncomplete := h.watchReads()
	h.leftOut.Clear()
	if _, m := h.plan(t.Context(), h.resources()...); m.HasError() {
		return false
	}
	for _, held := range h.everyHolding() {
		if given, denied := h.stated(held); given && denied {
			t.Fatalf("the plan lets %v be both given and denied", held)
		}
	}
	prior := *h
	refusedBefore := h.refusedRemovals()
	r := run{config: h.roster.config, before: h.holdings()}
	m := h.applyPlanned(t.Context(), h.resources()...)
	time.Sleep(2 * time.Hour)
	r.after = h.holdings()
	r.failed = m.HasError()
	r.readsWereTrue = !wasIncomplete()
	r.log(t, m)
	h.checkNobodyIsLockedOut(t, r.before, r.after)
	h.checkWithinLimit(t, r.before, r.after, refusedBefore)
	h.checkNoGrantIsForgotten(t, r)

	settled := r.readsWereTrue
	for _, held := range h.everyHolding() {
		h.checkChange(t, &prior, held, r)
		if h.takesTwoApplies(&prior, held, r) {
			settled = false
		} else if !r.failed && r.readsWereTrue {
			h.checkFact(t, held, r.after)
		}
	}
	if h.roster.state.Users != nil && (!r.failed || h.roster.applies > prior.roster.applies) {
		h.judge.record(r)
	}
	h.judge.forgetEndedAccess(r.after)
	h.noteWhatListsAnswerFor(r)
	if r.failed {
		return false
	}
	changes, next := h.plan(t.Context(), h.resources()...)
	if settled && !wasIncomplete() && (changes || next.HasError()) {
		t.Fatalf("the plan after a green apply is not empty: %v", next)
	}
	if !maps.Equal(r.before.holdings, r.after.holdings) {
		h.counts.greenWrites++
	}
	return true
}

func (h *accessHistory) checkChange(t *rapid.T, prior *accessHistory, held holding, r run) {
	given, denied := h.stated(held)
	isManagedGroup := held.target.Name == managedNames[0]
	if r.after.holdings[held] && !r.before.holdings[held] && !given {
		t.Fatalf("%v was given, though the configuration does not say so", held)
	}
	switch {
	case !r.before.holdings[held] || r.after.holdings[held] || denied:
	case !given && h.judge.verdict(r.config, held).mayBeTaken:
	case h.isDropped(held) && (!given || r.failed || !r.readsWereTrue || h.isListedByAnUnchangedList(prior, held)):
	case isManagedGroup && h.group.config == nil:
	case h.membershipsMayHaveEnded(held, r):
	case isManagedGroup && (!r.readsWereTrue || h.quirks.HideRolelessUsers && !r.after.active[held.login]):
		// An update cannot send a member whom the list leaves out.
	default:
		t.Fatalf("%v was taken, though the configuration does not say so", held)
	}
}

func listsHolding(list *access.Assignment, held holding) bool {
	return list != nil && managedAsOne(list.Target) == held.target && lists(list.Logins, held.login)
}

// isDropped reports whether a plain list answered for the holding, and no longer lists it.
func (h *accessHistory) isDropped(held holding) bool {
	for i, list := range h.lists {
		if h.answersFor[grant{i, held}] && !listsHolding(list.config, held) {
			return true
		}
	}
	return false
}

// isListedByAnUnchangedList is true where the list that could give the holding back
// takes no part in the apply.
func (*accessHistory) isListedByAnUnchangedList(prior *accessHistory, held holding) bool {
	return slices.ContainsFunc(prior.lists[:], func(list assignmentResource) bool {
		return listsHolding(list.config, held) && list.stage() == unchanged
	})
}

// membershipsMayHaveEnded is true if EPM ends them with the last predefined role, and the
// login has lost one, if only until another list gave it back.
func (h *accessHistory) membershipsMayHaveEnded(held holding, r run) bool {
	if !h.quirks.MembershipsEndWithRole || held.target.IsRole {
		return false
	}
	wasDropped := slices.ContainsFunc(roleNames[:3], func(role string) bool { return h.isDropped(holding{held.login, access.Role(role)}) })
	return wasDropped || h.isDropped(holding{held.login, access.Group(operators)}) || h.lostAPredefinedRole(held.login, r.before, r.after)
}

func (*accessHistory) lostAPredefinedRole(login string, before, after truth) bool {
	membership := holding{login, access.Group(operators)}
	if before.holdings[membership] && !after.holdings[membership] {
		return true
	}
	return slices.ContainsFunc(roleNames[:3], func(role string) bool {
		held := holding{login, access.Role(role)}
		return before.holdings[held] && !after.holdings[held]
	})
}

// takesTwoApplies names the cases in which one resource changes what another,
// which has had its turn or takes none, has read.
func (h *accessHistory) takesTwoApplies(prior *accessHistory, held holding, r run) bool {
	given, denied := h.stated(held)
	denied = denied || h.judge.verdict(r.config, held).mayBeTaken
	before, after := r.before, r.after
	switch {
	case given && h.isDropped(held) && h.isListedByAnUnchangedList(prior, held):
		return true
	case (given || denied) && h.masked(before, held) != h.masked(after, held):
		return true
	case given && !h.hiddenAsContained(before, held) && h.hiddenAsContained(after, held):
		return true
	case given && before.indirect[held] && !after.indirect[held]:
		return true
	case denied && before.holdings[held] && !before.active[held.login] && after.active[held.login]:
		return true
	case held.target.IsPredefinedRole() || !given:
		return false
	}
	lostLastRole := h.lostAPredefinedRole(held.login, before, after) && !after.active[held.login]
	return lostLastRole || h.membershipsMayHaveEnded(held, r)
}

func (h *accessHistory) checkFact(t *rapid.T, held holding, after truth) {
	given, denied := h.stated(held)
	switch {
	case given && !after.holdings[held] && !after.indirect[held]:
		t.Fatalf("a green apply did not give %v", held)
	case denied && after.holdings[held] && after.active[held.login] && !h.masked(after, held):
		t.Fatalf("a green apply left %v", held)
	}
}
