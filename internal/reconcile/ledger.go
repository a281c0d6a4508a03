package reconcile

import (
	"slices"
	"sync"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// ledger is what this start of the provider has sent to EPM.
type ledger struct {
	mu sync.Mutex
	// taken holds the key of each login sent for removal, and whether EPM's word
	// is that it went.
	taken map[access.Target]map[string]bool
}

func newLedger() *ledger { return &ledger{taken: map[access.Target]map[string]bool{}} }

func (l *ledger) took(target access.Target, sent []string, result epm.Result, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.taken[target.Key()] == nil {
		l.taken[target.Key()] = map[string]bool{}
	}
	taken := l.taken[target.Key()]
	accounted := err == nil && result.Counts.Succeeded+len(result.Failures) >= len(sent)
	for _, login := range sent {
		taken[ident.Key(login)] = accounted
	}
	if !result.Repeated { // Or a record may have failed for being done already.
		for _, failure := range result.Failures {
			taken[ident.Key(failure.Login)] = false
		}
	}
}

// emptied reports whether a group, as it was last seen, should now hold nothing.
func (l *ledger) emptied(group *directory.Group) bool {
	if group == nil || group.Hidden || len(group.Groups) > 0 {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.taken[access.Group(group.Name).Key()]
	return !slices.ContainsFunc(group.Members, func(member string) bool { return !taken[ident.Key(member)] })
}

// notOurDoing leaves out the logins that we may have made leave the group.
func (l *ledger) notOurDoing(group string, left []string) []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.taken[access.Group(group).Key()]
	return slices.DeleteFunc(left, func(login string) bool {
		_, sent := taken[ident.Key(login)]
		return sent
	})
}
