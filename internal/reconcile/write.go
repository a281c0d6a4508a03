package reconcile

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

var errBusy = errors.New("nothing was sent, because an earlier write to this group or role may still be running")

// send makes one write, within the target's turn and the limit on all writes.
func (e *Environment) send(ctx context.Context, target access.Target, timeout time.Duration, call func(context.Context) (epm.Result, error)) (epm.Result, error) {
	if e.ledger.flags(target).running {
		return epm.Result{}, errBusy
	}
	if e.turns.jobs.Acquire(ctx, 1) != nil {
		return epm.Result{}, epm.Ended(ctx)
	}
	defer e.turns.jobs.Release(1)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	result, err := call(ctx)
	e.ledger.with(target, func(a *account) { a.running = result.MayBeRunning })
	e.users.doubt() // A group may give a role.
	return result, err
}

// Attempt is a write, and what EPM said of it.
type Attempt struct {
	access.Write
	Result epm.Result
	// Err means that the call failed as a whole, or its end was not seen.
	Err error
	// Undone are the logins that the last read did not show written: all, without one.
	Undone []string
}

// Done returns the logins that a read has shown written.
func (a *Attempt) Done() []string { return ident.NewSet(a.Undone).Outside(a.Logins) }

// Unrefused returns the logins that EPM did not name as failed. In a repeated
// write, a record may have failed for being done already.
func (a *Attempt) Unrefused() []string {
	var refused []string
	for i := 0; i < len(a.Result.Failures) && !a.Result.Repeated; i++ {
		refused = append(refused, a.Result.Failures[i].Login)
	}
	return ident.NewSet(refused).Outside(a.Logins)
}

// MayHaveActed is false if EPM has turned the whole call down.
func (a *Attempt) MayHaveActed() bool {
	return a.Err == nil || a.Result.Repeated || epm.MayHaveActed(a.Err) && !errors.Is(a.Err, errBusy)
}

// Pending returns the logins that may have been written, though no read showed it.
func (a *Attempt) Pending() []string {
	if !a.MayHaveActed() {
		return nil
	}
	return ident.NewSet(a.Undone).Inside(a.Unrefused())
}

// Trail is the writes of one resource's apply.
type Trail struct {
	Attempts []*Attempt
	// ReadErr is why the apply stopped without seeing how things stand.
	ReadErr error
}

// carryOut sends writes to groups, or writes to roles, side by side, and reads back
// until they show. The caller holds their turns. It reports whether that read worked.
func (e *Environment) carryOut(ctx context.Context, trail *Trail, timeouts Timeouts, writes ...access.Write) bool {
	attempts := make([]*Attempt, len(writes))
	var sending sync.WaitGroup
	for i, w := range writes {
		attempts[i] = &Attempt{Write: w, Undone: w.Logins}
		sending.Go(func() {
			attempts[i].Result, attempts[i].Err = e.send(ctx, w.Target, timeouts.Write, func(ctx context.Context) (epm.Result, error) {
				return e.sendLogins(ctx, w, e.callFor(w))
			})
		})
	}
	sending.Wait()
	trail.Attempts = append(trail.Attempts, attempts...)
	trail.ReadErr = e.readBack(ctx, attempts, timeouts.Read)

	for _, a := range attempts {
		if len(a.Pending()) > 0 {
			e.ledger.unsettle(a.Target)
		}
		if a.Target.IsPredefinedRole() {
			e.groups.outdate() // Such a role is a group too, and EPM may list only its holders as members.
		} else if !a.Target.IsRole {
			e.users.doubt() // The report may have been read before the write showed.
		}
	}
	return trail.ReadErr == nil
}

type loginsCall func(ctx context.Context, name string, logins []string) (epm.Result, error)

func (e *Environment) callFor(w access.Write) loginsCall {
	switch {
	case w.Target.IsRole && w.Give:
		return e.client.AssignRole
	case w.Target.IsRole:
		return e.client.UnassignRole
	case w.Give:
		return e.client.AddMembers
	}
	return e.client.RemoveMembers
}

func (e *Environment) sendLogins(ctx context.Context, w access.Write, call loginsCall) (epm.Result, error) {
	ctx = tflog.SetField(ctx, "target", w.Target.String())
	tflog.Info(ctx, "Sending logins", map[string]any{"give": w.Give, "logins": len(w.Logins)})
	result, err := call(ctx, w.Target.Name, w.Logins)
	e.ledger.sent(w, result, err)
	if err == nil {
		tflog.Info(ctx, "The job ended", map[string]any{"succeeded": result.Counts.Succeeded, "failed": result.Counts.Failed})
	}
	return result, err
}

func (e *Environment) readBack(ctx context.Context, attempts []*Attempt, timeout time.Duration) error {
	var hidden error
	err := settle(ctx, timeout, func(ctx context.Context) (bool, error) {
		v, err := e.reread(ctx, attempts, timeout)
		if err != nil {
			return false, err
		}
		hidden = nil
		for _, a := range attempts {
			if h := v.Holders(a.Target); h.Hidden {
				hidden = ErrHidden // Or the group's first member has yet to show.
			} else {
				a.Undone = a.Write.Undone(h)
			}
		}
		return !slices.ContainsFunc(attempts, func(a *Attempt) bool { return len(a.Pending()) > 0 }), nil
	})
	if err != nil {
		return err
	}
	return hidden
}

// reread takes one request: the report, one group, or the list of all.
func (e *Environment) reread(ctx context.Context, attempts []*Attempt, timeout time.Duration) (v access.View, err error) {
	switch first := attempts[0].Target; {
	case first.IsRole:
		v.Users, err = e.users.reread(ctx, timeout)
	case len(attempts) > 1:
		v.Groups, err = e.groups.reread(ctx, timeout)
	default:
		_, err = e.rereadGroup(ctx, first.Name, timeout)
		v.Groups = e.groups.last()
	}
	return v, err
}
