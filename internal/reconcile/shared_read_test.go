package reconcile_test

import (
	"slices"
	"sync"
	"testing"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestOutageCostsAllReadersOneTimeout(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(503, "")})
		env, start := w.start(), time.Now()
		var wg sync.WaitGroup
		for range 10 {
			wg.Go(func() {
				for range 20 {
					if _, err := env.Directory(t.Context(), readTimeout); epm.KindOf(err) != epm.Unavailable {
						t.Errorf("error = %v", err)
					}
				}
			})
		}
		wg.Wait()
		if time.Since(start) != readTimeout {
			t.Errorf("it took %s", time.Since(start))
		}
	})
}

func TestShortTimeoutDoesNotFailALongerOne(t *testing.T) {
	inWorld(t, epm.V1, func(t *testing.T, w *world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Reply: epmsim.Stall})
		env := w.start()
		if _, err := env.Directory(t.Context(), time.Second); err == nil {
			t.Error("the short read should time out")
		}
		if _, err := env.Directory(t.Context(), readTimeout); err != nil {
			t.Error(err)
		}
	})
}

func TestDirectoryShowsAJobsWorkEvenIfItsCheckFailed(t *testing.T) {
	for _, checkFails := range []bool{false, true} {
		inWorld(t, epm.V1, func(t *testing.T, w *world) {
			if checkFails {
				w.sim.Inject(epmsim.Fault{Call: epmsim.ListOne, Reply: epmsim.Stall})
			}
			env := w.start()
			if result := env.Remove(t.Context(), request(planners, "jdoe"), jobTimeouts); result.Failed || (result.ReadErr != nil) != checkFails {
				t.Errorf("result = %+v", result)
			}
			if groups, err := env.Directory(t.Context(), readTimeout); err != nil || slices.Contains(groups.Group(planners).Members, "jdoe") {
				t.Errorf("jdoe is still shown, or: %v", err)
			}
		})
	}
}
