package epm_test

import (
	"slices"
	"testing"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestGroupIsFoundWhateverTheFilterMatches(t *testing.T) {
	for _, filter := range []epmsim.Filter{epmsim.FilterIgnoringCase, epmsim.FilterExactly, epmsim.FilterBySubstring} {
		for _, noMatch := range []epmsim.NoMatch{epmsim.NoMatchIsEmpty, epmsim.NoMatchIsNull, epmsim.NoMatchIsRefused} {
			inWorld(t, func(w world) {
				w.sim.SetQuirks(epmsim.Quirks{Filter: filter, NoMatch: noMatch})
				w.sim.SetGroup(epmsim.Group{Name: "Senior EU Analysts", Members: []string{"other"}})
				client := epm.NewClient(w.config)
				if group, err := client.Group(w.ctx(), "eu analysts"); err != nil || group == nil || !slices.Contains(group.Members, "rkhan") {
					w.Errorf("filter %d, no match %d: %+v, %v", filter, noMatch, group, err)
				}
				w.sim.ClearRequests()
				if group, err := client.Group(w.ctx(), "Analysts"); err != nil || group != nil {
					w.Errorf("filter %d, no match %d: found %+v, %v", filter, noMatch, group, err)
				}
				w.wantRequests(epmsim.ListAll, 1)
			})
		}
	}
}

func TestEmptyGroupIsReadInEveryShape(t *testing.T) {
	for _, shape := range []epmsim.EmptyMembers{epmsim.EmptyMembersAsObject, epmsim.EmptyMembersAsArray, epmsim.EmptyMembersAsNull, epmsim.EmptyMembersAbsent} {
		inWorld(t, func(w world) {
			w.sim.SetQuirks(epmsim.Quirks{EmptyMembers: shape})
			w.sim.SetGroup(epmsim.Group{Name: "Empty"})
			if group, err := epm.NewClient(w.config).Group(w.ctx(), "Empty"); err != nil || group == nil || len(group.Members) != 0 {
				w.Errorf("shape %d: %+v, %v", shape, group, err)
			}
		})
	}
}

func TestListThatIsNotUnderstoodIsNeverNoMembers(t *testing.T) {
	for _, details := range []string{
		`null`, `"none"`, `[{"name":"A"}]`,
		`[{"groupname":"A","members":{"users":[{"login":"jdoe"}]}}]`,
		`[{"groupname":"A","members":{"people":[{"userlogin":"jdoe"}],"groups":[]}}]`,
		`[{"groupname":"A","members":[{"userlogin":"jdoe"}]}]`,
	} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":0,"details":`+details+`}`)})
			wantError(w, w.list(), epm.Malformed, "group list")
		})
	}
}
