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

// sharedRead serves all callers from one read, until a write outdates it. It
// shares a failure too, or an outage would cost every resource its own timeout.
type sharedRead[T any] struct {
	fetch   func(context.Context) (*T, error)
	reading *semaphore.Weighted

	mu     sync.Mutex
	latest reading[T]
	// generation counts the calls of doubt and outdate, and required is that of
	// the last outdate.
	generation, required int
	// patches are those that came since the latest read began, and may be newer.
	patches []func(*T) *T
}

type reading[T any] struct {
	value      *T // Of the last read that worked.
	err        error
	timeout    time.Duration
	generation int // When the read began.
}

func newSharedRead[T any](fetch func(context.Context) (*T, error)) *sharedRead[T] {
	return &sharedRead[T]{fetch: fetch, reading: semaphore.NewWeighted(1), generation: 1, required: 1}
}

// get returns a value that was read after the last call of outdate.
func (s *sharedRead[T]) get(ctx context.Context, timeout time.Duration) (*T, error) {
	s.mu.Lock()
	needed := s.required
	s.mu.Unlock()
	return s.since(ctx, timeout, needed)
}

// getExact returns one that was read after the last call of doubt, too.
func (s *sharedRead[T]) getExact(ctx context.Context, timeout time.Duration) (*T, error) {
	_, needed := s.status()
	return s.since(ctx, timeout, needed)
}

func (s *sharedRead[T]) since(ctx context.Context, timeout time.Duration, needed int) (*T, error) {
	known, _ := s.status()
	if known.serves(needed, timeout) {
		return known.result()
	}
	readCtx, cancelRead := context.WithTimeout(ctx, timeout)
	defer cancelRead()
	waitCtx, cancelWait := context.WithTimeout(ctx, timeout+waitGrace)
	defer cancelWait()
	if s.reading.Acquire(waitCtx, 1) != nil {
		return nil, epm.Ended(waitCtx)
	}
	defer s.reading.Release(1)
	if known, _ = s.status(); known.serves(needed, timeout) {
		return known.result()
	}

	s.mu.Lock()
	next := reading[T]{timeout: timeout, generation: s.generation}
	s.patches = nil
	s.mu.Unlock()
	next.value, next.err = s.fetch(readCtx)

	s.mu.Lock()
	defer s.mu.Unlock()
	if next.err != nil {
		next.value = s.latest.value
	} else {
		for _, patch := range s.patches {
			next.value = patch(next.value)
		}
	}
	if ctx.Err() == nil { // One caller's interruption is no answer for the others.
		s.latest = next
	}
	return next.result()
}

func (r reading[T]) serves(generation int, timeout time.Duration) bool {
	worthALongerTry := errors.Is(r.err, epm.ErrTimeout) && timeout > r.timeout
	return r.generation >= generation && !worthALongerTry
}

func (r reading[T]) result() (*T, error) {
	if r.err != nil {
		return nil, r.err
	}
	return r.value, nil
}

func (s *sharedRead[T]) status() (latest reading[T], generation int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.latest, s.generation
}

// last returns the last value that was read, however old; nil if there is none.
func (s *sharedRead[T]) last() *T {
	latest, _ := s.status()
	return latest.value
}

// outdate makes the next get read again.
func (s *sharedRead[T]) outdate() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.generation++
	s.required = s.generation
}

// doubt makes the next getExact read again.
func (s *sharedRead[T]) doubt() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.generation++
}

// reread is get, of a read that begins after the call.
func (s *sharedRead[T]) reread(ctx context.Context, timeout time.Duration) (*T, error) {
	s.outdate()
	value, err := s.get(ctx, timeout)
	if err != nil {
		s.outdate() // The next resource may have better luck.
	}
	return value, err
}

// patch replaces a part that was read by itself.
func (s *sharedRead[T]) patch(patch func(*T) *T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.patches = append(s.patches, patch)
	if s.latest.value != nil {
		s.latest.value = patch(s.latest.value)
	}
	if s.latest.err != nil {
		s.generation++ // EPM answers again.
		s.required = s.generation
	}
}
