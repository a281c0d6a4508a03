package reconcile

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-epm/internal/directory"
)

var (
	// ErrHidden means that EPM's list has no members in any group, so that all
	// may be empty or all hidden.
	ErrHidden = errors.New("EPM shows no members in any group")
	// ErrGroupMissing means that the list of all groups lacks the group.
	ErrGroupMissing = errors.New("EPM does not list the group")
)

// Directory returns every group, with the results of this environment's own
// writes. All callers share one read.
func (e *Environment) Directory(ctx context.Context, timeout time.Duration) (*directory.Directory, error) {
	return e.groups.get(ctx, timeout)
}

func (e *Environment) fetchGroups(ctx context.Context) (*directory.Directory, error) {
	listed, err := e.client.Groups(ctx)
	if err != nil {
		return nil, err
	}
	tflog.Debug(ctx, "Read the directory", map[string]any{"groups": len(listed)})
	groups, before := directory.New(listed...), e.groups.last()
	if !groups.Hidden() || before == nil {
		return groups, nil
	}
	// The list hides nothing if we have removed every member that it used to show.
	for old := range before.Groups() {
		if !old.Hidden && groups.Group(old.Name) != nil && !e.ledger.expectsEmpty(old.Name, old) {
			return groups, nil
		}
	}
	listed = slices.Clone(listed)
	for i, group := range listed {
		if e.ledger.expectsEmpty(group.Name, before.Group(group.Name)) {
			listed[i] = group.Shown()
		}
	}
	return directory.New(listed...), nil
}

// findGroup looks again for a group that the shared read lacks, since something
// earlier in this apply may have made it. It returns nil if there is none.
func (e *Environment) findGroup(ctx context.Context, name string, timeout time.Duration) (*directory.Group, error) {
	groups, err := e.Directory(ctx, timeout)
	if err != nil {
		return nil, err
	}
	if group := groups.Group(name); group != nil {
		return group, nil
	}
	return e.rereadGroup(ctx, name, timeout)
}

// rereadGroup reads one group afresh, into the shared directory too. It returns
// nil if there is no such group. What EPM's filter matches is not documented, and
// an empty group may look like a hidden one, so the whole list settles any doubt.
func (e *Environment) rereadGroup(ctx context.Context, name string, timeout time.Duration) (*directory.Group, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	listed, err := e.client.GroupsNamed(ctx, name)
	group := directory.New(listed...).Group(name)
	if before := e.groups.last(); group != nil && group.Hidden && before != nil && e.ledger.expectsEmpty(name, before.Group(name)) {
		group = group.Shown()
	}
	if group != nil && group.Editable() && !group.Hidden {
		e.groups.patch(func(d *directory.Directory) *directory.Directory { return d.With(group) })
		return group, nil
	}
	if err != nil && ctx.Err() != nil {
		e.groups.outdate()
		return nil, err
	}
	groups, err := e.groups.reread(ctx, timeout)
	if err != nil {
		return nil, err
	}
	return groups.Group(name), nil
}
