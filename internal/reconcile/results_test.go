package reconcile_test

import (
	"errors"
	"os"
	"testing"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func (w *world) wantResults(t *testing.T, login string, want ...string) {
	t.Helper()
	lines, _ := w.auditor.linesFrom(0)
	var got []string
	for _, line := range lines {
		if line.Login == login && line.Group == planners {
			got = append(got, line.Result)
		}
	}
	wantEqual(t, "results of "+login, got, want...)
}

func TestMemberWhoIsRefusedAndThenHiddenIsNotAmongTheRemoved(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{HideRolelessUsers: true})
		w.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Before: func() { w.sim.SetDeactivated("jdoe", true) }})
		result := w.start().Remove(t.Context(), request(planners, "jdoe", "mlee"), timeouts)
		wantEqual(t, "removed", result.State.Job.Removed, "mlee")
		w.wantResults(t, "jdoe", "sending", "refused")
	})
}

func TestLogEndsWithWhatTheLastReadOfAnApplyShows(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Before: func() { w.sim.RemoveMember(planners, "rkhan") }})
		mover := access.Access{Groups: []string{planners}, Roles: []string{epmsim.UserRole}}
		w.apply(t.Context(), &rosterResource{config: access.Roster{Users: map[string]access.Access{"rkhan": mover}}})
		w.wantResults(t, "rkhan", "sending", "done", "unconfirmed")
	})
}

func TestResultsThatCannotBeLoggedAreCounted(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		path := w.auditor.path
		w.sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Before: func() {
			if err := errors.Join(os.Rename(path, path+".old"), os.Mkdir(path, 0o700)); err != nil {
				t.Error(err)
			}
		}})
		env := w.start()
		env.Remove(t.Context(), request(planners, "jdoe", "mlee"), timeouts)
		if lost := env.TakeLostResults(); lost.Count != 2 || lost.Err == nil {
			t.Errorf("lost = %+v", lost)
		}
		w.auditor.path = path + ".old"
	})
}
