package access

import (
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// OffboardingState is what is remembered of one offboarding between runs. The zero
// value is the state before the first apply.
type OffboardingState struct {
	Offboarding
	Remaining map[string]Access
	Removed   map[string]Removed
	External  map[string][]string
	// Unconfirmed lets a later read record what a write took unseen.
	Unconfirmed []Unconfirmed
}

// Removed is all that was taken from a login, and when the last of it was.
type Removed struct {
	Access
	At time.Time
}

// Unconfirmed is a removal that was sent, and that no read has shown yet. Its JSON
// is part of the state format.
type Unconfirmed struct {
	Login  string    `json:"login"`
	IsRole bool      `json:"is_role"`
	Name   string    `json:"name"`
	At     time.Time `json:"at"`
}

// Target is what was to be taken.
func (u Unconfirmed) Target() Target { return Target{u.IsRole, u.Name} }

// A removal that has not shown after this long did not happen.
const confirmationTime = time.Hour

// IsNew reports whether nothing has been applied yet.
func (s OffboardingState) IsNew() bool { return s.Logins == nil }

// NeedsApply reports whether the configuration may have access to take.
func (s OffboardingState) NeedsApply(planned Offboarding) bool {
	return len(planned.Logins) > 0 && (len(ident.NewSet(planned.Logins).Except(s.Logins)) > 0 ||
		planned.UnassignRoles && !s.UnassignRoles || len(s.Relisted(planned).Remaining) > 0)
}

// Relisted narrows the state to a new configuration, in its spelling.
func (s OffboardingState) Relisted(planned Offboarding) OffboardingState {
	listed := ident.NewSet(planned.Logins)
	next := OffboardingState{
		Offboarding: planned, Remaining: rekeyed(s.Remaining, listed), Removed: rekeyed(s.Removed, listed), External: rekeyed(s.External, listed),
	}
	for login, held := range next.Remaining {
		if !planned.UnassignRoles {
			next.Remaining[login] = Access{Groups: held.Groups}
		}
	}
	maps.DeleteFunc(next.Remaining, func(_ string, held Access) bool { return held.IsEmpty() })
	for _, u := range s.Unconfirmed {
		if login, ok := listed.Spelling(u.Login); ok {
			u.Login = login
			next.Unconfirmed = append(next.Unconfirmed, u)
		}
	}
	return next
}

// rekeyed keeps the listed logins, in the list's spelling. It is never nil.
func rekeyed[V any](byLogin map[string]V, listed ident.Set) map[string]V {
	kept := make(map[string]V, len(byLogin))
	for login, value := range byLogin {
		if spelling, ok := listed.Spelling(login); ok {
			kept[spelling] = value
		}
	}
	return kept
}

// Surveyed is the state after a read. Where members are hidden, it keeps what it
// knew of groups.
func (s OffboardingState) Surveyed(survey Survey) OffboardingState {
	before := s
	s.Remaining, s.External = maps.Clone(survey.Remaining), maps.Clone(survey.External)
	if survey.Hidden {
		maps.Copy(s.External, before.External)
		for login, held := range before.Remaining {
			if len(held.Groups) > 0 {
				s.Remaining[login] = Access{Groups: held.Groups, Roles: s.Remaining[login].Roles}
			}
		}
	}
	return s
}

// Confirmed moves what the view shows gone into Removed, and returns that too.
func (s OffboardingState) Confirmed(v View, now time.Time) (_ OffboardingState, taken []Unconfirmed) {
	pending := s.Unconfirmed
	s.Removed, s.Unconfirmed = maps.Clone(s.Removed), nil
	for _, u := range pending {
		switch {
		case v.showsGone(u.Login, u.Target()):
			removed := s.Removed[u.Login]
			s.Removed[u.Login] = Removed{removed.with(u.Target()), slices.MaxFunc([]time.Time{removed.At, u.At}, time.Time.Compare)}
			taken = append(taken, u)
		case now.Sub(u.At) < confirmationTime:
			s.Unconfirmed = append(s.Unconfirmed, u)
		}
	}
	return s, taken
}

// showsGone is false of someone with no predefined role, whose groups and granular
// roles EPM may merely have stopped showing.
func (v View) showsGone(login string, target Target) bool {
	user := v.Users.User(login)
	if roundOf(target) != PredefinedRound && !user.HasPredefinedRole() {
		return false
	}
	if target.IsRole {
		return user == nil || !slices.ContainsFunc(user.Grants, func(g directory.Grant) bool { return g.Direct() && g.Is(target.Name) })
	}
	group := v.Groups.Group(target.Name)
	return group != nil && !group.Hidden && !slices.Contains(v.Groups.GroupsOf(login), group)
}

// ByLogin gathers removals into each login's access.
func ByLogin(removals []Unconfirmed) map[string]Access {
	byLogin := map[string]Access{}
	for _, u := range removals {
		byLogin[u.Login] = byLogin[u.Login].with(u.Target())
	}
	return byLogin
}
