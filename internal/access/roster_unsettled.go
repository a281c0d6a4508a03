package access

import (
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
)

// A roster answers for a person until it has seen their access end. A login is unsettled
// while it may hold direct access that no read shows. It becomes so in four ways:
//
//  1. It had access that the roster was not seen to take, and either the role report does not
//     show it, or it is dropped and that access is a group, which one list may leave out.
//  2. It was sent a gain that EPM did not refuse, and that no read has shown.
//  3. It is newly listed with nothing, and the role report does not show it.
//  4. It was dropped with a role that the report hid, and that role now shows.
//
// A refresh notices the first way and the last. Only an apply settles a login: one that takes its
// access, that finds a listed person with exactly the listed access, or that has the login in
// unmanaged_users. A leaver whose removal went as planned is never unsettled.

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

func (c RosterChange) unsettledAfter(applied Applied, unconfirmedGains []DatedStep) []string {
	var unsettled []string
	for _, gain := range unconfirmedGains {
		unsettled = append(unsettled, gain.Login)
	}
	history := c.historyOf(applied)
	wasUnsettled := ident.NewSet(c.Prior.Memory.Unsettled)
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
		return sortedLogins(unsettled, c.Prior.Memory.Unsettled)
	}
	return sortedLogins(unsettled)
}

func (c RosterChange) unconfirmedGainsAfter(applied Applied, now time.Time) []DatedStep {
	sent := applied.Outcomes.Where(func(o Outcome) bool { return o.Step.Give && o.Result() == ResultUnconfirmed })
	sentAgain := sent.replies()
	gains := slices.DeleteFunc(stillUnconfirmed(c.Prior.Memory.UnconfirmedGains, applied.Snapshots, now), func(gain DatedStep) bool {
		return sentAgain[gain.step().Key()] != NotSent
	})
	for _, step := range sent.Steps() {
		gains = append(gains, step.dated(now))
	}
	return slices.DeleteFunc(gains, func(gain DatedStep) bool { return c.Planned.Unmanaged.Users.Has(gain.Login) })
}

// stillUnconfirmed returns the gains that no snapshot shows, and that may still take effect.
func stillUnconfirmed(gains []DatedStep, snapshots []Snapshot, now time.Time) []DatedStep {
	gains = slices.DeleteFunc(slices.Clone(gains), func(gain DatedStep) bool { return !mayStillShow(gain.At, now) })
	for _, snapshot := range snapshots {
		holdings := newHoldings(snapshot)
		gains = slices.DeleteFunc(gains, func(gain DatedStep) bool { return holdings.direct(gain.Login, gain.target()) })
	}
	return gains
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
