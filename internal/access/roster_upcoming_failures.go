package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// LaterFailure is a part of an entry of upcoming that makes every plan fail from its date on.
type LaterFailure struct {
	At    time.Time
	Login string
	// Target is AllAccess if the login itself is unmanaged.
	Target Target
	Cause  FailureCause
	// IsNew means that this change adds or changes the entry, or makes the name unmanaged.
	IsNew bool
}

// FailureCause is why a plan will fail.
type FailureCause int

// The causes.
const (
	// UneditableGroup is an IDCS group, or a predefined role that is listed as a group.
	UneditableGroup FailureCause = iota + 1
	UnmanagedName
	// OwnRole is the loss of a role by the provider's own account.
	OwnRole
)

// laterFailures has old ones too, but only if upcoming changes, so that not every plan repeats them.
func (c RosterChange) laterFailures(snapshot Snapshot) []LaterFailure {
	upcomingChanges := !c.Planned.Upcoming.equal(c.Prior.Upcoming)
	ownLogins := ident.NewSet(snapshot.OwnLogins)
	var failures []LaterFailure
	for _, moment := range c.Planned.Upcoming {
		priorEntries := c.Prior.Upcoming.entriesAt(moment.At)
		for _, login := range slices.Sorted(maps.Keys(moment.Users)) {
			entry := moment.Users[login]
			priorEntry, existed := priorEntries[login]
			entryChanges := !existed || !priorEntry.Equal(entry)
			add := func(target Target, cause FailureCause) {
				becomesUnmanaged := cause == UnmanagedName && !c.Prior.Unmanaged.covers(login, target)
				isNew := entryChanges || becomesUnmanaged
				if isNew || upcomingChanges {
					failures = append(failures, LaterFailure{At: moment.At, Login: login, Target: target, Cause: cause, IsNew: isNew})
				}
			}

			if c.Planned.Unmanaged.Users.Has(login) {
				add(AllAccess, UnmanagedName)
				continue
			}
			for _, target := range entry.Targets() {
				if c.Planned.Unmanaged.has(target) {
					add(target, UnmanagedName)
				} else if snapshot.uneditableGroup(target) != nil {
					add(target, UneditableGroup)
				}
			}
			if ownLogins.Has(login) {
				for _, target := range c.ownRolesLost(login, moment, snapshot) {
					add(target, OwnRole)
				}
			}
		}
	}
	return failures
}

// ownRolesLost returns the roles that the login loses at the moment, and the groups that it
// loses which give it a role.
func (c RosterChange) ownRolesLost(login string, moment Moment, snapshot Snapshot) []Target {
	own := c.Planned.timelines()[ident.Key(login)]
	if !c.Planned.logins().Has(login) {
		own.now = newPersonRule(c.Planned.Unmanaged, snapshot).managedAccess(login)
	}
	before := own.accessAt(moment.At.Add(-time.Nanosecond))
	user := snapshot.Users.User(login)
	return slices.DeleteFunc(before.without(moment.Users[login]).Targets(), func(target Target) bool {
		isGivenLater := target.IsRole && !user.Holds(target.Name)
		endsARole := user != nil && slices.ContainsFunc(user.HeldRoles, func(held directory.HeldRole) bool { return snapshot.ends(target, held) })
		return !isGivenLater && !endsARole
	})
}
