// Package reconcile carries out the rules of package access against EPM. It
// holds what one start of the provider shares between resources: the directory
// and the turns to run jobs.
package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// Environment is safe for concurrent use.
type Environment struct {
	client    *epm.Client
	directory *sharedDirectory
	turns     *turns
}

// New makes no request.
func New(client *epm.Client, maxConcurrentJobs int64) *Environment {
	return &Environment{client: client, directory: newSharedDirectory(client), turns: newTurns(maxConcurrentJobs)}
}

// Directory returns every group, with the results of this environment's own
// jobs. All callers share one read.
func (e *Environment) Directory(ctx context.Context, timeout time.Duration) (*directory.Directory, error) {
	return e.directory.get(ctx, timeout)
}
