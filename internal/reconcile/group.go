package reconcile

import (
	"context"
	"errors"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

var (
	// ErrUnsettled stops an update, which would send members from a stale read.
	ErrUnsettled  = errors.New("an earlier write to this group has not shown in a read yet")
	errNoIdentity = errors.New("EPM lists the group without the identity that an update needs")
)

// GroupResult is what an apply of a group did.
type GroupResult struct {
	// Done means that a read shows the write, or that none was needed. Group is then
	// as it was read, unless it was deleted.
	Done  bool
	Group *directory.Group
	// Attempt is nil if nothing was sent.
	Attempt *Attempt
	// Err is a read that failed, or why nothing was sent.
	Err       error
	Rival     *directory.Group
	Protected []access.Protection
	// Lost are users and groups that were members before an update, and not after.
	Lost []string
}

// CreateGroup never adopts a group that it did not make.
func (e *Environment) CreateGroup(ctx context.Context, spec access.GroupSpec, timeouts Timeouts) (r GroupResult) {
	name := ident.Trim(spec.Name)
	release, err := e.turns.take(ctx, access.Group(name))
	if err != nil {
		return GroupResult{Err: err}
	}
	defer release()
	groups, err := e.Directory(ctx, timeouts.Read)
	if err != nil {
		return GroupResult{Err: err}
	}
	if r.Rival = spec.Rival(groups, nil); r.Rival != nil {
		return r
	}
	e.editGroup(ctx, &r, name, timeouts, func(ctx context.Context) (epm.Result, error) {
		result, err := e.client.AddGroup(ctx, name, spec.Description)
		e.ledger.with(access.Group(name), func(a *account) { a.unfilled = result.Counts.Succeeded > 0 })
		return result, err
	}, func(ctx context.Context) (_ bool, err error) {
		r.Group, err = e.rereadGroup(ctx, name, timeouts.Read)
		return r.Group != nil && r.Group.Editable(), err
	})
	if r.Done && !r.Attempt.mayBeDone() {
		r.Done, r.Rival = false, r.Group
	}
	return r
}

// UpdateGroup renames or describes a group, and keeps its members.
func (e *Environment) UpdateGroup(ctx context.Context, prior, planned access.GroupSpec, timeouts Timeouts) (r GroupResult) {
	v, group, release, err := e.holdGroup(ctx, prior, planned.Name, needGroups, timeouts)
	if err != nil {
		return GroupResult{Err: err}
	}
	defer release()
	if group != nil && planned.Matches(group) {
		return GroupResult{Done: true, Group: group}
	}
	if r.Rival = planned.Rival(v.Groups, group); r.Rival != nil {
		return r
	}
	before, err := e.presentMembers(ctx, group, timeouts)
	if err != nil {
		return GroupResult{Err: err}
	}
	update, renames := *before, !ident.Same(before.Name, planned.Name)
	if update.Description = planned.Description; renames {
		update.Name = ident.Trim(planned.Name)
	}
	e.editGroup(ctx, &r, before.Name, timeouts, func(ctx context.Context) (epm.Result, error) {
		e.ledger.with(access.Group(update.Name), func(a *account) { a.unfilled = len(update.Members)+len(update.Groups) == 0 })
		return e.client.UpdateGroup(ctx, &update)
	}, func(ctx context.Context) (bool, error) {
		after, err := e.rereadUpdated(ctx, update.Name, renames, timeouts)
		if err != nil || after == nil || !planned.Matches(after) {
			return false, err
		}
		r.Group = after
		r.Lost = e.ledger.notOurDoing(before.Name, ident.NewSet(after.Members).Outside(before.Members))
		r.Lost = append(r.Lost, ident.NewSet(after.Groups).Outside(before.Groups)...)
		return len(r.Lost) == 0, nil
	})
	if r.Done = r.Group != nil; r.Done && renames {
		e.ledger.with(access.Group(before.Name), func(a *account) { a.renamedTo = r.Group.Name })
	}
	return r
}

// presentMembers reads within the turn, since a stale list would put a leaver back.
func (e *Environment) presentMembers(ctx context.Context, group *directory.Group, timeouts Timeouts) (*directory.Group, error) {
	if group == nil {
		return nil, ErrGroupMissing
	}
	if e.ledger.flags(access.Group(group.Name)).unsettled {
		return nil, ErrUnsettled
	}
	switch present, err := e.rereadGroup(ctx, group.Name, timeouts.Read); {
	case err != nil:
		return nil, err
	case present == nil || present.Identity != group.Identity:
		return nil, ErrGroupMissing
	case present.Hidden:
		return nil, ErrHidden
	case present.Identity == "":
		return nil, errNoIdentity
	default:
		return present, nil
	}
}

// rereadUpdated reads all groups after a rename, since others may nest this one.
func (e *Environment) rereadUpdated(ctx context.Context, name string, renamed bool, timeouts Timeouts) (*directory.Group, error) {
	if !renamed {
		return e.rereadGroup(ctx, name, timeouts.Read)
	}
	groups, err := e.groups.reread(ctx, timeouts.Read)
	if err != nil {
		return nil, err
	}
	return groups.Group(name), nil
}

// DeleteGroup succeeds if the group is gone already.
func (e *Environment) DeleteGroup(ctx context.Context, spec access.GroupSpec, timeouts Timeouts) (r GroupResult) {
	v, group, release, err := e.holdGroup(ctx, spec, spec.Name, needGroups|needUsers, timeouts)
	if err != nil {
		return GroupResult{Err: err}
	}
	defer release()
	if group == nil {
		return GroupResult{Done: true}
	}
	if r.Protected = v.Deletion(group).Protected; len(r.Protected) > 0 {
		return r
	}
	e.editGroup(ctx, &r, group.Name, timeouts,
		func(ctx context.Context) (epm.Result, error) { return e.client.RemoveGroup(ctx, group.Name) },
		func(ctx context.Context) (bool, error) {
			groups, err := e.groups.reread(ctx, timeouts.Read)
			return err == nil && access.GroupSpec{Name: group.Name}.Find(groups) == nil, err
		})
	return r
}

// holdGroup takes the turns of a group's present name and of another.
func (e *Environment) holdGroup(ctx context.Context, spec access.GroupSpec, otherName string, needs need, timeouts Timeouts) (v access.View, group *directory.Group, release func(), err error) {
	release, err = e.turns.takeFor(ctx, func() (targets []access.Target, err error) {
		if v, err = e.view(ctx, timeouts.Read, needs); err != nil {
			return nil, err
		}
		if group = spec.Find(v.Groups); group != nil {
			targets = append(targets, access.Group(group.Name))
		}
		return append(targets, access.Group(otherName)), nil
	})
	return v, group, release, err
}

// editGroup sends one call, and reads until shows reports that it has taken effect.
func (e *Environment) editGroup(ctx context.Context, r *GroupResult, name string, timeouts Timeouts,
	call func(context.Context) (epm.Result, error), shows func(context.Context) (bool, error),
) {
	a := &Attempt{Write: access.Write{Target: access.Group(name)}}
	a.Result, a.Err = e.send(ctx, a.Target, timeouts.Write, call)
	r.Attempt = a
	r.Err = settle(ctx, timeouts.Read, func(ctx context.Context) (_ bool, err error) {
		r.Done, err = shows(ctx)
		return r.Done || !a.mayBeDone(), err
	})
	e.users.doubt()
}

// mayBeDone is false if EPM has turned down a call with one record.
func (a *Attempt) mayBeDone() bool {
	return a.MayHaveActed() && (a.Result.Repeated || a.Result.Counts.Failed == 0)
}
