package reconcile_test

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/reconcile"
)

const (
	planners    = "Finance Planners"
	readTimeout = 5 * time.Minute
)

var jobTimeouts = reconcile.Timeouts{Write: 20 * time.Minute, Read: readTimeout}

var versions = []epm.APIVersion{epm.V1, epm.V2}

// world is the sample simulator, on a clock that skips through waits.
type world struct {
	sim     *epmsim.Sim
	config  epm.Config
	limit   access.Limit
	auditor *auditor
}

func newWorld(t failer, version epm.APIVersion) (w *world, stop func()) {
	sim := epmsim.NewSample()
	sim.SetJobTime(time.Second)
	transport, stopServing := sim.ServeInMemory()
	w = &world{sim: sim, auditor: newAuditor(t, sim), config: epm.Config{
		BaseURL: "http://localhost", Version: version, Transport: transport,
		Credentials: epm.Basic{Username: epmsim.SampleUsername, Password: epmsim.SamplePassword},
	}}
	return w, func() {
		stopServing()
		w.auditor.close()
	}
}

func inWorld(t *testing.T, version epm.APIVersion, test func(*testing.T, *world)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		w, stop := newWorld(t, version)
		defer stop()
		test(t, w)
	})
}

// start is one start of the provider.
func (w *world) start() *reconcile.Environment {
	return reconcile.New(epm.NewClient(w.config), 4, w.limit, audit.Settings{Path: w.auditor.path})
}

func request(group string, logins ...string) access.Removal {
	return access.Removal{Group: group, Logins: logins, FailOn: access.FailOnRemainingMembers}
}

func wantEqual(t *testing.T, what string, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s = %q, want %q", what, got, want)
	}
}

func (w *world) wantRequests(t *testing.T, call epmsim.Call, want int) {
	t.Helper()
	if got := len(w.sim.Requests(call)); got != want {
		t.Errorf("%d %s requests, want %d", got, call, want)
	}
}
