package reconcile

import (
	"context"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// check reads the group after a job and fills in what it can of the outcome.
// before is nil if the group could not be read beforehand.
func (e *Environment) check(ctx context.Context, req RemovalRequest, before *directory.Group, outcome *access.Outcome) error {
	var after *directory.Group
	expectedGone := outcome.ExpectedGone()
	err := settle(ctx, req.ReadTimeout, func(ctx context.Context) (bool, error) {
		group, err := e.rereadGroup(ctx, req.Group, req.ReadTimeout)
		switch {
		case err != nil:
			return false, err
		case group == nil || !group.Editable():
			return false, ErrGroupMissing
		case group.Hidden:
			return false, ErrHidden
		}
		after = group
		return len(expectedGone.Among(after.Members)) == 0, nil
	})
	if after == nil {
		return err
	}
	outcome.Membership.Remaining = outcome.Listed.Among(after.Members)
	if before != nil && !before.Hidden {
		left := ident.NewSet(before.Members).Except(after.Members)
		outcome.Job.Removed = outcome.Sent.Among(left)
		outcome.Bystanders = e.ledger.notOurDoing(req.Group, outcome.Listed.Outside(left))
	}
	tflog.Info(ctx, "Checked the group", map[string]any{"remaining_members": len(outcome.Membership.Remaining)})

	groups := directory.New()
	if len(after.Groups) > 0 {
		if groups, err = e.Directory(ctx, req.ReadTimeout); err != nil {
			return err
		}
	}
	outcome.Inheritance = groups.Inherited(after, outcome.Listed)
	outcome.Membership.Inherited = access.ListingGroups(outcome.Inheritance)
	return nil
}
