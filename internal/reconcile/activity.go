package reconcile

import (
	"context"
	"sync"
	"time"
)

// Terraform starts the next resource within this time after one has ended.
const quietTime = time.Second

// activity tells when the other resources of an apply seem to have ended. Terraform does not say
// which are still to come. It is safe for concurrent use.
type activity struct {
	mu      sync.Mutex
	working int
	ended   time.Time
}

// begin counts the caller as working until it calls end.
func (a *activity) begin() (end func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.working++
	return func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.working--
		a.ended = time.Now()
	}
}

// waitUntilQuiet returns once nobody has worked for quietTime. The caller must not be working.
func (a *activity) waitUntilQuiet(ctx context.Context) {
	for {
		timeLeft := a.timeUntilQuiet()
		if timeLeft <= 0 || !sleep(ctx, timeLeft) {
			return
		}
	}
}

func (a *activity) timeUntilQuiet() time.Duration {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.working > 0 {
		return quietTime
	}
	return quietTime - time.Since(a.ended)
}
