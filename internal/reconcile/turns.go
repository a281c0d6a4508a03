package reconcile

import (
	"context"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/semaphore"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
)

// turns bounds the writes that run at once, and keeps those on one target apart.
type turns struct {
	jobs *semaphore.Weighted

	mu      sync.Mutex
	targets map[access.Target]*semaphore.Weighted
}

func newTurns(maxJobs int64) *turns {
	return &turns{jobs: semaphore.NewWeighted(maxJobs), targets: map[access.Target]*semaphore.Weighted{}}
}

// take waits until the caller is alone on every target. Nobody takes a turn while
// holding one, and all take theirs in one order, so no two wait for each other.
func (t *turns) take(ctx context.Context, targets ...access.Target) (release func(), err error) {
	var held []*semaphore.Weighted
	release = func() {
		for _, turn := range held {
			turn.Release(1)
		}
	}
	for _, key := range sortedKeys(targets) {
		turn := t.of(key)
		if err := turn.Acquire(ctx, 1); err != nil {
			release()
			return nil, epm.Ended(ctx)
		}
		held = append(held, turn)
	}
	return release, nil
}

// takeFor is take, for targets that can change while it waits, as when a group is
// renamed. It takes the first targets, and then any more that decide names. The last
// call of decide is made within all of the turns.
func (t *turns) takeFor(ctx context.Context, first []access.Target, decide func() ([]access.Target, error)) (release func(), err error) {
	wanted := sortedKeys(first)
	for {
		release, err = t.take(ctx, wanted...)
		if err != nil {
			return nil, err
		}
		targets, err := decide()
		if err != nil {
			release()
			return nil, err
		}
		held := len(wanted)
		wanted = sortedKeys(slices.Concat(wanted, targets))
		if len(wanted) == held {
			return release, nil
		}
		release()
	}
}

func (t *turns) of(key access.Target) *semaphore.Weighted {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.targets[key] == nil {
		t.targets[key] = semaphore.NewWeighted(1)
	}
	return t.targets[key]
}

func sortedKeys(targets []access.Target) []access.Target {
	keys := make([]access.Target, len(targets))
	for i, target := range targets {
		keys[i] = target.Key()
	}
	slices.SortFunc(keys, func(a, b access.Target) int { return strings.Compare(a.String(), b.String()) })
	return slices.Compact(keys)
}
