package epm_test

import (
	"runtime"
	"strings"
	"testing"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestListWithoutAnyUsersKeyIsHidden(t *testing.T) {
	for members, hidden := range map[string]bool{
		``: true, `,"members":null`: true, `,"members":{}`: true, `,"members":{"users":null,"groups":[{"groupname":"B"}]}`: true,
		`,"members":[]`: false, `,"members":{"users":[]}`: false,
	} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":0,"details":[{"groupname":"B"},{"groupname":"A"`+members+`}]}`)})
			if groups, err := epm.NewClient(w.config).Groups(w.ctx()); err != nil || groups[0].Hidden != hidden || groups[1].Hidden != hidden {
				w.Errorf("%s: %v, %v", members, groups, err)
			}
		})
	}
}

func TestErrorBesideAGoodStatusIsNotAnEmptyList(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":0,"error":{"errormessage":"Not allowed."},"details":[]}`)})
		wantError(w, w.list(), epm.FailedStatus, "Not allowed.")
	})
}

func TestEmptyGroupIsReadInEveryShape(t *testing.T) {
	for _, shape := range []epmsim.EmptyMembers{epmsim.EmptyMembersAsObject, epmsim.EmptyMembersAsArray, epmsim.EmptyMembersAsNull, epmsim.EmptyMembersAbsent} {
		inWorld(t, func(w world) {
			w.sim.SetQuirks(epmsim.Quirks{EmptyMembers: shape})
			w.sim.SetGroup(epmsim.Group{Name: "Empty"})
			groups, err := epm.NewClient(w.config).Groups(w.ctx())
			if group := directory.New(groups...).Group("Empty"); err != nil || group == nil || group.Hidden || len(group.Members) != 0 {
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
		`[{"groupname":"A","members":{"users":[],"subgroups":[{"groupname":"B"}]}}]`,
		`[{"groupname":"A","members":{"users":[{"userlogin":" "}]}}]`,
		`[{"groupname":"A","members":{"users":[{"userlogin":"jdoe"}]}},{"groupname":"A"}]`,
		`[{"groupname":"A","members":[{"userlogin":"jdoe"}]}]`,
	} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":0,"details":`+details+`}`)})
			wantError(w, w.list(), epm.Malformed, "group list")
		})
	}
}

func TestHugeListOfEmptyEntriesIsRefusedAtItsFirst(t *testing.T) {
	const size = 3 << 20
	empties := "[" + strings.Repeat("{},", size/3) + "{}]"
	for _, details := range []string{empties, `[{"groupname":"A","members":{"users":` + empties + `}}]`} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":0,"details":`+details+`}`)})
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			wantError(w, w.list(), epm.Malformed, "without a name")
			runtime.ReadMemStats(&after)
			// Reading the reply takes a few copies of it. Decoding every entry takes over 100.
			if copies := (after.TotalAlloc - before.TotalAlloc) / size; copies > 25 {
				w.Errorf("the read allocated %d times the reply's size", copies)
			}
		})
	}
}
