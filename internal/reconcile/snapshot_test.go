package reconcile_test

import (
	"testing"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestListAndReportGoSideBySideUnlessAPasswordIsUntried(t *testing.T) {
	for _, withToken := range []bool{true, false} {
		inWorld(t, epm.V1, func(t *testing.T, w *world) {
			if withToken {
				w.config.Credentials = epm.AccessToken(w.sim.NewAccessToken(self))
			}
			for _, call := range []epmsim.Call{epmsim.ListAll, epmsim.RoleReport} {
				w.sim.Inject(epmsim.Fault{Call: call, Before: func() { time.Sleep(time.Second) }})
			}
			_, err := w.start().Snapshot(t.Context(), readTimeout)
			if requests := w.sim.Requests(); err != nil || len(requests) != 2 || requests[0].At.Equal(requests[1].At) != withToken {
				t.Errorf("with a token %t: %v, %v", withToken, requests, err)
			}
		})
	}
}

func TestWrongPasswordIsTriedOnceForBothReads(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.config.Credentials = epm.Basic{Username: self, Password: "wrong"}
		if _, err := w.start().Snapshot(t.Context(), readTimeout); !epm.IsSignInFailure(err) || w.sim.FailedSignIns() != 1 {
			t.Errorf("%v after %d failed sign-ins", err, w.sim.FailedSignIns())
		}
	})
}
