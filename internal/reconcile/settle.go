package reconcile

import (
	"context"
	"time"
)

// How soon a read shows a write is not documented, so a write is given this long.
const settleTime = 10 * time.Second

// settle calls read until it reports that a write shows, or the time is up. It
// returns read's error, unless only the timeout cut a later read short.
func settle(ctx context.Context, timeout time.Duration, read func(context.Context) (shows bool, err error)) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	const firstPause = 250 * time.Millisecond
	giveUp := time.Now().Add(settleTime)
	for pause := firstPause; ; pause *= 2 {
		shows, err := read(ctx)
		if err != nil && (pause == firstPause || ctx.Err() == nil) {
			return err
		}
		if shows || !time.Now().Before(giveUp) || !wait(ctx, min(pause, time.Until(giveUp))) {
			return nil
		}
	}
}

// wait reports whether the time passed before the context ended.
func wait(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}
