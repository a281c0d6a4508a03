package epm_test

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestPollingIsPromptAndSparing(t *testing.T) {
	for length, most := range map[time.Duration]int{10 * time.Second: 35, 45 * time.Second: 55, 10 * time.Minute: 325} {
		inWorld(t, func(w world) {
			w.sim.SetJobTime(length)
			w.mustRemove("jdoe")
			start, polls, previous := w.sim.Jobs()[0].Start, w.sim.Requests(epmsim.Poll), time.Duration(0)
			for _, poll := range polls {
				at := poll.At.Sub(start)
				if want := min(max(previous/10, 200*time.Millisecond), 2*time.Second); at-previous != want {
					w.Errorf("the poll at %s comes after %s, want %s", at, at-previous, want)
				}
				previous = at
			}
			if len(polls) > most || previous < length {
				w.Errorf("%d polls for a job of %s, and the last at %s", len(polls), length, previous)
			}
		})
	}
}

func TestTimeoutNamesTheJobAndLeavesItsFile(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.SetJobTime(time.Hour)
		start := time.Now()
		removal, err := w.remove("jdoe")
		if !errors.Is(err, epm.ErrTimeout) || removal.JobID != "4711" || !removal.MayBeRunning || time.Since(start) != timeout {
			w.Errorf("after %s: %+v, %v", time.Since(start), removal, err)
		}
		w.wantFiles(removal.KeptFile)
		time.Sleep(time.Hour)
		w.wantMembers("asmith", "john.doe@example.com", "mlee")
	})
}

func TestInterruptedUploadIsCleanedUp(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.Upload, Reply: epmsim.Stall, AfterActing: true})
		ctx, interrupt := context.WithCancel(w.Context())
		time.AfterFunc(time.Second, interrupt)
		if removal, err := epm.NewClient(w.config).RemoveUsers(ctx, planners, []string{"jdoe"}); !errors.Is(err, epm.ErrInterrupted) || removal.MayBeRunning {
			w.Errorf("removal = %+v, %v", removal, err)
		}
		w.wantFiles()
	})
}

func TestForgottenJobIsAnError(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.SetJobTime(time.Minute)
		w.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Before: w.sim.ForgetJobs})
		_, err := w.remove("jdoe")
		wantError(w, err, epm.JobLost)
		w.wantFiles()
	})
}

func TestUploadWithALostReplyTakesANewName(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: 1, Reply: epmsim.HangUp, AfterActing: true})
		w.sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: 1, Reply: epmsim.HangUp})
		if removal := w.mustRemove("jdoe"); len(removal.Undeleted) != 0 {
			w.Errorf("undeleted = %v", removal.Undeleted)
		}
		w.wantRequests(epmsim.Delete, 3)
		w.wantFiles()
	})
}

func TestFailedDeleteKeepsTheResultAndNamesTheFile(t *testing.T) {
	for _, reply := range []http.HandlerFunc{epmsim.Respond(200, `{"status":1,"details":"Locked."}`), epmsim.Respond(503, ""), epmsim.Stall} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.Delete, Reply: reply})
			start := time.Now()
			removal := w.mustRemove("jdoe")
			if removal.Counts.Succeeded != 1 || len(removal.Undeleted) != 1 || time.Since(start) > time.Minute {
				w.Fatalf("after %s: %+v", time.Since(start), removal)
			}
			w.wantFiles(removal.Undeleted[0].Name)
		})
	}
}
