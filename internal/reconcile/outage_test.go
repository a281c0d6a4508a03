package reconcile_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

var oneLeaver = access.Offboarding{Logins: []string{"leaver"}}

// startWithTeams returns a provider that has read the leaver's 200 groups.
func (w *world) startWithTeams(t *testing.T) *reconcile.Environment {
	for i := range 200 {
		w.sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"leaver", "stays"}})
	}
	env := w.start()
	if _, err := env.Snapshot(t.Context(), readTimeout); err != nil {
		t.Fatal(err)
	}
	return env
}

func TestOutageCostsAllWritesOneTimeout(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		env := w.startWithTeams(t)
		for _, call := range []epmsim.Call{epmsim.RemoveV2, epmsim.ListAll, epmsim.ListOne} {
			w.sim.Inject(epmsim.Fault{Call: call, Reply: epmsim.Stall})
		}
		start := time.Now()
		result := env.Offboard(t.Context(), access.OffboardingState{}, oneLeaver, timeouts)
		// On the fake clock: one write, the short read, and the read after the round.
		if want := timeouts.Write + 10*time.Second + timeouts.Read; !result.Failed || time.Since(start) != want {
			t.Errorf("failed %t after %s, want %s", result.Failed, time.Since(start), want)
		}
		w.wantRequests(t, epmsim.RemoveV2, 4)
		w.wantRequests(t, epmsim.ListOne, 1)
		if got := len(result.State.Memory.OwnWrites); got != 4 {
			t.Errorf("%d writes count as sent, want 4", got)
		}

		// A write with a longer timeout still has its chance.
		w.sim.ClearFaults()
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Stall})
		if removed := env.Remove(t.Context(), request(planners, "jdoe"), timeouts); !removed.Failed {
			t.Error("a write with the same timeout was sent")
		}
		env.Remove(t.Context(), request(planners, "mlee"), jobTimeouts)
		wantEqual(t, "members", w.sim.Members(planners), "asmith", "jdoe", "john.doe@example.com")
	})
}

func TestOneSlowGroupDoesNotStopTheOthers(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		env := w.startWithTeams(t)
		w.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 4, Reply: epmsim.Stall})
		result := env.Offboard(t.Context(), access.OffboardingState{}, oneLeaver, timeouts)
		if got := len(result.State.Remaining["leaver"].Groups); got != 4 {
			t.Errorf("the leaver is left in %d groups, want 4", got)
		}
	})
}

func TestThousandsOfFailuresAreCountedByCause(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		users := map[string]access.Access{}
		for i := range 5000 {
			users[fmt.Sprint("ghost", i)] = access.Access{Groups: []string{planners, fmt.Sprint("Missing ", i%200)}, Roles: []string{"User", fmt.Sprint("Odd role ", i%30)}}
		}
		change := access.RosterChange{Planned: access.Roster{Users: users}}
		env := w.start()
		m := message.RosterPlan(env.PlanRoster(t.Context(), change, access.Planning{}, readTimeout))
		missing := 0
		for _, message := range m {
			missing += strings.Count(message.Summary, "not exist")
		}
		failure := message.RosterResult(env.ApplyRoster(t.Context(), change, timeouts))[0].Detail
		if missing != 1 || len(m) > 4 || strings.Count(failure, "\n") > 60 || !strings.Contains(failure, "5000 people: User LOGIN is not found") {
			t.Errorf("%d warnings of missing groups, and:\n%.4000s", missing, failure)
		}
	})
}
