package reconcile_test

import (
	"fmt"
	"maps"
	"slices"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/message"

	"terraform-provider-epm/internal/access"
)

// rosterJudge says what epm_access must take, and what it may take. It knows only the
// simulator's state and the history of configurations, never the provider's state or words.
type rosterJudge struct {
	org *organisation
	// named are those whom an applied configuration has listed. A person leaves it by
	// becoming unmanaged, or by a removal that went as planned.
	named map[string]bool
	// everNamed also has those who have left named.
	everNamed map[string]bool
	// owed is the access that must go if its holder is dropped: a run has given it, or
	// could have seen it. So it lacks what was given by hand after the person was settled.
	owed map[holding]bool
}

func newRosterJudge(org *organisation) rosterJudge {
	return rosterJudge{org: org, named: map[string]bool{}, everNamed: map[string]bool{}, owed: map[holding]bool{}}
}

// verdict is the word of the configurations on one holding.
type verdict struct{ given, denied, mayBeTaken bool }

func (j rosterJudge) verdict(config access.Roster, held holding) verdict {
	if isUnmanaged(config, held) {
		return verdict{}
	}
	listed, isListed := config.Users[held.login]
	names := listed.Groups
	if held.target.IsRole {
		names = listed.Roles
	}
	if lists(names, held.target.Name) {
		return verdict{given: true}
	}
	denied := isListed || config.Exclusive || j.owed[held]
	return verdict{denied: denied, mayBeTaken: denied || j.named[held.login]}
}

func isUnmanaged(config access.Roster, held holding) bool {
	names := config.Unmanaged.Groups
	if held.target.IsRole {
		names = config.Unmanaged.Roles
	}
	return config.Unmanaged.Users.Has(held.login) || names.Has(held.target.Name)
}

// run is what the judge is told of one apply.
type run struct {
	config        access.Roster
	before, after truth
	failed        bool
	// readsWereTrue means that no reply left anything out, or lagged behind an earlier run.
	readsWereTrue bool
	// calm means that no fault was in force.
	calm bool
}

// log gives each person a line, so that a failed history can be followed.
func (r run) log(t *rapid.T, m message.Messages) {
	t.Logf("run: exclusive %t, unmanaged %q, failed %t, true reads %t", r.config.Exclusive,
		slices.Concat(r.config.Unmanaged.Users.Names(), r.config.Unmanaged.Groups.Names(), r.config.Unmanaged.Roles.Names()), r.failed, r.readsWereTrue)
	for _, login := range staff {
		listed, isListed := r.config.Users[login]
		t.Logf("run: %s: listed %t %q, had %s, has %s", login, isListed, listed, r.before.describe(login), r.after.describe(login))
	}
	for _, message := range m {
		t.Logf("said: %s: %q", message.Summary, message.Detail)
	}
}

func (at truth) describe(login string) string {
	var names []string
	for held := range at.holdings {
		if held.login == login {
			names = append(names, held.target.Name)
		}
	}
	slices.Sort(names)
	return fmt.Sprintf("%q (active %t)", names, at.active[login])
}

// record follows every apply.
func (j rosterJudge) record(r run) {
	for held := range r.after.holdings {
		_, isListed := r.config.Users[held.login]
		wasGiven := !r.before.holdings[held] && j.verdict(r.config, held).given
		// A role that was given by hand while the report hid it is the one thing that no state can have.
		isListedAndShown := j.verdict(r.config, held).given && !j.org.hiddenAsContained(r.before, held)
		isInView := !j.org.masked(r.before, held) || isListedAndShown
		couldBeSeen := isListed && r.before.active[held.login] && r.readsWereTrue && isInView
		isNewLeaver := isListed && r.config.Users[held.login].IsEmpty() && !j.everNamed[held.login] && r.readsWereTrue && isInView
		if wasGiven || couldBeSeen || isNewLeaver {
			j.owed[held] = true
		}
	}
	maps.DeleteFunc(j.owed, func(held holding, _ bool) bool {
		return !r.after.holdings[held] || isUnmanaged(r.config, held) || j.couldPassUnseen(held)
	})
	for login := range r.config.Users {
		j.named[login] = true
		j.everNamed[login] = true
	}
	for _, login := range staff {
		_, isListed := r.config.Users[login]
		if !r.failed && r.config.Unmanaged.Users.Has(login) || !isListed && j.removalWentAsPlanned(r, login) && !j.mayHideARole(r, login) {
			delete(j.named, login)
		}
	}
}

// couldPassUnseen is true of access that stayed, where both the reply to the write and the read
// after it said otherwise. No client could know better.
func (j rosterJudge) couldPassUnseen(held holding) bool {
	return j.org.sticky[held.login] && j.org.wasLeftOut(held)
}

// mayHideARole is true if a group gave the person a role. No read tells whether a direct one lay behind it.
func (rosterJudge) mayHideARole(r run, login string) bool {
	return slices.ContainsFunc(roleNames, func(role string) bool { return r.before.indirect[holding{login, access.Role(role)}] })
}

func (j rosterJudge) removalWentAsPlanned(r run, login string) bool {
	lostSomething := slices.ContainsFunc(roleNames[:3], func(role string) bool {
		held := holding{login, access.Role(role)}
		return r.before.holdings[held] && !r.after.holdings[held]
	})
	return r.calm && !r.failed && r.before.active[login] && lostSomething
}

// forgetEndedAccess follows an edit by hand, since what is given again by hand is not owed.
func (j rosterJudge) forgetEndedAccess(now truth) {
	maps.DeleteFunc(j.owed, func(held holding, _ bool) bool { return !now.holdings[held] })
}
