package reconcile

import (
	"context"
	"time"
)

// How soon a read shows a write is not documented, so a write is given this long.
const (
	longestWaitForRead = 10 * time.Second
	firstPause         = 250 * time.Millisecond
)

// readBack reads EPM after a write. It reports whether there is nothing left to wait for.
type readBack func(context.Context) (finished bool, err error)

// waitUntilShown reads again and again, until a write shows or the time is up. A
// write that never shows is no error here: the outcomes say so.
func waitUntilShown(ctx context.Context, timeout time.Duration, read readBack) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	giveUp := time.Now().Add(longestWaitForRead)
	for pause := firstPause; ; pause *= 2 {
		finished, err := read(ctx)
		if err != nil {
			anEarlierReadWorked := pause > firstPause
			if anEarlierReadWorked && ctx.Err() != nil {
				return nil
			}
			return err
		}
		timeLeft := time.Until(giveUp)
		if finished || timeLeft <= 0 {
			return nil
		}
		if !sleep(ctx, min(pause, timeLeft)) {
			return nil
		}
	}
}

// sleep reports whether the time passed before the context ended.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}
