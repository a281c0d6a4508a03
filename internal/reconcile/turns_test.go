package reconcile_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/reconcile"
)

func TestJobsKeepToTheLimitAndNeverShareAGroup(t *testing.T) {
	for _, version := range versions {
		inWorld(t, version, func(t *testing.T, w *world) {
			const groups = 10
			for i := range groups {
				w.sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"jdoe", "mlee", "stays"}})
			}
			env := w.start()
			var wg sync.WaitGroup
			var removed [groups][2][]string
			for i := range groups {
				for n, name := range []string{"Team ", "TEAM "} {
					wg.Go(func() {
						removed[i][n] = env.Remove(t.Context(), request(fmt.Sprint(name, i), "jdoe", "mlee"), jobTimeouts).State.Job.Removed
					})
				}
			}
			wg.Wait()

			peak := 0
			for _, job := range w.sim.Jobs() {
				running := 0
				for _, other := range w.sim.Jobs() {
					if other.Start.After(job.Start) || !other.End.After(job.Start) {
						continue
					}
					running++
					if other.ID != job.ID && strings.EqualFold(other.Target, job.Target) {
						t.Errorf("jobs %s and %s overlap on %s", job.ID, other.ID, job.Target)
					}
				}
				peak = max(peak, running)
			}
			if peak != 4 {
				t.Errorf("%d jobs ran at once, want 4", peak)
			}
			for i := range groups {
				wantEqual(t, "removed by both together", append(removed[i][0], removed[i][1]...), "jdoe", "mlee")
			}
			w.wantRequests(t, epmsim.ListAll, 1)
			w.wantRequests(t, epmsim.ListOne, 2*groups)
		})
	}
}

func TestOneJobAtATimeSuitsAServerThatAllowsNoMore(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{OneJobAtATime: true})
		for limit, wantFailures := range map[int64]int{1: 0, 4: 1} {
			env := reconcile.New(epm.NewClient(w.config), limit, w.limit, audit.Settings{Path: w.auditor.path})
			results := make(chan reconcile.RemovalResult)
			for _, group := range []string{planners, "EU Analysts"} {
				go func() { results <- env.Remove(t.Context(), request(group, "mlee"), jobTimeouts) }()
			}
			failures := 0
			for range 2 {
				if epm.KindOf((<-results).JobErr) == epm.FailedStatus {
					failures++
				}
			}
			if failures != wantFailures {
				t.Errorf("with a limit of %d: %d refusals, want %d", limit, failures, wantFailures)
			}
		}
	})
}

func TestWaitingForATurnObeysInterrupt(t *testing.T) {
	for _, group := range []string{planners, "EU Analysts"} {
		inWorld(t, epm.V1, func(t *testing.T, w *world) {
			w.sim.SetJobTime(time.Minute)
			env := reconcile.New(epm.NewClient(w.config), 1, w.limit, audit.Settings{Path: w.auditor.path})
			var first sync.WaitGroup
			first.Go(func() { env.Remove(t.Context(), request(planners, "jdoe"), jobTimeouts) })
			defer first.Wait()
			synctest.Wait()

			ctx, interrupt := context.WithCancel(t.Context())
			time.AfterFunc(time.Second, interrupt)
			start := time.Now()
			if result := env.Remove(ctx, request(group, "mlee"), jobTimeouts); !errors.Is(result.JobErr, epm.ErrInterrupted) || time.Since(start) != time.Second {
				t.Errorf("after %s: %v", time.Since(start), result.JobErr)
			}
			w.wantRequests(t, epmsim.Upload, 1)
		})
	}
}

func TestNoJobJoinsOneWhoseEndWasNotSeen(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.SetJobTime(time.Hour)
		env := w.start()
		env.Remove(t.Context(), request(planners, "jdoe"), jobTimeouts)
		if result := env.Remove(t.Context(), request(planners, "mlee"), jobTimeouts); !result.Failed {
			t.Errorf("result = %+v", result)
		}
		w.wantRequests(t, epmsim.Submit, 1)
	})
}

func TestOffboardingsWritesRunSideBySideUpToTheLimit(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		for i := range 9 {
			w.sim.SetGroup(epmsim.Group{Name: fmt.Sprint("Team ", i), Members: []string{"leaver", "stays"}})
		}
		start := time.Now()
		result := w.start().Offboard(t.Context(), access.OffboardingState{}, access.Offboarding{Logins: []string{"leaver"}, UnassignRoles: true}, timeouts)
		// On the fake clock: three rounds of up to four groups, and the role.
		if result.Failed || time.Since(start) != 4*time.Second {
			t.Errorf("after %s: %+v", time.Since(start), result)
		}
	})
}

func TestUpdateAfterARemovalThatHasNotShownSendsNothing(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{ReadLag: time.Minute})
		env := w.start()
		env.Offboard(t.Context(), access.OffboardingState{}, access.Offboarding{Logins: []string{"rkhan"}}, timeouts)
		result := env.UpdateGroup(t.Context(), access.GroupSpec{Name: "EU Analysts"}, access.GroupSpec{Name: "Analysts"}, timeouts)
		if !errors.Is(result.Err, reconcile.ErrUnconfirmedWrite) {
			t.Errorf("result = %+v", result)
		}
		wantEqual(t, "members", w.sim.Members("EU Analysts"), "mlee")
	})
}

func TestAdministratorWhoseRemovalHasNotShownDoesNotCount(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{ReadLag: time.Minute})
		w.sim.SetUser(epmsim.User{Login: self, Password: epmsim.SamplePassword, DomainAdministrator: true, Roles: []string{epmsim.Viewer, epmsim.AccessControlManage}})
		for _, login := range []string{"ann", "bob"} {
			w.sim.SetUser(epmsim.User{Login: login, Roles: []string{admin}})
		}
		env := w.start()
		for _, login := range []string{"ann", "bob"} {
			env.Assign(t.Context(), access.AssignmentChange{Prior: &access.Assignment{Target: access.Role(admin), Logins: []string{login}}}, timeouts)
		}
		wantEqual(t, "administrators", w.sim.Holders(admin), "bob")
	})
}

func TestLockOutGuardSeesAnAdministratorWhoWentDuringTheRun(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.SetUser(epmsim.User{Login: self, Password: epmsim.SamplePassword, DomainAdministrator: true, Roles: []string{epmsim.Viewer, epmsim.AccessControlManage}})
		for _, login := range []string{"ann", "bob", "cy"} {
			w.sim.SetUser(epmsim.User{Login: login, Roles: []string{admin}})
		}
		env := w.start()
		demote := func(login string) {
			env.Assign(t.Context(), access.AssignmentChange{Prior: &access.Assignment{Target: access.Role(admin), Logins: []string{login}}}, timeouts)
		}
		demote("ann")
		w.sim.SetUser(epmsim.User{Login: "bob", Roles: []string{epmsim.Viewer}})
		demote("cy")
		wantEqual(t, "administrators", w.sim.Holders(admin), "cy")
	})
}
