package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// A roster keeps its memory as unseen_access.go describes. It may take anything from a person, so an
// entry for AllAccess stands in for each of their groups. Such a person is called unsettled.

func (r Roster) unsettled() []string {
	var logins []string
	for _, entry := range r.Memory.Unseen {
		if entry.target() == AllAccess {
			logins = append(logins, entry.Login)
		}
	}
	return logins
}

// unseenAfterRefresh makes someone unsettled whom state no longer lists, once their access shows.
func (r Roster) unseenAfterRefresh(snapshot Snapshot, now time.Time) []UnseenAccess {
	holdings := newHoldings(snapshot)
	inState := r.logins()
	var unseen []UnseenAccess
	for _, entry := range r.Memory.Unseen {
		next, lasts := entry.afterRead(holdings, entry.target(), now)
		isShown := entry.target() != AllAccess && holdings.direct(entry.Login, entry.target())
		if isShown && !inState.Has(entry.Login) {
			unseen = append(unseen, unseenAccess(entry.Login, AllAccess))
		} else if lasts && !isShown {
			unseen = append(unseen, next)
		}
	}
	for _, login := range r.vanished(snapshot) {
		unseen = append(unseen, unseenAccess(login, AllAccess))
	}
	// The refresh is about to drop these from Users.
	for _, loss := range r.listedRoles() {
		if !holdings.held(loss.Login, loss.Target) && holdings.mayHide(loss.Login, loss.Target) {
			unseen = append(unseen, unseenAccess(loss.Login, loss.Target))
		}
	}
	return eachUnseenOnce(unseen)
}

// vanished returns the listed people who have access in state, and whom the role report lacks.
func (r Roster) vanished(snapshot Snapshot) []string {
	addedByRefresh := ident.NewSet(r.Memory.AddedByRefresh)
	var logins []string
	for login, held := range r.Users {
		if !held.IsEmpty() && !snapshot.hasPredefinedRole(login) && !addedByRefresh.Has(login) {
			logins = append(logins, login)
		}
	}
	return logins
}

// listedRoles returns the loss of each role in Users.
func (r Roster) listedRoles() Steps {
	var losses Steps
	for _, login := range slices.Sorted(maps.Keys(r.Users)) {
		for _, role := range r.Users[login].Roles {
			losses = append(losses, Take(ident.Trim(login), Role(role)))
		}
	}
	return losses
}

// unseenAfter returns the entries that an apply leaves.
func (c RosterChange) unseenAfter(applied Applied, now time.Time) []UnseenAccess {
	history := c.historyOf(applied)
	var unseen []UnseenAccess
	for _, entry := range c.singleTargetsAfter(applied, now) {
		// After a failed read, state keeps the prior unmanaged names.
		isUnmanaged := !applied.ReadFailed && c.Planned.Unmanaged.covers(entry.Login, entry.target())
		if history.taken[entry.key()] || isUnmanaged {
			continue
		}
		unseen = append(unseen, entry)
		if !entry.SentAt.IsZero() {
			unseen = append(unseen, unseenAccess(entry.Login, AllAccess))
		}
	}
	for _, login := range c.unsettledAfter(history) {
		unseen = append(unseen, unseenAccess(login, AllAccess))
	}
	return eachUnseenOnce(unseen)
}

// singleTargetsAfter returns the gains that may still show, and the roles that the report may be hiding.
func (c RosterChange) singleTargetsAfter(applied Applied, now time.Time) []UnseenAccess {
	var entries []UnseenAccess
	if unconfirmed := applied.Outcomes.Where(func(o Outcome) bool { return o.Result() == ResultUnconfirmed }); len(unconfirmed) > 0 {
		entries = sentGains(unconfirmed, applied.last(), now)
	}
	reads := make([]holdings, len(applied.Snapshots))
	for i, snapshot := range applied.Snapshots {
		reads[i] = newHoldings(snapshot)
	}
	for _, entry := range c.Prior.Memory.Unseen {
		for _, read := range reads {
			entry, _ = entry.afterRead(read, entry.target(), now) // Only the last read that says anything can end it.
		}
		if entry.mayStillShow(now) || entry.IsRole && applied.leavesHidden(Take(entry.Login, entry.target()), true) {
			entries = append(entries, entry)
		}
	}
	people := c.namedPeople()
	for _, loss := range c.Prior.listedRoles() {
		p, isNamed := people[ident.Key(loss.Login)]
		if isNamed && !p.wanted.has(loss.Target) && applied.leavesHidden(loss, false) {
			entries = append(entries, unseenAccess(loss.Login, loss.Target))
		}
	}
	return entries
}

// leavesHidden goes by the last snapshot that says anything of the role.
func (a Applied) leavesHidden(loss Step, wasHidden bool) bool {
	for _, snapshot := range slices.Backward(a.Snapshots) {
		holdings := newHoldings(snapshot)
		if holdings.mayHide(loss.Login, loss.Target) {
			return true
		}
		if holdings.proveGone(loss.Login, loss.Target) {
			return false
		}
	}
	return wasHidden
}

// unsettledAfter never has a leaver whose removal went as planned.
func (c RosterChange) unsettledAfter(history accessHistory) []string {
	var unsettled []string
	applied := history.applied
	wasUnsettled := ident.NewSet(c.Prior.unsettled())
	wasListed := ident.NewSet(ident.Except(c.Prior.logins().Names(), ident.NewSet(c.Prior.Memory.AddedByRefresh)))
	for _, p := range c.namedPeople() {
		isNewLeaver := p.standing == listedPerson && p.wanted.IsEmpty() && !wasListed.Has(p.login)
		switch {
		case !applied.shows(p.login) && !history.notTaken(p.login).IsEmpty():
			unsettled = append(unsettled, p.login)
		case p.standing == droppedPerson && len(history.notTaken(p.login).Groups) > 0:
			unsettled = append(unsettled, p.login)
		case !applied.shows(p.login) && isNewLeaver && !history.lostAccess.Has(p.login):
			unsettled = append(unsettled, p.login)
		case wasUnsettled.Has(p.login) && !history.settles(p):
			unsettled = append(unsettled, p.login)
		}
	}
	if applied.ReadFailed {
		// State keeps the prior unmanaged_users, so the planned ones settle nobody.
		return append(unsettled, wasUnsettled.Names()...)
	}
	return unsettled
}

// sortedLogins has each login once.
func sortedLogins(lists ...[]string) []string {
	return ident.SortedOnce(slices.Concat(lists...))
}

// Unseen returns the access that the apply was to take from people who have vanished from
// the role report since the plan, by login.
func (c RosterChange) Unseen(applied Applied) map[string]Access {
	unseen := map[string]Access{}
	history := c.historyOf(applied)
	for _, p := range c.namedPeople() {
		if applied.shows(p.login) {
			continue
		}
		notTaken := history.notTaken(p.login)
		if p.wanted.IsEmpty() && len(notTaken.Roles) > 0 {
			unseen[p.login] = notTaken
		}
	}
	return unseen
}

// accessHistory is what state and the reads of one apply say of each person.
type accessHistory struct {
	applied Applied
	// rules has one rule for each snapshot.
	rules     []personRule
	unmanaged Unmanaged
	inState   map[string]Access
	// taken has the key of each loss that the apply was seen to carry out.
	taken      map[Step]bool
	lostAccess ident.Set
}

func (c RosterChange) historyOf(applied Applied) accessHistory {
	history := accessHistory{applied: applied, unmanaged: c.Planned.Unmanaged, inState: c.Prior.usersByKey(), taken: map[Step]bool{}}
	for _, snapshot := range applied.Snapshots {
		history.rules = append(history.rules, newPersonRule(c.Planned.Unmanaged, snapshot))
	}
	taken := applied.Outcomes.With(ResultDone).Where(func(step Step) bool { return !step.Give })
	for _, step := range taken {
		history.taken[step.Key()] = true
	}
	history.lostAccess = taken.loginSet()
	return history
}

// notTaken returns the managed access that the login had, and that the apply was not seen to take.
func (h accessHistory) notTaken(login string) Access {
	inState := h.inState[ident.Key(login)]
	if len(h.rules) > 0 && h.rules[0].snapshot.hasPredefinedRole(login) {
		inState.Roles = nil // State also lists roles that groups give, and the first read knows better.
	}
	targets := inState.Targets()
	for _, rule := range h.rules {
		targets = append(targets, rule.managedAccess(login).Targets()...)
	}
	var notTaken Access
	for _, target := range targets {
		if len(h.rules) > 0 {
			last := h.applied.last()
			target = last.spelt(last.afterRename(target))
		}
		if !h.unmanaged.has(target) && !h.taken[Take(login, target).Key()] {
			notTaken = notTaken.with(target)
		}
	}
	return notTaken
}

// settles reports whether the apply has seen all of the person's access.
func (h accessHistory) settles(p person) bool {
	if h.applied.ReadFailed {
		return false
	}
	last := h.rules[len(h.rules)-1]
	if h.lostAccess.Has(p.login) && last.managedAccess(p.login).IsEmpty() {
		return true
	}
	return p.standing == listedPerson && h.applied.shows(p.login) && len(last.steps(p)) == 0
}
