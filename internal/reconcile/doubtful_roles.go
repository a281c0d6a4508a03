package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
)

// The list of roles only improves a warning, so a plan does not wait long for it.
const availableRolesTimeout = 15 * time.Second

// doubtfulRoles checks the names of roles that nobody is seen to hold. It makes no
// request if there are none. If EPM will not list its roles, it goes by those that are held.
func (e *Environment) doubtfulRoles(ctx context.Context, unheld []string, snapshot access.Snapshot, timeout time.Duration) []access.DoubtfulRole {
	if len(unheld) == 0 {
		return nil
	}
	available, err := e.availableRoles.get(ctx, min(timeout, availableRolesTimeout))
	if err != nil {
		return snapshot.DoubtfulRoles(unheld, nil)
	}
	return snapshot.DoubtfulRoles(unheld, available.Names())
}
