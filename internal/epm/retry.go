package epm

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cenkalti/backoff/v5"
	"github.com/hashicorp/terraform-plugin-log/tflog"
)

// A fault that is more likely lasting than passing gets this many tries.
const limitedTries = 3

// retry repeats an attempt while its fault may pass. When the context ends, the
// error still names the last fault.
func retry[T any](ctx context.Context, attempt func() (T, error)) (T, error) {
	var last error
	tries := map[Kind]int{}
	operation := func() (T, error) {
		result, err := attempt()
		if err == nil || ctx.Err() != nil {
			return result, err
		}
		last = err
		fault, ok := errors.AsType[*Error](err)
		if !ok {
			return result, backoff.Permanent(err)
		}
		tries[fault.Kind]++
		if !worthRetrying(fault.Kind, tries[fault.Kind]) {
			return result, backoff.Permanent(err)
		}
		if fault.retryAfter >= time.Second {
			return result, &backoff.RetryAfterError{Duration: fault.retryAfter}
		}
		return result, err
	}
	result, err := backoff.Retry(ctx, operation,
		backoff.WithMaxElapsedTime(0),
		backoff.WithBackOff(&backoff.ExponentialBackOff{
			InitialInterval: 250 * time.Millisecond, Multiplier: 2, MaxInterval: 30 * time.Second, RandomizationFactor: 0.5,
		}),
		backoff.WithNotify(func(_ error, wait time.Duration) {
			tflog.Warn(ctx, "Trying again", map[string]any{"after": wait.String(), "error": last.Error()})
		}))
	switch {
	case err == nil:
		return result, nil
	case ctx.Err() == nil:
		return result, last
	case last == nil:
		return result, Ended(ctx)
	}
	return result, fmt.Errorf("%w while retrying %w", Ended(ctx), last)
}

func worthRetrying(kind Kind, tries int) bool {
	switch kind {
	case Broken, Throttled, Unavailable:
		return true
	case ServerFault, Unreachable:
		return tries < limitedTries
	default:
		return false
	}
}
