package reconcile

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"
	"golang.org/x/sync/semaphore"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// A caller waits this much past its timeout for another's read, which is then
// about to end with a better error than "timed out".
const waitGrace = time.Second

// sharedDirectory reads the directory once. It shares a failure too, or an
// outage would cost every resource its own timeout.
type sharedDirectory struct {
	client  *epm.Client
	reading *semaphore.Weighted

	mu       sync.Mutex
	snapshot snapshot
}

type snapshot struct {
	directory *directory.Directory
	err       error
	timeout   time.Duration // Of the read that gave err.
	// generation counts jobs, to spot a read that one has overtaken.
	generation int
}

func newSharedDirectory(client *epm.Client) *sharedDirectory {
	return &sharedDirectory{client: client, reading: semaphore.NewWeighted(1)}
}

func (s *sharedDirectory) get(ctx context.Context, timeout time.Duration) (*directory.Directory, error) {
	readCtx, cancelRead := context.WithTimeout(ctx, timeout)
	defer cancelRead()
	waitCtx, cancelWait := context.WithTimeout(ctx, timeout+waitGrace)
	defer cancelWait()
	if s.reading.Acquire(waitCtx, 1) != nil {
		return nil, epm.Ended(waitCtx)
	}
	defer s.reading.Release(1)

	s.mu.Lock()
	known := s.snapshot
	s.mu.Unlock()
	worthALongerTry := errors.Is(known.err, epm.ErrTimeout) && timeout > known.timeout
	if known.directory != nil || known.err != nil && !worthALongerTry {
		return known.directory, known.err
	}

	groups, err := s.read(readCtx)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.snapshot.generation == known.generation && ctx.Err() == nil {
		s.snapshot = snapshot{directory: groups, err: err, timeout: timeout, generation: known.generation}
	}
	return groups, err
}

func (s *sharedDirectory) read(ctx context.Context) (*directory.Directory, error) {
	groups, err := s.client.Groups(ctx)
	if err != nil {
		return nil, err
	}
	tflog.Debug(ctx, "Read the directory", map[string]any{"groups": len(groups)})
	return directory.New(groups...), nil
}

// afterJob takes in a group as it was read after a job. For nil, a group that
// could not be read, it drops the directory as out of date.
func (s *sharedDirectory) afterJob(group *directory.Group) {
	s.mu.Lock()
	defer s.mu.Unlock()
	next := snapshot{generation: s.snapshot.generation + 1}
	if group != nil && s.snapshot.directory != nil {
		next.directory = s.snapshot.directory.With(group)
	}
	s.snapshot = next
}
