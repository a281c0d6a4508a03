package access

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// holdBackRenamedAccounts makes a person lose nothing if an unknown login was to get
// exactly their access, with at least one group, and nobody else who is dropped or unlisted
// holds the same. It returns those unknown logins, by the login that is held back.
func (c RosterChange) holdBackRenamedAccounts(steps Steps, snapshot Snapshot, progress Progress) map[string][]string {
	// Later snapshots lack what this apply has taken, which would change who is the only one.
	first := newPersonRule(c.Planned.Unmanaged, progress.First)
	byGroups := map[string][]person{}
	for _, p := range c.managedPeople(progress.First) {
		if p.standing == droppedPerson || p.standing == unlistedPerson {
			key := keyOfNames(first.managedAccess(p.login).Groups)
			byGroups[key] = append(byGroups[key], p)
		}
	}

	named := c.namedPeople()
	known := c.knownToExist(progress.Sent)
	losing := steps.Losses().loginSet()
	renamedTo := map[string][]string{}
	for _, unknown := range gainersNotInReport(steps, snapshot) {
		wanted := named[ident.Key(unknown)].wanted
		if len(wanted.Groups) == 0 {
			continue
		}
		holder, isOnlyOne := first.onlyHolderOf(wanted, byGroups[keyOfNames(wanted.Groups)])
		if !isOnlyOne || holder.standing == droppedPerson && known.Has(unknown) {
			continue
		}
		if login, isLosing := losing.Spelling(holder.login); isLosing {
			renamedTo[login] = append(renamedTo[login], unknown)
		}
	}
	steps.holdBackLosses(ident.NewSet(slices.Collect(maps.Keys(renamedTo))), RenamedAccount)
	return renamedTo
}

// knownToExist returns the logins that are unsettled if the role report does not show them.
// Such a login may be the old name of a renamed account, and is never the new one.
func (c RosterChange) knownToExist(sent Outcomes) ident.Set {
	logins := slices.Concat(c.Prior.unsettled(), sent.With(ResultUnconfirmed).Gains().Logins())
	for login, held := range c.Prior.Users {
		if !held.IsEmpty() {
			logins = append(logins, login)
		}
	}
	return ident.NewSet(logins)
}

func (r personRule) onlyHolderOf(wanted Access, candidates []person) (holder person, isOnlyOne bool) {
	for _, candidate := range candidates {
		if len(r.steps(person{login: candidate.login, wanted: wanted})) > 0 {
			continue
		}
		if isOnlyOne {
			return person{}, false
		}
		holder = candidate
		isOnlyOne = true
	}
	return holder, isOnlyOne
}

// keyOfNames is equal for lists that differ only in order, spelling and repeats.
func keyOfNames(names []string) string {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = ident.Key(name)
	}
	slices.Sort(keys)
	return strings.Join(slices.Compact(keys), "\n")
}
