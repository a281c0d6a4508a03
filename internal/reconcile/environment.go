// Package reconcile carries out the steps of any rule of package access against EPM:
// it reads, writes round by round, and reads again. It holds what one start of the
// provider shares between resources: the snapshot, the turns to write, and what is planned.
package reconcile

import (
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// Environment is safe for concurrent use.
type Environment struct {
	client         *epm.Client
	audit          *auditTrail
	groups         *sharedRead[directory.Directory]
	users          *sharedRead[directory.Users]
	optionalReport optionalReport
	availableRoles *sharedRead[ident.Set]
	turns          *turns
	activity       activity
	outage         *outage
	ledger         *ledger
	statements     *access.Statements
}

// New makes no request.
func New(client *epm.Client, maxConcurrentJobs int64, removalLimit access.Limit, auditLog audit.Settings) *Environment {
	e := &Environment{
		client:         client,
		audit:          &auditTrail{log: audit.New(auditLog, client.Environment(), client.Account)},
		availableRoles: newSharedRead(client.AvailableRoles),
		turns:          newTurns(maxConcurrentJobs),
		outage:         newOutage(client),
		ledger:         newLedger(),
		statements:     access.NewStatements(removalLimit),
	}
	e.users = newSharedRead(e.ledger.recordingReports(client.Users))
	e.groups = newSharedRead(e.fetchGroups)
	return e
}

// Name is the environment's host, port and path.
func (e *Environment) Name() string { return e.client.Environment() }

// Timeouts bound each write from when its turn comes, and each read.
type Timeouts struct{ Write, Read time.Duration }
