package reconcile

import (
	"cmp"
	"context"
	"errors"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"

	"github.com/hashicorp/terraform-plugin-log/tflog"
)

// How soon a read shows a write is not documented, so a login that should be
// gone is given this long to go.
const settleTime = 10 * time.Second

var errGroupMissing = errors.New("EPM does not list the group")

// check reads the group after a job and fills in what it can of the outcome.
// before is nil if the group could not be read beforehand.
func (e *Environment) check(ctx context.Context, req RemovalRequest, before *directory.Group, outcome *access.Outcome) error {
	name := req.Group
	if before != nil {
		name = before.Name // EPM's filter may mind the case.
	}
	after, err := e.readSettled(ctx, name, outcome.ExpectedGone(), req.ReadTimeout)
	e.directory.afterJob(after)
	if after == nil {
		return err
	}
	outcome.Membership.Remaining = outcome.Listed.Among(after.Members)
	if before != nil {
		outcome.Job.Removed = ident.NewSet(outcome.Sent.Among(before.Members)).Except(after.Members)
	}
	tflog.Info(ctx, "Checked the group", map[string]any{"remaining_members": len(outcome.Membership.Remaining)})

	groups := directory.New()
	if len(after.Groups) > 0 {
		if groups, err = e.Directory(ctx, req.ReadTimeout); err != nil {
			return err
		}
	}
	outcome.Membership.Inherited = groups.Inherited(after, outcome.Listed)
	return nil
}

// readSettled returns the last reading that worked, or else nil and the reason.
func (e *Environment) readSettled(ctx context.Context, name string, expectedGone ident.Set, timeout time.Duration) (*directory.Group, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	giveUp := time.Now().Add(settleTime)
	var last *directory.Group
	for pause := 250 * time.Millisecond; ; pause *= 2 {
		group, err := e.client.Group(ctx, name)
		if group == nil {
			return last, cmp.Or(err, errGroupMissing)
		}
		last = group
		if len(expectedGone.Among(last.Members)) == 0 || !time.Now().Before(giveUp) {
			return last, nil
		}
		select {
		case <-time.After(min(pause, time.Until(giveUp))):
		case <-ctx.Done():
			return last, nil
		}
	}
}
