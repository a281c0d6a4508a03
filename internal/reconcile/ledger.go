package reconcile

import (
	"maps"
	"slices"
	"sync"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// ledger is what this start of the provider has sent to EPM, whose reads may not
// show it yet.
type ledger struct {
	mu       sync.Mutex
	accounts map[access.Target]*account
	// predefined says, by login, whether its last predefined role sent was given or taken.
	predefined map[string]bool
}

type account struct {
	// taken holds the key of each login sent for removal, and whether EPM's word
	// is that it went.
	taken map[string]bool
	// running means that a write's end was not seen, and unsettled that no read has shown one.
	running, unsettled bool
	// unfilled means that we made the group, and have added nobody.
	unfilled  bool
	renamedTo string
}

func newLedger() *ledger {
	return &ledger{accounts: map[access.Target]*account{}, predefined: map[string]bool{}}
}

// with lets a function read or change a target's account.
func (l *ledger) with(target access.Target, use func(*account)) {
	l.mu.Lock()
	defer l.mu.Unlock()
	key := target.Key()
	if l.accounts[key] == nil {
		l.accounts[key] = &account{taken: map[string]bool{}}
	}
	use(l.accounts[key])
}

// flags returns a copy of an account without its logins.
func (l *ledger) flags(target access.Target) (flags account) {
	l.with(target, func(a *account) { flags, flags.taken = *a, nil })
	return flags
}

func (l *ledger) unsettle(target access.Target) {
	l.with(target, func(a *account) { a.unsettled = true })
}

func (l *ledger) sent(w access.Write, result epm.Result, err error) {
	l.with(w.Target, func(a *account) {
		accounted := err == nil && result.Counts.Succeeded+len(result.Failures) >= len(w.Logins)
		for _, login := range w.Logins {
			if a.taken[ident.Key(login)] = accounted; w.Give {
				delete(a.taken, ident.Key(login))
			}
			if w.Target.IsPredefinedRole() {
				l.predefined[ident.Key(login)] = w.Give
			}
		}
		// In a repeated write, a record may have failed for being done already.
		for i := 0; i < len(result.Failures) && !w.Give && !result.Repeated; i++ {
			a.taken[ident.Key(result.Failures[i].Login)] = false
		}
		a.unfilled = a.unfilled && !w.Give
	})
}

// sentAway returns the logins from which we have tried to take the target.
func (l *ledger) sentAway(target access.Target) (logins ident.Set) {
	l.with(target, func(a *account) { logins = ident.NewSet(slices.Collect(maps.Keys(a.taken))) })
	return logins
}

// justJoined reports whether we have given the login a predefined role.
func (l *ledger) justJoined(login string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.predefined[ident.Key(login)]
}

// expectsEmpty reports whether a group should now hold nothing. before is how it
// was last seen, if it was.
func (l *ledger) expectsEmpty(name string, before *directory.Group) (empty bool) {
	l.with(access.Group(name), func(a *account) {
		empty = a.unfilled || before != nil && !before.Hidden && len(before.Groups) == 0 &&
			!slices.ContainsFunc(before.Members, func(member string) bool { return !a.taken[ident.Key(member)] })
	})
	return empty
}

// notOurDoing leaves out the logins that we may have made leave a group, or vanish
// from it with their role.
func (l *ledger) notOurDoing(group string, left []string) []string {
	l.with(access.Group(group), func(a *account) {
		left = slices.DeleteFunc(left, func(login string) bool {
			_, sent := a.taken[ident.Key(login)]
			given, roleSent := l.predefined[ident.Key(login)]
			return sent || roleSent && !given
		})
	})
	return left
}
