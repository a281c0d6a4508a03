package reconcile_test

import (
	"maps"
	"slices"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
)

// These properties are part of TestAllResourcesTogetherKeepTheirPromises.

func (h *accessHistory) checkLimit(t *rapid.T, prior *accessHistory, before, after truth) {
	refused := slices.Concat(prior.leavers.state.Refused, prior.roster.state.Refused)
	for _, record := range prior.removal.state.Job.FailedRecords {
		refused = append(slices.Clone(refused), record.Login)
	}
	for _, list := range prior.lists {
		if list.state != nil {
			refused = slices.Concat(refused, list.state.Memory.Refused)
		}
	}
	h.checkWithinLimit(t, before, after, refused)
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

func answersFor(state *access.Assignment, held holding) bool {
	if state == nil || state.Exclusive {
		return false
	}
	if managedAsOne(state.Target) == held.target && lists(state.Logins, held.login) {
		return true
	}
	return slices.ContainsFunc(state.Memory.Unsettled, func(g access.Grant) bool {
		return managedAsOne(access.Target{IsRole: state.Target.IsRole, Name: g.Name}) == held.target && lists([]string{g.Login}, held.login)
	})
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
		if answersFor(h.lists[g.list].state, g.held) {
			continue
		}
		delete(h.gave, g)
		if stated, _ := h.stated(g.held); !stated && !h.cannotBeTaken(g.held, r) {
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
	return held.login == self || held.target.IsAdministrator()
}
