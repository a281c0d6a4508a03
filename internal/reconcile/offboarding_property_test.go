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
)

func TestOffboardingKeepsItsPromises(t *testing.T) {
	t.Parallel()
	takings := 0
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			o, stop := drawOrganisation(t)
			defer stop()
			h := &offboardingHistory{organisation: o, taken: map[holding]bool{}, misread: map[holding]bool{}, takings: &takings}
			h.editList(t)
			t.Repeat(map[string]func(*rapid.T){
				"edit the list":               h.editList,
				"edit by hand":                o.editByHand,
				"toggle an account":           o.toggleAccount,
				"lose a reply":                o.loseAReply,
				"deactivate between attempts": o.deactivateBetweenAttempts,
				"omit from a read":            o.omitFromARead,
				"apply":                       h.apply,
			})
			h.endWithAHealthyRun(t)
		})
	})
	if takings < 100 {
		t.Errorf("only %d groups and roles were taken, so the properties say little", takings)
	}
}

type offboardingHistory struct {
	*organisation
	resource offboardingResource
	// taken is what removed_access should hold. False marks what no read could show.
	taken map[holding]bool
	// misread is what stayed during an apply in which a read left something out.
	misread map[holding]bool
	takings *int
}

func (h *offboardingHistory) editList(t *rapid.T) {
	h.resource.config = access.Offboarding{
		Logins: drawLogins(t, append(staff, "ghost", self), 4), UnassignRoles: rapid.IntRange(0, 3).Draw(t, "leave roles") < 3,
	}
}

func (h *offboardingHistory) apply(t *rapid.T) {
	config := h.resource.config
	before := h.truth()
	wasIncomplete := h.watchReads()
	omissionsBefore := h.incompleteReads.Load() - h.midRunDeactivations.Load()
	_, m := h.plan(t.Context(), &h.resource)
	if m.HasError() {
		return
	}
	someoneWasDeactivated := watch(&h.midRunDeactivations)
	aReplyWasLost := watch(&h.lostReplies)
	aReadOmittedSomething := func() bool { return h.incompleteReads.Load()-h.midRunDeactivations.Load() > omissionsBefore }
	m = h.applyPlanned(t.Context(), &h.resource)
	time.Sleep(2 * time.Hour)
	after := h.truth()
	changes, _ := h.plan(t.Context(), &h.resource)
	h.checkNobodyIsLockedOut(t, before, after)
	maps.DeleteFunc(h.taken, func(lost holding, _ bool) bool {
		return !lists(h.resource.state.Applied.Logins, lost.login)
	})

	for held := range before.holdings {
		stated := lists(config.Logins, held.login) && (config.UnassignRoles || !held.target.IsRole)
		switch lost := !after.holdings[held]; {
		case lost && !stated:
			t.Fatalf("%v was taken, though the configuration does not say so", held)
		case lost:
			*h.takings++
			unseen := h.masked(before, held) || h.masked(after, held) || h.lagHides(held, after) || wasIncomplete()
			// Without EPM's word, the absence of someone who has left the report proves nothing.
			repliesSayLittle := aReplyWasLost() || h.quirks.OmitFailedItems || h.quirks.RowLimit > 0
			lacksEPMsWord := repliesSayLittle && held.target.IsRole || someoneWasDeactivated() || lostLastRoleWithAGroup(held.login, before, after)
			unseen = unseen || lacksEPMsWord && !after.active[held.login]
			h.taken[held] = h.taken[held] || !unseen
		case someoneWasDeactivated() && h.sim.IsDeactivated(held.login):
			// The login stays listed, so the first apply after a reactivation takes it.
			h.misread[held] = h.misread[held] || aReadOmittedSomething()
		case lostLastRoleWithAGroup(held.login, before, after) && !wasIncomplete():
		case wasIncomplete():
			// The login stays listed, so the next apply must take what this one could not see.
			h.misread[held] = true
		case !held.target.IsRole && before.active[held.login] && !after.active[held.login]:
			t.Fatalf("%v is stranded without a role", held)
		// EPM neither removes nor reports someone who has no predefined role.
		case stated && !m.HasError() && before.active[held.login] && !h.masked(before, held) && !h.masked(after, held):
			t.Fatalf("a green apply left %v: %v", held, m)
		}
	}
	for held := range before.indirect {
		// A role that looks direct is unassigned, and then looks gone if the read omits its holder.
		if wasIncomplete() && h.quirks.IDCSRoleShowsAsDirect && held.target.Name == epmsim.Viewer {
			h.misread[held] = true
		}
	}
	for held := range after.holdings {
		if !before.holdings[held] {
			t.Fatalf("%v was given", held)
		}
	}
	if changes && !m.HasError() && !wasIncomplete() && !h.uncoveredARole(before, after) {
		t.Fatalf("the plan after a green apply is not empty: %+v", h.resource.state)
	}
	h.checkRecord(t)
}

// endWithAHealthyRun allows no excuse that a fault could give.
func (h *offboardingHistory) endWithAHealthyRun(t *rapid.T) {
	h.endFaults()
	h.apply(t)
	config := h.resource.config
	if h.world.apply(t.Context(), &h.resource).HasError() {
		return
	}
	after := h.truth()
	for _, login := range staff {
		if !lists(config.Logins, login) || !after.active[login] {
			continue
		}
		isInGroup := slices.ContainsFunc(append([]string{contractors}, teams...), func(group string) bool { return lists(h.sim.Members(group), login) })
		if config.UnassignRoles || isInGroup {
			t.Fatalf("%s has access after a green run: %s", login, after.describe(login))
		}
	}
}

// lagHides is true of a granular role whose holder left the report before a read could show it gone.
func (h *offboardingHistory) lagHides(held holding, after truth) bool {
	isGranular := held.target.IsRole && !held.target.IsPredefinedRole()
	return isGranular && !after.active[held.login] && h.quirks.ReadLag > 10*time.Second
}

// uncoveredARole reports whether a role that the report hid is there to see now.
func (o *organisation) uncoveredARole(before, after truth) bool {
	for held := range after.holdings {
		if o.masked(before, held) && !o.masked(after, held) {
			return true
		}
	}
	return false
}

func (h *offboardingHistory) checkRecord(t *rapid.T) {
	recorded := map[holding]bool{}
	for login, removed := range h.resource.state.Removed {
		for _, target := range removed.Access.Targets() {
			entry := holding{strings.ToLower(login), target}
			if _, taken := h.taken[entry]; !taken && !h.misread[entry] {
				t.Fatalf("removed_access has %v, which was not taken", entry)
			}
			recorded[entry] = true
		}
	}
	for lost, seen := range h.taken {
		if seen && !recorded[lost] {
			t.Fatalf("removed_access lacks %v: %+v", lost, h.resource.state)
		}
	}
}
