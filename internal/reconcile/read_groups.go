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
	groups := directory.New(listed...)
	before := e.groups.last()
	if !groups.Hidden() || before == nil {
		return groups, nil
	}
	// The list hides nothing if we have removed every member that it used to show.
	for old := range before.Groups() {
		stillExists := groups.Group(old.Name) != nil
		if stillExists && !old.Hidden && !e.ledger.expectsEmpty(old.Name, old) {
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

// readGroupIfMissing looks again for a group that the shared read lacks.
func (e *Environment) readGroupIfMissing(ctx context.Context, name string, timeout time.Duration) error {
	groups, err := e.Directory(ctx, timeout)
	if err != nil {
		return err
	}
	if groups.Group(name) == nil {
		_, err = e.readGroup(ctx, name, timeout)
	}
	return err
}

// readGroup reads one group again, and returns the shared directory with it. If the
// list of all groups has never been read, the directory has that group alone.
func (e *Environment) readGroup(ctx context.Context, name string, timeout time.Duration) (*directory.Directory, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	listed, err := e.client.GroupsNamed(ctx, name)
	if err != nil && ctx.Err() != nil {
		return nil, err
	}
	group := directory.New(listed...).Group(name)
	if group != nil && group.Hidden && e.expectsEmpty(name) {
		group = group.Shown()
	}
	if group == nil || !group.Editable() || group.Hidden {
		// What EPM's filter matches is not documented, and an empty group may look like
		// a hidden one. Only the list of all groups can tell.
		return e.groups.readAgain(ctx, timeout)
	}
	groups := e.groups.replacePart(func(d *directory.Directory) *directory.Directory { return d.With(group) })
	if groups == nil {
		return directory.New(group), nil
	}
	return groups, nil
}

func (e *Environment) expectsEmpty(group string) bool {
	before := e.groups.last()
	return before != nil && e.ledger.expectsEmpty(group, before.Group(group))
}
