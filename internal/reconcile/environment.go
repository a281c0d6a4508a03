// Package reconcile carries out the rules of package access against EPM: it reads,
// writes the difference, and reads again. It holds what one start of the provider
// shares between resources: the reads, the turns to write, and what is planned.
package reconcile

import (
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// Environment is safe for concurrent use.
type Environment struct {
	client     *epm.Client
	groups     *sharedRead[directory.Directory]
	users      *sharedRead[directory.Users]
	turns      *turns
	ledger     *ledger
	statements *access.Statements
}

// New makes no request.
func New(client *epm.Client, maxConcurrentJobs int64) *Environment {
	e := &Environment{client: client, turns: newTurns(maxConcurrentJobs), ledger: newLedger(), statements: access.NewStatements()}
	e.groups, e.users = newSharedRead(e.fetchGroups), newSharedRead(client.Users)
	return e
}

// Timeouts bound each write from when its turn comes, and each read.
type Timeouts struct{ Write, Read time.Duration }
