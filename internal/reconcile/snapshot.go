package reconcile

import (
	"cmp"
	"context"
	"sync"
	"time"

	"terraform-provider-epm/internal/access"
)

// Snapshot returns groups, users and roles, with the results of this run's own writes.
func (e *Environment) Snapshot(ctx context.Context, timeout time.Duration) (access.Snapshot, error) {
	return e.snapshot(ctx, timeout, access.Reads{Groups: true, Roles: true})
}

// snapshot makes a request only for a part that is stale. It makes the two requests
// side by side, though the client lets a password's first use go alone.
func (e *Environment) snapshot(ctx context.Context, timeout time.Duration, reads access.Reads) (access.Snapshot, error) {
	var snapshot access.Snapshot
	var groupsErr, usersErr error
	var reading sync.WaitGroup
	if reads.Roles {
		reading.Go(func() { snapshot.Users, usersErr = e.users.getExact(ctx, timeout) })
	} else if reads.Users {
		reading.Go(func() { snapshot.Users, usersErr = e.users.get(ctx, timeout) })
	}
	if reads.AllGroupsAtOnce {
		snapshot.Groups, groupsErr = e.groups.getExact(ctx, timeout)
	} else if reads.Groups {
		snapshot.Groups, groupsErr = e.groups.get(ctx, timeout)
	}
	reading.Wait()
	if err := cmp.Or(groupsErr, usersErr); err != nil {
		return access.Snapshot{}, err
	}
	// A token names its user only once it has been issued, which a read brings about.
	snapshot.OwnLogins = e.client.OwnLogins()
	snapshot.RenamedGroups = e.ledger.renamedGroups()
	return snapshot, nil
}

// snapshotForPlan also has the groups that this run is going to create or rename.
func (e *Environment) snapshotForPlan(ctx context.Context, timeout time.Duration, reads access.Reads) (access.Snapshot, error) {
	defer e.activity.begin()() // Terraform plans each resource again just before it applies it.
	snapshot, err := e.snapshot(ctx, timeout, reads)
	snapshot.PlannedGroups = e.statements.Groups()
	return snapshot, err
}
