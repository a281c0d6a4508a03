package reconcile

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-epm/internal/epm"
)

// A caller waits this much past its timeout for another's read, which is then
// about to end with a better error than "timed out".
const waitGrace = time.Second

// sharedRead serves all callers from one read, until a write makes it stale. It
// shares a failure too, or an outage would cost every resource its own timeout.
type sharedRead[Value any] struct {
	fetch    func(context.Context) (*Value, error)
	fetching *semaphore.Weighted

	mu     sync.Mutex
	latest reading[Value]
	// version rises each time that the value is marked stale or inexact. A reading
	// is stale if it began before staleBefore, and inexact if it began before version.
	version, staleBefore int
	// replacements came after the latest read began, and so may be newer than it.
	replacements []func(*Value) *Value
}

type reading[Value any] struct {
	value   *Value // Of the last read that worked.
	err     error
	timeout time.Duration
	version int // When the read began.
}

func newSharedRead[Value any](fetch func(context.Context) (*Value, error)) *sharedRead[Value] {
	return &sharedRead[Value]{fetch: fetch, fetching: semaphore.NewWeighted(1), version: 1, staleBefore: 1}
}

// get returns a value that is not stale.
func (s *sharedRead[Value]) get(ctx context.Context, timeout time.Duration) (*Value, error) {
	return s.getSince(ctx, timeout, s.oldestVersion(false), s.fetch)
}

// unsharedError is a failure that only the caller who met it may see.
type unsharedError struct{ error }

func (e unsharedError) Unwrap() error { return e.error }

// getOptionally is get for a caller who can do without the value. If it has to read, it uses
// its own fetch, and shares only a success.
func (s *sharedRead[Value]) getOptionally(ctx context.Context, timeout time.Duration, exact bool, fetch func(context.Context) (*Value, error)) (*Value, error) {
	return s.getSince(ctx, timeout, s.oldestVersion(exact), func(ctx context.Context) (*Value, error) {
		value, err := fetch(ctx)
		if err != nil {
			return nil, unsharedError{err}
		}
		return value, nil
	})
}

// oldestVersion is that of the oldest reading which is not stale, and if asked for, exact.
func (s *sharedRead[Value]) oldestVersion(exact bool) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if exact {
		return s.version
	}
	return s.staleBefore
}

// getExact returns a value that is neither stale nor inexact.
func (s *sharedRead[Value]) getExact(ctx context.Context, timeout time.Duration) (*Value, error) {
	return s.getSince(ctx, timeout, s.oldestVersion(true), s.fetch)
}

// readAgain returns the value of a read that begins after this call. It does not
// share a failure, since the next resource may have better luck.
func (s *sharedRead[Value]) readAgain(ctx context.Context, timeout time.Duration) (*Value, error) {
	s.markStale()
	value, err := s.get(ctx, timeout)
	if err != nil {
		s.markStale()
	}
	return value, err
}

// markStale makes every caller read again.
func (s *sharedRead[Value]) markStale() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.version++
	s.staleBefore = s.version
}

// markInexact makes only getExact read again.
func (s *sharedRead[Value]) markInexact() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.version++
}

// last returns the last value that was read, however old. It is nil if there is none.
func (s *sharedRead[Value]) last() *Value {
	return s.latestReading().value
}

// replacePart puts in a part that was read by itself, and returns the whole. That is
// nil if the whole has never been read.
func (s *sharedRead[Value]) replacePart(replace func(*Value) *Value) *Value {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.replacements = append(s.replacements, replace)
	if s.latest.value != nil {
		s.latest.value = replace(s.latest.value)
	}
	if s.latest.err != nil {
		// EPM answers again, so the failure is no longer worth sharing.
		s.version++
		s.staleBefore = s.version
	}
	return s.latest.value
}

func (s *sharedRead[Value]) getSince(ctx context.Context, timeout time.Duration, oldest int, fetch func(context.Context) (*Value, error)) (*Value, error) {
	if latest := s.latestReading(); latest.serves(oldest, timeout) {
		return latest.result()
	}
	readCtx, cancelRead := context.WithTimeout(ctx, timeout)
	defer cancelRead()
	waitCtx, cancelWait := context.WithTimeout(ctx, timeout+waitGrace)
	defer cancelWait()
	if err := s.fetching.Acquire(waitCtx, 1); err != nil {
		return nil, epm.Ended(waitCtx)
	}
	defer s.fetching.Release(1)
	if latest := s.latestReading(); latest.serves(oldest, timeout) {
		return latest.result() // Another caller has read while we waited.
	}

	s.mu.Lock()
	next := reading[Value]{timeout: timeout, version: s.version}
	s.replacements = nil
	s.mu.Unlock()
	next.value, next.err = fetch(readCtx)

	s.mu.Lock()
	defer s.mu.Unlock()
	if next.err != nil {
		next.value = s.latest.value
	} else {
		for _, replace := range s.replacements {
			next.value = replace(next.value)
		}
	}
	// One caller's interruption is no answer for the others, and nor is an optional read's failure.
	if _, isUnshared := errors.AsType[unsharedError](next.err); ctx.Err() == nil && !isUnshared {
		s.latest = next
	}
	return next.result()
}

func (s *sharedRead[Value]) latestReading() reading[Value] {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.latest
}

func (r reading[Value]) serves(oldest int, timeout time.Duration) bool {
	worthALongerTry := errors.Is(r.err, epm.ErrTimeout) && timeout > r.timeout
	return r.version >= oldest && !worthALongerTry
}

func (r reading[Value]) result() (*Value, error) {
	if r.err != nil {
		return nil, r.err
	}
	return r.value, nil
}
