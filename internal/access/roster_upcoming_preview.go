package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// UpcomingPreview has the names in upcoming that would fail a later plan or apply. It
// leaves out what the plan reports for users.
type UpcomingPreview struct {
	Names          DoubtfulNames
	UnknownLogins  UnknownLogins
	GroupsAsLogins []string
	// NoPredefinedRole has the entries with groups or granular roles, and no predefined role.
	NoPredefinedRole map[string]Access
}

// previewUpcoming is empty unless upcoming changes.
func (c RosterChange) previewUpcoming(gainsNow Steps, snapshot Snapshot) UpcomingPreview {
	if c.Planned.Upcoming.equal(c.Prior.Upcoming) {
		return UpcomingPreview{}
	}
	isGivenNow := map[Target]bool{}
	for _, step := range gainsNow {
		isGivenNow[step.Target.Key()] = true
	}
	var preview UpcomingPreview
	var gains Steps
	for _, later := range c.Planned.laterSteps() {
		step := later.step()
		if step.Give && !c.Planned.Unmanaged.covers(step.Login, step.Target) && !isGivenNow[step.Target.Key()] {
			gains = append(gains, step)
		}
	}
	preview.Names = snapshot.doubtfulNames(gains)

	inUsers := c.Planned.logins()
	var others []string
	preview.NoPredefinedRole = map[string]Access{}
	for _, moment := range c.Planned.Upcoming {
		for login, listed := range moment.Users {
			if !inUsers.Has(login) {
				others = append(others, login)
			}
			if c.lacksPredefinedRole(login, listed, snapshot) {
				preview.NoPredefinedRole[login] = listed
			}
		}
	}
	others = ident.SortedOnce(others)
	preview.GroupsAsLogins = snapshot.GroupsAmong(others)
	preview.UnknownLogins.addLikelySlips(others, inUsers, snapshot)
	return preview
}

func (c RosterChange) lacksPredefinedRole(login string, listed Access, snapshot Snapshot) bool {
	if listed.IsEmpty() || slices.ContainsFunc(listed.Roles, directory.IsPredefined) {
		return false
	}
	managedRoles := ident.Except(snapshot.directAccess(login).Roles, c.Planned.Unmanaged.Roles)
	return !snapshot.hasPredefinedRole(login) || snapshot.losesLastRole(login, managedRoles)
}

// LaterOverrun is a moment at which more people lose access than the removal limit allows.
type LaterOverrun struct {
	At      time.Time
	Overrun Overrun
}

// noticeOfOverrun is how long before such a moment every plan warns of it.
const noticeOfOverrun = 14 * 24 * time.Hour

// LaterOverruns returns those whose entry changes, and those that are near.
func (c RosterChange) LaterOverruns(limit Limit, now time.Time) []LaterOverrun {
	var overruns []LaterOverrun
	var timelines map[string]timeline
	for _, moment := range c.Planned.Upcoming {
		isNear := moment.At.After(now) && moment.At.Sub(now) <= noticeOfOverrun
		if len(moment.Users) <= limit.Most() || !isNear && c.Prior.Upcoming.has(moment) {
			continue
		}
		if timelines == nil {
			timelines = c.Planned.timelines()
		}
		var losing []string
		for _, login := range slices.Sorted(maps.Keys(moment.Users)) {
			before := timelines[ident.Key(login)].accessAt(moment.At.Add(-time.Nanosecond))
			if !before.without(moment.Users[login]).IsEmpty() {
				losing = append(losing, login)
			}
		}
		if len(losing) > limit.Most() {
			overruns = append(overruns, LaterOverrun{At: moment.At, Overrun: Overrun{Limit: limit, Logins: losing}})
		}
	}
	return overruns
}
