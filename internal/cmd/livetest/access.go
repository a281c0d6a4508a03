package main

import (
	"context"
	"fmt"

	"terraform-provider-epm/internal/epm"
)

// accessConfig names every role, and every group but the test's own two, as unmanaged.
// So the two logins keep all of their real access.
const accessConfig = `
data "epm_groups" "all" {}
data "epm_users" "all" {}

locals {
  old = %q
  new = %q
}

resource "epm_access" "it" {
  users            = { for login, group in %s : login => { groups = [group], roles = [] } }
  unmanaged_groups = [for name in keys(data.epm_groups.all.groups) : name if name != local.old && name != local.new]
  unmanaged_roles  = sort(distinct(flatten([for user in values(data.epm_users.all.users) : user.roles])))
}
`

func (s *suite) accessByPerson(ctx context.Context) error {
	oldGroup := s.group
	newGroup := s.newGroupName()
	_, err := bounded(ctx, func(ctx context.Context) (epm.CallResult, error) {
		return s.client.AddGroup(ctx, newGroup, description)
	})
	if err != nil {
		return err
	}
	if _, err := s.awaitMembers(ctx, newGroup); err != nil {
		return err
	}
	w, err := s.newWorkspace(ctx)
	if err != nil {
		return err
	}

	if err := w.apply(ctx, fmt.Sprintf(accessConfig, oldGroup, newGroup, "{ (var.first) = local.old, (var.second) = local.old }")); err != nil {
		return err
	}
	if err := s.wantMembers(ctx, oldGroup, "both logins have the listed group", s.first, s.second); err != nil {
		return err
	}

	if err := w.apply(ctx, fmt.Sprintf(accessConfig, oldGroup, newGroup, "{ (var.first) = local.new, (var.second) = local.old }")); err != nil {
		return err
	}
	if err := s.wantMembers(ctx, newGroup, "the mover is in the new group", s.first); err != nil {
		return err
	}

	// The leaver is dropped. An entry with nothing would deny their real IDCS groups too.
	if err := w.apply(ctx, fmt.Sprintf(accessConfig, oldGroup, newGroup, "{ (var.first) = local.new }")); err != nil {
		return err
	}
	if err := s.wantMembers(ctx, oldGroup, "the mover and the leaver are out of the old group"); err != nil {
		return err
	}

	if _, err := s.fill(ctx, oldGroup); err != nil {
		return err
	}
	return w.plan(ctx, hasChanges, "access that is given by hand shows in the plan")
}
