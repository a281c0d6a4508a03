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
func (h *accessHistory) checkNoGrantIsForgotten(t *rapid.T, r run) {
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
		if !h.lists[givers[0]].config.Exclusive {
			h.gave[grant{givers[0], held}] = true
		}
	}
	for g := range h.gave {
		list := h.lists[g.list].config
		if listsHolding(list, g.held) && !list.Exclusive {
			continue
		}
		given, denied := h.stated(g.held)
		isLate := h.isOutOfSight(g.held, r) || !r.readsWereTrue
		isDestroyed := list == nil || list.Exclusive
		switch {
		case given, isDestroyed && h.isProtected(g.held), isLate && (isDestroyed || denied):
			delete(h.gave, g) // The list has ended, or another resource answers for the holding now.
		case !isLate && !r.failed:
			t.Fatalf("%v was forgotten", g)
		}
	}
}

// isOutOfSight is true while EPM does not show the holding. That excuses only a late result.
func (h *accessHistory) isOutOfSight(held holding, r run) bool {
	return h.masked(r.before, held) || h.masked(r.after, held) || !r.before.active[held.login] || !r.after.active[held.login]
}

// isProtected is true where the loss could lock someone out. The provider does not choose
// which of the last administrators stays.
func (h *accessHistory) isProtected(held holding) bool {
	if held.login == self {
		return true
	}
	concernsAdministrator := held.target.IsAdministrator() || held.target == access.Group(operators)
	return concernsAdministrator && !h.keepsAnAdministrator(func(way holding) bool {
		_, denied := h.stated(way)
		return denied || h.isDropped(way)
	})
}
