// Package reconcile carries out the rules of package access against EPM. It
// holds what one start of the provider shares between resources: the directory
// and the turns to run jobs.
package reconcile

import (
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// Environment is safe for concurrent use.
type Environment struct {
	client *epm.Client
	groups *sharedRead[directory.Directory]
	turns  *turns
	ledger *ledger
}

// New makes no request.
func New(client *epm.Client, maxConcurrentJobs int64) *Environment {
	e := &Environment{client: client, turns: newTurns(maxConcurrentJobs), ledger: newLedger()}
	e.groups = newSharedRead(e.fetchGroups)
	return e
}

// OwnLogins returns what is known of the user as whom the provider signs in.
func (e *Environment) OwnLogins() []string { return e.client.OwnLogins() }
