package access

import (
	"slices"
	"strings"
	"time"
)

// UnseenAccess is access that a resource answers for, and that no read shows. It is the one memory
// of epm_access and of the plain assignments. Its JSON is part of the state format.
//
// An entry is added whenever access may exist that the resource's own list has lost sight of. It
// ends when the access shows, since the list then has it again, or when it is known to be gone:
//
//	What happens                                     Entry          It is known to be gone when
//	amy is sent a role, and no read shows it         role, SentAt   an hour has passed, and a read could have shown it
//	amy's direct role hides behind a group's role    role           a read could have shown it
//	amy is deactivated, or one list leaves her out   group          an apply has sent its removal
//	amy vanishes from the report, with any access    AllAccess      an apply has seen or taken all that she has
//
// So a read ends only a role's entry: one list of groups may leave a member out.
type UnseenAccess struct {
	Login  string `json:"login"`
	IsRole bool   `json:"is_role,omitempty"`
	// Name and Identity are those that the group or role had then. Name is empty for AllAccess.
	Name     string `json:"name,omitempty"`
	Identity string `json:"identity,omitempty"`
	// SentAt is set while a write that no read has shown may still take effect.
	SentAt time.Time `json:"sent_at,omitzero"`
	// Waits means that an apply could neither take the access nor see it gone. It causes no
	// update until a read shows it, and EPM can take it.
	Waits bool `json:"waits,omitempty"`
}

func unseenAccess(login string, target Target) UnseenAccess {
	return UnseenAccess{Login: login, IsRole: target.IsRole, Name: target.Name}
}

func (u UnseenAccess) target() Target { return Target{IsRole: u.IsRole, Name: u.Name} }

func (u UnseenAccess) key() Step { return Take(u.Login, u.target()).Key() }

func (u UnseenAccess) mayStillShow(now time.Time) bool {
	return !u.SentAt.IsZero() && mayStillShow(u.SentAt, now)
}

// afterRead is the rule for what a read does to an entry. target is the entry's, as it is called now.
func (u UnseenAccess) afterRead(read holdings, target Target, now time.Time) (next UnseenAccess, lasts bool) {
	if u.mayStillShow(now) && !read.direct(u.Login, target) {
		return u, true
	}
	u.SentAt = time.Time{}
	return u, !target.IsRole || !read.proveGone(u.Login, target)
}

// sentGains is the rule for what a write adds: each gain that EPM may have carried out.
func sentGains(outcomes Outcomes, snapshot Snapshot, now time.Time) []UnseenAccess {
	var gains []UnseenAccess
	for _, outcome := range outcomes {
		step := outcome.Step
		if !step.Give || outcome.Result() == ResultRefused {
			continue
		}
		gain := unseenAccess(step.Login, step.Target)
		gain.Identity = snapshot.identityOf(step.Target)
		if outcome.Result() == ResultUnconfirmed {
			gain.SentAt = now
		}
		gains = append(gains, gain)
	}
	return gains
}

// eachUnseenOnce keeps the first entry for each login and target, and sorts them.
func eachUnseenOnce(entries []UnseenAccess) []UnseenAccess {
	seen := map[Step]bool{}
	entries = slices.DeleteFunc(entries, func(entry UnseenAccess) bool {
		isRepeat := seen[entry.key()]
		seen[entry.key()] = true
		return isRepeat
	})
	slices.SortStableFunc(entries, func(a, b UnseenAccess) int { return strings.Compare(a.Login, b.Login) })
	return entries
}
