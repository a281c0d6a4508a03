package reconcile

import (
	"cmp"
	"context"
	"sync"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

// need is the parts of a view that a rule reads.
type need int

const (
	needGroups need = 1 << iota
	// needUsers is who holds a predefined role, which no write to a group changes.
	needUsers
	// needRoles is that, and what groups give too.
	needRoles
)

// View returns groups, users and roles, with the results of this environment's own writes.
func (e *Environment) View(ctx context.Context, timeout time.Duration) (access.View, error) {
	return e.view(ctx, timeout, needGroups|needRoles)
}

// view makes its two reads side by side. A password's first use still goes alone.
func (e *Environment) view(ctx context.Context, timeout time.Duration, needs need) (v access.View, err error) {
	var reads sync.WaitGroup
	var usersErr error
	switch {
	case needs&needRoles != 0:
		reads.Go(func() { v.Users, usersErr = e.users.getExact(ctx, timeout) })
	case needs&needUsers != 0:
		reads.Go(func() { v.Users, usersErr = e.users.get(ctx, timeout) })
	}
	if needs&needGroups != 0 {
		v.Groups, err = e.groups.get(ctx, timeout)
	}
	reads.Wait()
	v.Own, v.Leaving = e.client.OwnLogins(), e.ledger.sentAway(access.Role(directory.ServiceAdministrator))
	return v, cmp.Or(err, usersErr)
}
