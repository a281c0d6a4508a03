package epm_test

import (
	"context"
	"errors"
	"net"
	"net/http"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestPassingFaultsAreRetriedUntilTheTimeout(t *testing.T) {
	for _, c := range []struct {
		reply http.HandlerFunc
		kind  epm.Kind
	}{
		{epmsim.Respond(429, ""), epm.Throttled},
		{epmsim.Respond(502, ""), epm.Unavailable},
		{epmsim.Respond(503, ""), epm.Unavailable},
		{epmsim.Respond(504, ""), epm.Unavailable},
		{epmsim.HangUp, epm.Broken},
	} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: c.reply})
			start := time.Now()
			err := w.list()
			wantError(w, err, c.kind)
			// Waits of 15 to 45 s make 30 to 90 tries in 20 minutes.
			if tries := len(w.sim.Requests()); !errors.Is(err, epm.ErrTimeout) || time.Since(start) != timeout || tries < 30 || tries > 90 {
				w.Errorf("%d tries in %s: %v", tries, time.Since(start), err)
			}
		})
	}
}

func TestOtherStatusesGetFewTries(t *testing.T) {
	for code, tries := range map[int]int{500: 3, 400: 1, 401: 1, 403: 1, 404: 1, 405: 1, 408: 1, 409: 1, 501: 1} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(code, "")})
			if fault, ok := errors.AsType[*epm.Error](w.list()); !ok || fault.HTTPStatus != code {
				w.Errorf("HTTP %d gave %v", code, fault)
			}
			w.wantRequests(epmsim.ListAll, tries)
		})
	}
}

func TestRetryAfterIsObeyed(t *testing.T) {
	inWorld(t, func(w world) {
		// The date is two minutes after the first wait ends.
		start := time.Now()
		for _, value := range []string{"90", start.Add(210 * time.Second).UTC().Format(http.TimeFormat)} {
			w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Reply: func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Retry-After", value)
				w.WriteHeader(http.StatusTooManyRequests)
			}})
		}
		if err := w.list(); err != nil {
			w.Fatal(err)
		}
		if requests := w.sim.Requests(); requests[1].At.Sub(start) != 90*time.Second || requests[2].At.Sub(start) != 210*time.Second {
			w.Errorf("requests = %v", requests)
		}
	})
}

func TestHostThatWasNeverReachedEndsWithinSeconds(t *testing.T) {
	for _, dialErr := range []error{&net.DNSError{Err: "no such host", IsNotFound: true}, syscall.ECONNREFUSED} {
		inWorld(t, func(w world) {
			w.config.Transport = &http.Transport{DialContext: func(context.Context, string, string) (net.Conn, error) { return nil, dialErr }}
			start := time.Now()
			wantError(w, w.list(), epm.Unreachable, dialErr.Error())
			if time.Since(start) > 2*time.Second {
				w.Errorf("it took %s", time.Since(start))
			}
		})
	}
}

func TestHostThatGoesAwayIsWaitedFor(t *testing.T) {
	inWorld(t, func(w world) {
		working, _ := w.config.Transport.(*http.Transport)
		var down atomic.Bool
		w.config.Transport = &http.Transport{DisableKeepAlives: true, DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			if down.Load() {
				return nil, syscall.ECONNREFUSED
			}
			return working.DialContext(ctx, network, address)
		}}
		w.sim.Inject(epmsim.Fault{Call: epmsim.Submit, Before: func() { down.Store(true) }})
		time.AfterFunc(10*time.Minute, func() { down.Store(false) })
		w.mustRemove("jdoe")
		w.wantRequests(epmsim.Submit, 1)
	})
}
