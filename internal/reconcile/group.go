package reconcile

import (
	"context"
	"errors"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

var (
	// ErrUnconfirmedWrite stops an update, which would send members from a stale read.
	ErrUnconfirmedWrite = errors.New("an earlier write to this group has not shown in a read yet")
	errNoIdentity       = errors.New("EPM lists the group without the identity that an update needs")
)

// GroupResult is what an apply of a group did.
type GroupResult struct {
	// State is to be saved whether or not the apply failed. It is nil for none, and is set
	// once a read shows a create or an update, or if none was needed.
	State *access.GroupSpec
	// Gone means that a delete has ended with no such group.
	Gone bool
	// Write is nil if nothing was sent.
	Write *Write
	// Err is a read that failed, or why nothing was sent.
	Err error
	// GroupWithName is another group that has the wanted name.
	GroupWithName *directory.Group
	// Deletion is set for the delete of a group that existed.
	Deletion *access.Deletion
	// Lost are users and groups that were members before an update, and not after.
	Lost []string
}

// CreateGroup never adopts a group that it did not make.
func (e *Environment) CreateGroup(ctx context.Context, spec access.GroupSpec, timeouts Timeouts) GroupResult {
	defer e.activity.begin()()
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
	if other := spec.GroupWithName(groups, nil); other != nil {
		return GroupResult{GroupWithName: other}
	}

	create := newGroupWrite(name, groupEdit{action: audit.CreateGroup, name: name}, func(ctx context.Context) (epm.CallResult, error) {
		reply, err := e.client.AddGroup(ctx, name, spec.Description)
		e.ledger.recordDeleted(name, false)
		e.ledger.recordCreatedEmpty(name, reply.Counts.Succeeded > 0)
		return reply, err
	})
	var created *directory.Group
	err = e.write(ctx, []*Write{create}, timeouts, func(ctx context.Context) (bool, error) {
		groups, err := e.readGroup(ctx, name, timeouts.Read)
		if err != nil {
			return false, err
		}
		create.Checked = true
		created = access.GroupSpec{Name: name}.Find(groups)
		create.edit.shown = created != nil
		return created != nil || create.wasTurnedDown(), nil
	})
	if created != nil && create.wasTurnedDown() {
		return GroupResult{Write: create, GroupWithName: created} // Someone else has just made it.
	}
	if created == nil {
		return GroupResult{Write: create, Err: err}
	}
	spec.Identity = created.Identity
	return GroupResult{State: &spec, Write: create, Err: err}
}

// UpdateGroup renames or describes a group, and keeps its members.
func (e *Environment) UpdateGroup(ctx context.Context, prior, planned access.GroupSpec, timeouts Timeouts) GroupResult {
	defer e.activity.begin()()
	held, err := e.holdGroup(ctx, prior, planned.Name, access.Reads{Groups: true}, timeouts)
	if err != nil {
		return GroupResult{Err: err}
	}
	defer held.release()
	planned.Identity = prior.Identity // As Terraform has planned. Should a rename change it, refresh goes by the name.
	if held.group != nil && planned.Matches(held.group) {
		return GroupResult{State: &planned}
	}
	if other := planned.GroupWithName(held.snapshot.Groups, held.group); other != nil {
		return GroupResult{GroupWithName: other}
	}
	before, err := e.presentMembers(ctx, held.group, timeouts)
	if err != nil {
		return GroupResult{Err: err}
	}

	wanted := *before
	if !planned.LeavesDescription {
		wanted.Description = planned.Description
	}
	renames := !ident.Same(before.Name, planned.Name)
	edit := groupEdit{action: audit.UpdateGroup, name: before.Name}
	if renames {
		wanted.Name = ident.Trim(planned.Name)
		edit.name = wanted.Name
		edit.previousName = before.Name
	}
	update := newGroupWrite(before.Name, edit, func(ctx context.Context) (epm.CallResult, error) {
		e.ledger.recordCreatedEmpty(wanted.Name, len(wanted.Members)+len(wanted.Groups) == 0)
		return e.client.UpdateGroup(ctx, &wanted)
	})
	result := GroupResult{Write: update}
	var nameAfter string
	result.Err = e.write(ctx, []*Write{update}, timeouts, func(ctx context.Context) (bool, error) {
		after, err := e.readUpdatedGroup(ctx, wanted.Name, renames, timeouts)
		if err != nil {
			return false, err
		}
		update.Checked = true
		if after == nil || !planned.Matches(after) {
			return update.wasTurnedDown(), nil
		}
		result.State = &planned
		update.edit.shown = true
		nameAfter = after.Name
		result.Lost = e.lostMembers(before, after)
		return len(result.Lost) == 0, nil
	})
	if result.State != nil && renames {
		e.ledger.recordRename(before.Name, nameAfter)
	}
	return result
}

func (e *Environment) lostMembers(before, after *directory.Group) []string {
	users := ident.Except(before.Members, ident.NewSet(after.Members))
	groups := ident.Except(before.Groups, ident.NewSet(after.Groups))
	return append(e.ledger.unexplainedDepartures(before.Name, users), groups...)
}

// presentMembers reads within the turn, since a stale list would put a leaver back.
func (e *Environment) presentMembers(ctx context.Context, group *directory.Group, timeouts Timeouts) (*directory.Group, error) {
	if group == nil {
		return nil, ErrGroupMissing
	}
	if e.ledger.hasUnconfirmed(group.Name) {
		return nil, ErrUnconfirmedWrite
	}
	groups, err := e.readGroup(ctx, group.Name, timeouts.Read)
	if err != nil {
		return nil, err
	}
	present := groups.Group(group.Name)
	switch {
	case present == nil || present.Identity != group.Identity:
		return nil, ErrGroupMissing
	case present.Hidden:
		return nil, ErrHidden
	case present.Identity == "":
		return nil, errNoIdentity
	}
	return e.ledger.withOwnWrites(present), nil
}

// readUpdatedGroup reads all groups after a rename, since others may nest this one.
func (e *Environment) readUpdatedGroup(ctx context.Context, name string, renamed bool, timeouts Timeouts) (*directory.Group, error) {
	var groups *directory.Directory
	var err error
	if renamed {
		groups, err = e.groups.readAgain(ctx, timeouts.Read)
	} else {
		groups, err = e.readGroup(ctx, name, timeouts.Read)
	}
	if err != nil {
		return nil, err
	}
	return groups.Group(name), nil
}

// DeleteGroup succeeds if the group is gone already.
func (e *Environment) DeleteGroup(ctx context.Context, spec access.GroupSpec, timeouts Timeouts) GroupResult {
	defer e.activity.begin()()
	held, err := e.holdGroup(ctx, spec, spec.Name, access.Reads{Groups: true, Users: true}, timeouts)
	if err != nil {
		return GroupResult{Err: err}
	}
	defer held.release()
	if held.group == nil {
		return GroupResult{Gone: true}
	}
	deletion := held.snapshot.Deletion(held.group, e.statements)
	if deletion.IsHeldBack() {
		return GroupResult{Deletion: &deletion}
	}

	name := held.group.Name
	edit := groupEdit{action: audit.DeleteGroup, name: name}
	if !held.group.Hidden {
		edit.members = append([]string{}, deletion.Members...)
		slices.Sort(edit.members)
	}
	remove := newGroupWrite(name, edit, func(ctx context.Context) (epm.CallResult, error) {
		return e.client.RemoveGroup(ctx, name)
	})
	result := GroupResult{Write: remove, Deletion: &deletion}
	result.Err = e.write(ctx, []*Write{remove}, timeouts, func(ctx context.Context) (bool, error) {
		groups, err := e.groups.readAgain(ctx, timeouts.Read)
		if err != nil {
			return false, err
		}
		remove.Checked = true
		result.Gone = access.GroupSpec{Name: name}.Find(groups) == nil
		remove.edit.shown = result.Gone
		return result.Gone || remove.wasTurnedDown(), nil
	})
	e.ledger.recordDeleted(name, result.Gone)
	return result
}

// heldGroup is a group to which no other resource writes until release is called.
type heldGroup struct {
	snapshot access.Snapshot
	// group is nil if it is gone.
	group   *directory.Group
	release func()
}

// holdGroup takes the turns of a group's present name and of another name.
func (e *Environment) holdGroup(ctx context.Context, spec access.GroupSpec, otherName string, reads access.Reads, timeouts Timeouts) (heldGroup, error) {
	var held heldGroup
	var err error
	held.release, err = e.turns.takeFor(ctx, []access.Target{access.Group(otherName)}, func() ([]access.Target, error) {
		snapshot, err := e.snapshot(ctx, timeouts.Read, reads)
		if err != nil {
			return nil, err
		}
		held.snapshot = snapshot
		held.group = spec.Find(snapshot.Groups)
		if held.group == nil {
			return nil, nil
		}
		return []access.Target{access.Group(held.group.Name)}, nil
	})
	return held, err
}

func (w *Write) wasTurnedDown() bool { return w.EditResult() == access.ResultRefused }
