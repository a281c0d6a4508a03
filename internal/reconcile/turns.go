package reconcile

import (
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/semaphore"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

var errGroupBusy = errors.New("no job was started, because an earlier one on this group may still be running")

// turns bounds the jobs that run at once, and keeps those on one group apart.
type turns struct {
	jobs *semaphore.Weighted

	mu     sync.Mutex
	groups map[string]*groupTurn
}

type groupTurn struct {
	lock *semaphore.Weighted
	// abandoned means that a job's end was not seen. The lock guards it.
	abandoned bool
}

func newTurns(maxJobs int64) *turns {
	return &turns{jobs: semaphore.NewWeighted(maxJobs), groups: map[string]*groupTurn{}}
}

// takeGroup waits until the caller is alone on the group.
func (t *turns) takeGroup(ctx context.Context, name string) (*groupTurn, error) {
	key := ident.Key(name)
	t.mu.Lock()
	if t.groups[key] == nil {
		t.groups[key] = &groupTurn{lock: semaphore.NewWeighted(1)}
	}
	turn := t.groups[key]
	t.mu.Unlock()

	if turn.lock.Acquire(ctx, 1) != nil {
		return nil, epm.Ended(ctx)
	}
	if turn.abandoned {
		turn.release()
		return nil, errGroupBusy
	}
	return turn, nil
}

func (g *groupTurn) release() { g.lock.Release(1) }
