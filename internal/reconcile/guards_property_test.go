package reconcile_test

import (
	"maps"
	"strings"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
)

// These properties are part of TestAllResourcesTogetherKeepTheirPromises.

// refusedRemovals returns the logins whose latest removal from some group or role the simulator has failed.
func (o *organisation) refusedRemovals() []string {
	refused := map[holding]bool{}
	for _, job := range o.sim.Jobs() {
		if job.Call == epmsim.AddUsers || job.Call == epmsim.Assign {
			continue
		}
		target := access.Target{IsRole: job.Call == epmsim.Unassign, Name: job.Target}
		for _, login := range job.Logins {
			refused[holding{strings.ToLower(login), target.Key()}] = lists(job.Failed, login)
		}
	}
	var logins []string
	for held, isRefused := range refused {
		if isRefused {
			logins = append(logins, held.login)
		}
	}
	return logins
}

// checkWithinLimit counts those who had access. Someone with no predefined role had none.
func (o *organisation) checkWithinLimit(t *rapid.T, before, after truth, refusedBefore []string) {
	lost := map[string]bool{}
	for held := range before.holdings {
		if !after.holdings[held] && before.active[held.login] && !lists(refusedBefore, held.login) {
			lost[held.login] = true
		}
	}
	if o.limit.IsSet() && len(lost) > o.limit.People {
		t.Fatalf("%v lost access, and the limit is %d", lost, o.limit.People)
	}
}

// grant is a holding that one of the plain lists gave.
type grant struct {
	list int
	held holding
}

// noteWhatListsAnswerFor follows an apply. A plain list may take what it has listed, until
// an apply that went well has ended with the person shown to lack it.
func (h *accessHistory) noteWhatListsAnswerFor(r run) {
	for _, held := range h.everyHolding() {
		isShownGone := r.after.active[held.login] && !r.after.holdings[held] && !r.after.indirect[held]
		for i, list := range h.lists {
			if listsHolding(list.config, held) && !list.config.Exclusive {
				h.answersFor[grant{i, held}] = true
			} else if isShownGone && !r.failed && r.readsWereTrue {
				delete(h.answersFor, grant{i, held})
			}
		}
	}
}

func (h *accessHistory) dropEndedGrants() {
	now := h.holdings()
	maps.DeleteFunc(h.gave, func(g grant, _ bool) bool { return !now.holdings[g.held] })
}

// checkNoGrantIsForgotten works out from EPM's own state what each list has given.
func (h *accessHistory) checkNoGrantIsForgotten(t *rapid.T, prior *accessHistory, r run) {
	h.dropEndedGrants()
	for held := range r.after.holdings {
		var givers []int
		for i, list := range h.lists {
			if listsHolding(list.config, held) {
				givers = append(givers, i)
			}
		}
		if len(givers) != 1 || r.before.holdings[held] || h.judge.verdict(r.config, held).given {
			continue
		}
		// A create that fails saves no state, which is a documented gap.
		hasState := prior.lists[givers[0]].state != nil || !r.failed
		if hasState && !h.lists[givers[0]].config.Exclusive {
			h.gave[grant{givers[0], held}] = true
		}
	}
	if h.missedSomething() {
		clear(h.gave) // A plain list believes one read that shows a person without the grant.
	}
	h.missedSomething = h.watchReads()
	for g := range h.gave {
		list := h.lists[g.list].config
		if listsHolding(list, g.held) && !list.Exclusive {
			continue
		}
		if stated, _ := h.stated(g.held); stated || h.cannotBeTaken(g.held, r) {
			delete(h.gave, g)
		} else if !r.failed {
			t.Fatalf("%v was forgotten", g)
		}
	}
}

// cannotBeTaken is true where EPM does not show the holding, or its loss could lock someone out.
func (h *accessHistory) cannotBeTaken(held holding, r run) bool {
	if h.masked(r.before, held) || h.masked(r.after, held) {
		return true
	}
	if !r.before.active[held.login] || !r.after.active[held.login] {
		return true
	}
	return held.login == self || held.target.IsAdministrator() && h.dropsEveryAdministrator()
}

// dropsEveryAdministrator is true if the configuration would leave none. The provider
// does not choose which of the last administrators stays.
func (h *accessHistory) dropsEveryAdministrator() bool {
	for _, login := range h.activeAdministrators() {
		held := holding{login, access.Role(admin)}
		if _, denied := h.stated(held); !denied && !h.isDropped(held) {
			return false
		}
	}
	return true
}
