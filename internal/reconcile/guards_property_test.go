package reconcile_test

import (
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/report"
)

// These properties are part of TestAllResourcesTogetherKeepTheirPromises.

func (h *accessHistory) checkLimit(t *rapid.T, prior *accessHistory, before, after truth) {
	refused := prior.leavers.state.Refused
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
func (h *accessHistory) checkNoGrantIsForgotten(t *rapid.T, prior *accessHistory, before, after truth, m report.Messages) {
	h.dropEndedGrants()
	for held := range after.holdings {
		var givers []int
		for i, list := range h.lists {
			if list.config != nil && managedAsOne(list.config.Target) == held.target && lists(list.config.Logins, held.login) {
				givers = append(givers, i)
			}
		}
		// A create that fails saves no state, and its error says so.
		if len(givers) == 1 && !before.holdings[held] && !h.lists[givers[0]].config.Exclusive && (prior.lists[givers[0]].state != nil || !m.HasError()) {
			h.gave[grant{givers[0], held}] = true
		}
	}
	for g := range h.gave {
		if answersFor(h.lists[g.list].state, g.held) {
			continue
		}
		delete(h.gave, g)
		named := slices.ContainsFunc(m, func(message report.Message) bool {
			return strings.Contains(strings.ToLower(message.Detail), g.held.login)
		})
		if stated, _ := h.stated(g.held); !stated && !named {
			t.Fatalf("%v was forgotten in silence: %v", g, m)
		}
	}
}
