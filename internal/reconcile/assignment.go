package reconcile

import (
	"context"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// A predefined role can take a moment to reach Access Control, so a login that is
// refused just after we gave it one gets this many more tries, this far apart.
const (
	joinerRetries = 4
	joinerPause   = 2 * time.Second
)

// AssignmentResult is what an apply of an assignment did.
type AssignmentResult struct {
	access.Change
	Trail
	// State is to be saved whether or not the apply failed. It is nil for none.
	State  *access.Assignment
	Failed bool

	// Lacking and Left are what the last read shows still to be given and taken.
	Lacking access.Write
	Left    access.Taking
	// Roleless are those of Lacking that hold no predefined role.
	Roleless []string
	// Missing is set if logins are listed for a group that does not exist.
	Missing     *directory.Directory
	KeptThrough map[string][]directory.Path
}

// Written returns the logins that were seen to be given, or taken.
func (r AssignmentResult) Written(give bool) (logins []string) {
	for _, a := range r.Attempts {
		if a.Give == give {
			logins = append(logins, a.Done()...)
		}
	}
	return logins
}

// assigner is one apply under way.
type assigner struct {
	*Environment
	AssignmentResult
	timeouts Timeouts
	seen     access.View
}

// Assign gives first, so that a move leaves no gap and a new administrator counts,
// and then takes.
func (e *Environment) Assign(ctx context.Context, change access.Change, timeouts Timeouts) AssignmentResult {
	if change.OnlyForgets() {
		return AssignmentResult{Change: change}
	}
	a := &assigner{Environment: e, timeouts: timeouts}
	release, err := e.turns.takeFor(ctx, func() ([]access.Target, error) {
		a.Change = e.followRename(change)
		return []access.Target{a.Source(), a.Latest().Target}, nil
	})
	if a.ReadErr = err; err == nil {
		defer release()
		if a.begin(ctx) && a.give(ctx) && a.take(ctx) {
			a.conclude()
			return a.AssignmentResult
		}
	}
	a.State, a.Failed = change.Prior, true
	return a.AssignmentResult
}

// followRename finds the members of a group that this run has renamed.
func (e *Environment) followRename(change access.Change) access.Change {
	if change.Prior != nil {
		if name := e.ledger.flags(change.Prior.Target).renamedTo; name != "" {
			return change.From(access.Group(name))
		}
	}
	return change
}

func (a *assigner) look(ctx context.Context) bool {
	a.seen, a.ReadErr = a.view(ctx, a.timeouts.Read, needsOf(a.Source()))
	return a.ReadErr == nil
}

func (a *assigner) begin(ctx context.Context) bool {
	if a.Source().IsAdministrator() && a.MayTake() {
		a.users.outdate() // The guard must not go by an old read.
	}
	if a.Planned != nil && !a.Planned.Target.IsRole {
		if _, a.ReadErr = a.findGroup(ctx, a.Planned.Target.Name, a.timeouts.Read); a.ReadErr != nil {
			return false
		}
	}
	return a.look(ctx)
}

func (a *assigner) write(ctx context.Context, w access.Write) bool {
	return a.carryOut(ctx, &a.Trail, a.timeouts, w) && a.look(ctx)
}

func (a *assigner) give(ctx context.Context) bool {
	w := a.ToGive(a.seen)
	if len(w.Logins) > 0 && a.seen.Holders(w.Target).Missing {
		a.Missing = a.seen.Groups
		return true
	}
	for retries := 0; len(w.Logins) > 0; retries++ {
		if !a.write(ctx, w) {
			return false
		}
		last := a.Attempts[len(a.Attempts)-1]
		w.Logins = slices.DeleteFunc(slices.Clone(last.Undone), func(login string) bool { return !a.ledger.justJoined(login) })
		if len(w.Logins) == 0 || last.Result.Counts.Failed == 0 || w.Target.IsPredefinedRole() || retries == joinerRetries || !wait(ctx, joinerPause) {
			break
		}
	}
	return true
}

func (a *assigner) take(ctx context.Context) bool {
	if !a.MayTake() {
		return true
	}
	if a.seen.Holders(a.Source()).Hidden && len(a.Attempts) > 0 {
		a.groups.outdate() // Our own members may show that nothing is hidden.
		if !a.look(ctx) {
			return false
		}
	}
	// A read-back may show someone whom the read before did not.
	for tried := []string{}; ; {
		if a.seen.Holders(a.Source()).Hidden {
			a.ReadErr = ErrHidden
			return false
		}
		w := a.toTake().Write
		if w.Logins = ident.NewSet(tried).Outside(w.Logins); len(w.Logins) == 0 {
			return true
		}
		if tried = append(tried, w.Logins...); !a.write(ctx, w) {
			return false
		}
	}
}

func (a *assigner) toTake() access.Taking {
	return a.ToTake(a.seen, a.statements.Claimed(a.Source(), a.Dropped()), a.ToGive(a.seen).Logins)
}

func (a *assigner) conclude() {
	a.Lacking, a.Left = a.ToGive(a.seen), a.toTake()
	a.Roleless = slices.DeleteFunc(slices.Clone(a.Lacking.Logins), func(login string) bool {
		return a.Lacking.Target.IsPredefinedRole() || a.seen.Users.User(login).HasPredefinedRole()
	})
	a.KeptThrough = a.seen.KeptThrough(a.Source(), slices.Concat(a.Dropped(), a.Written(false)))
	a.Failed = len(a.Lacking.Logins)+len(a.Left.Logins) > 0 || a.Latest().Exclusive && len(a.Left.Protected) > 0
	if a.State = a.Planned; a.Failed {
		a.State = a.Unfinished(a.seen, a.Left)
	}
}
