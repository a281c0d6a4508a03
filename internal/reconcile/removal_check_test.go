package reconcile_test

import (
	"sync"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/reconcile"
)

func TestLaggingReadIsGivenTenSeconds(t *testing.T) {
	for lag, fails := range map[time.Duration]bool{9 * time.Second: false, 12 * time.Second: true} {
		inWorld(t, epm.V1, func(t *testing.T, w *world) {
			w.sim.SetQuirks(epmsim.Quirks{ReadLag: lag})
			if result := w.start().Remove(t.Context(), request(planners, "jdoe"), jobTimeouts); result.Failed != fails {
				t.Errorf("with a lag of %s: %+v", lag, result)
			}
		})
	}
}

func TestFailedRecordIsNotWaitedFor(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.SetUser(epmsim.User{Login: "jdoe"})
		result := w.start().Remove(t.Context(), request(planners, "jdoe", "mlee"), jobTimeouts)
		wantEqual(t, "remaining", result.State.Membership.Remaining, "jdoe")
		w.wantRequests(t, epmsim.ListOne, 1)
	})
}

func TestRepeatedSubmissionDoesNotFailOnItsOwnWork(t *testing.T) {
	for version, call := range map[epm.APIVersion]epmsim.Call{epm.V1: epmsim.Submit, epm.V2: epmsim.RemoveV2} {
		inWorld(t, version, func(t *testing.T, w *world) {
			w.sim.SetQuirks(epmsim.Quirks{NonMemberFails: true, ReadLag: 5 * time.Second})
			w.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
			req := request(planners, "jdoe")
			req.FailOn = "failed_records"
			result := w.start().Remove(t.Context(), req, jobTimeouts)
			if result.Failed || result.State.Job.Failed != 1 {
				t.Errorf("result = %+v", result)
			}
			wantEqual(t, "removed", result.State.Job.Removed, "jdoe")
		})
	}
}

func TestGroupIsCheckedEvenIfTheDirectoryCannotBeRead(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(503, "")})
		w.sim.SetUser(epmsim.User{Login: "jdoe", Roles: []string{epmsim.UserRole}, Sticky: true})
		result := w.start().Remove(t.Context(), request("FP&A (EU)", "jdoe", "asmith"), jobTimeouts)
		if !result.Failed || result.ReadErr == nil || result.State.Job.Removed != nil || result.State.Membership.Inherited != nil {
			t.Errorf("result = %+v", result)
		}
		wantEqual(t, "remaining", result.State.Membership.Remaining, "jdoe")
		wantEqual(t, "members", w.sim.Members("FP&A (EU)"), "jdoe", "pnovak")
	})
}

func TestGroupIsCheckedWhateverTheFilterMatches(t *testing.T) {
	for _, filter := range []epmsim.Filter{epmsim.FilterIgnoringCase, epmsim.FilterExactly, epmsim.FilterBySubstring} {
		for _, noMatch := range []epmsim.NoMatch{epmsim.NoMatchIsEmpty, epmsim.NoMatchIsNull, epmsim.NoMatchIsRefused} {
			inWorld(t, epm.V1, func(t *testing.T, w *world) {
				w.sim.SetQuirks(epmsim.Quirks{Filter: filter, NoMatch: noMatch})
				env := w.start()
				if _, err := env.Directory(t.Context(), readTimeout); err != nil {
					t.Fatal(err)
				}
				// Made after the shared read, so its spelling is not known.
				w.sim.SetGroup(epmsim.Group{Name: "New Analysts", Members: []string{"rkhan"}})
				w.sim.SetGroup(epmsim.Group{Name: "Senior New Analysts", Members: []string{"rkhan"}})
				result := env.Remove(t.Context(), request("new analysts", "rkhan"), jobTimeouts)
				if result.Failed || !result.Job.Verdict().Checked {
					t.Errorf("filter %d, no match %d: %+v", filter, noMatch, result)
				}
				wantEqual(t, "removed", result.State.Job.Removed, "rkhan")
			})
		}
	}
}

func TestJobWithoutCountsIsBelievedOnlyWithARead(t *testing.T) {
	for _, readable := range []bool{true, false} {
		inWorld(t, epm.V1, func(t *testing.T, w *world) {
			w.sim.SetJobTime(0)
			w.sim.SetQuirks(epmsim.Quirks{HideMembers: !readable})
			w.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Reply: epmsim.Respond(200, `{"status":0,"details":null}`)})
			if result := w.start().Remove(t.Context(), request(planners, "jdoe"), jobTimeouts); result.Failed == readable || (result.Job.Verdict().Unnamed == 0) != readable {
				t.Errorf("readable %t: %+v", readable, result)
			}
		})
	}
}

func TestOurOwnSlowRemovalIsNoBystander(t *testing.T) {
	inWorld(t, epm.V2, func(t *testing.T, w *world) {
		w.sim.SetQuirks(epmsim.Quirks{ReadLag: 12 * time.Second})
		env := w.start()
		env.Remove(t.Context(), request(planners, "jdoe"), jobTimeouts)
		wantEqual(t, "bystanders", env.Remove(t.Context(), request(planners, "mlee"), jobTimeouts).Job.Bystanders)
	})
}

func TestOuterRemovalWaitsForTheInnerOneOfTheSameApply(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		env := w.start()
		var outer reconcile.RemovalResult
		var running sync.WaitGroup
		running.Go(func() { outer = env.Remove(t.Context(), request("FP&A (EU)", "rkhan"), jobTimeouts) })
		time.Sleep(1500 * time.Millisecond)
		w.sim.SetJobTime(time.Minute)
		env.Remove(t.Context(), request("EU Analysts", "rkhan"), jobTimeouts)
		running.Wait()
		if len(outer.Problems)+len(outer.State.Membership.Inherited) > 0 {
			t.Errorf("the outer removal has %+v", outer)
		}
		if alone := env.Remove(t.Context(), request("FP&A (EU)", "mlee"), jobTimeouts); len(alone.State.Memory.Unresolved.Problems) != 1 {
			t.Errorf("with no inner removal: %+v", alone)
		}
	})
}

func TestRemovalGuardsTheLastAdministratorByANewReport(t *testing.T) {
	for _, listFails := range []bool{false, true} {
		inWorld(t, epm.V1, func(t *testing.T, w *world) {
			w.sim.SetGroup(epmsim.Group{Name: "Admins", Members: []string{"amy"}, Roles: []string{epmsim.ServiceAdministrator}})
			if listFails {
				w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(500, "")})
			}
			env := w.start()
			removal := request("Admins", "amy")
			env.PlanRemoval(t.Context(), removal, access.Planning{}, readTimeout)
			own := epmsim.SampleAdministrator()
			own.Roles = []string{epmsim.Viewer, epmsim.AccessControlManage, epmsim.MigrationsAdminister}
			w.sim.SetUser(own)
			if result := env.Remove(t.Context(), removal, jobTimeouts); !result.Failed || len(result.Protected) == 0 {
				t.Errorf("result = %+v", result)
			}
			wantEqual(t, "members", w.sim.Members("Admins"), "amy")
		})
	}
}
