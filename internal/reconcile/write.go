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

// Write is one call that changes EPM, and what became of it.
type Write struct {
	Target access.Target
	// Steps share the target and the direction. A write that creates, edits or
	// deletes a group has none.
	Steps access.Steps
	// Before is the snapshot from which the steps were decided.
	Before access.Snapshot
	call   func(context.Context) (epm.CallResult, error)

	// These two serve the audit log. edit is nil for a write that has steps.
	resource access.Kind
	edit     *groupEdit
	// mayBeDone are the logins for which an earlier write of this apply may have acted.
	mayBeDone ident.Set

	wasSent bool
	Result  epm.CallResult
	// Err means that the call failed as a whole, or that its end was not seen.
	Err      error
	Outcomes access.Outcomes
	// Checked means that a read after the write showed who holds the target.
	Checked bool
}

type loginsCall func(ctx context.Context, name string, logins []string) (epm.CallResult, error)

// newWrite makes one call of steps that share the target and the direction.
func newWrite(resource access.Kind, steps access.Steps, before access.Snapshot, call loginsCall) *Write {
	target := steps[0].Target
	return &Write{
		Target:   target,
		Steps:    steps,
		Before:   before,
		resource: resource,
		call: func(ctx context.Context) (epm.CallResult, error) {
			return call(ctx, target.Name, steps.Logins())
		},
	}
}

func newGroupWrite(presentName string, edit groupEdit, call func(context.Context) (epm.CallResult, error)) *Write {
	return &Write{Target: access.Group(presentName), resource: access.KindGroup, edit: &edit, call: call}
}

// write is the only way in which the provider changes EPM. It sends the writes side
// by side, waits for a read to show them, records them in the audit log, and marks stale
// whatever else they may have changed. The caller holds the turns of their targets. The error is that of the read.
func (e *Environment) write(ctx context.Context, writes []*Write, timeouts Timeouts, read readBack) error {
	var sending sync.WaitGroup
	for _, w := range writes {
		sending.Go(func() {
			w.Result, w.Err = e.send(ctx, w, timeouts.Write)
			w.Outcomes = w.outcomesByReply()
			e.ledger.recordSent(w)
		})
	}
	sending.Wait()
	e.groups.markInexact() // No list of all groups has been read since these writes.

	if !slices.ContainsFunc(writes, func(w *Write) bool { return !errors.Is(w.Err, ErrDown) }) {
		return ErrDown // Nothing has changed, and a read would only time out too.
	}
	readErr := waitUntilShown(ctx, timeouts.Read, read)
	if readErr == nil {
		e.ruleOutHiding(ctx, writes, timeouts.Read)
	}
	e.audit.recordResults(writes)

	for _, w := range writes {
		e.ledger.recordOutcomes(w)
		if w.Target.IsRole && readErr != nil {
			e.users.markStale()
		}
		if !w.Target.IsRole {
			e.users.markInexact() // A group may give a role.
		}
		if e.outdatesGroupList(w, readErr) {
			e.groups.markStale()
		}
	}
	return readErr
}

// ruleOutHiding reads the role report if a member has gone and EPM did not report success.
// Without the report, such a removal stays unconfirmed.
func (e *Environment) ruleOutHiding(ctx context.Context, writes []*Write, timeout time.Duration) {
	needsReport := func(w *Write) bool { return slices.ContainsFunc(w.Outcomes, access.Outcome.NeedsRoleReport) }
	if !slices.ContainsFunc(writes, needsReport) {
		return
	}
	e.users.markStale()
	report, err := e.optionalUsers(ctx, timeout)
	if err != nil {
		return
	}
	sentLosses := e.ledger.sentLosses()
	for _, w := range writes {
		if needsReport(w) {
			w.Outcomes.RuleOutHiding(access.Snapshot{Groups: w.Before.Groups, Users: report}, sentLosses)
		}
	}
}

// outdatesGroupList reports whether the list of all groups may be wrong, even after
// the read that followed the write.
func (e *Environment) outdatesGroupList(w *Write, readErr error) bool {
	if w.Target.IsRole {
		// A predefined role is a group too, and EPM may list only its holders as members.
		return w.Target.IsPredefinedRole()
	}
	if readErr != nil || w.Err != nil && !w.Checked {
		return true
	}
	// One visible member proves that the other groups are empty, and not hidden.
	return len(w.Outcomes.Done().Gains()) > 0 && w.Before.Groups.Hidden()
}

// send makes the call, within the limit on all writes.
func (e *Environment) send(ctx context.Context, w *Write, timeout time.Duration) (epm.CallResult, error) {
	if e.ledger.mayBeRunning(w.Target) {
		return epm.CallResult{}, errBusy
	}
	if err := e.turns.jobs.Acquire(ctx, 1); err != nil {
		return epm.CallResult{}, epm.Ended(ctx)
	}
	defer e.turns.jobs.Release(1)
	if e.outage.stops(timeout) {
		return epm.CallResult{}, ErrDown
	}
	if err := e.audit.recordSending(w); err != nil {
		return epm.CallResult{}, err
	}

	w.wasSent = true
	result, err := w.callWithin(ctx, timeout)
	if errors.Is(err, epm.ErrTimeout) {
		e.outage.probe(ctx, timeout)
	}
	return result, err
}

func (w *Write) callWithin(ctx context.Context, timeout time.Duration) (epm.CallResult, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	ctx = tflog.SetField(ctx, "target", w.Target.String())
	tflog.Info(ctx, "Sending a write", map[string]any{"logins": len(w.Steps)})
	result, err := w.call(ctx)
	if err == nil {
		tflog.Info(ctx, "The job ended", map[string]any{"succeeded": result.Counts.Succeeded, "failed": result.Counts.Failed})
	}
	return result, err
}

// replyToAll is what EPM said of the write as a whole.
func (w *Write) replyToAll() access.Reply {
	switch {
	case !w.wasSent:
		return access.CallNotSent
	case w.Err != nil && !w.Result.MayHaveActed:
		return access.CallRejected
	case w.Err != nil:
		return access.CallFailed
	case w.Result.Counts.Succeeded+w.namedFailures() >= len(w.Steps):
		return access.Accepted
	case w.Result.Counts.Failed >= len(w.Steps) && w.Result.Counts.Succeeded == 0 && !w.Result.Repeated:
		return access.RecordFailed // EPM has counted every record as failed, and not named them all.
	}
	return access.Unaccounted
}

// namedFailures leaves out a failed record whose login was not sent, as when EPM misreads a quote.
func (w *Write) namedFailures() int {
	logins := make([]string, len(w.Result.Failures))
	for i, failure := range w.Result.Failures {
		logins[i] = failure.Login
	}
	if len(logins) == 0 {
		return 0
	}
	return len(ident.NewSet(logins).Among(w.Steps.Logins()))
}

// outcomesByReply gives each step the outcome that EPM's reply alone supports.
func (w *Write) outcomesByReply() access.Outcomes {
	reasons := make(map[string]string, len(w.Result.Failures))
	for _, failure := range w.Result.Failures {
		reasons[ident.Key(failure.Login)] = failure.Reason
	}
	replyToAll := w.replyToAll()
	outcomes := make(access.Outcomes, len(w.Steps))
	for i, step := range w.Steps {
		reply := replyToAll
		reason, failed := reasons[ident.Key(step.Login)]
		if failed {
			reply = access.RecordFailed
		}
		if w.Result.Repeated || w.mayBeDone.Has(step.Login) {
			reply = reply.AfterEarlierAttempt()
		}
		outcomes[i] = access.Sent(step, reply, reason)
	}
	return outcomes
}

// EditResult is the result of a write that creates, updates or deletes a group.
func (w *Write) EditResult() access.StepResult {
	outcome := access.Outcome{Reply: w.replyToAll()}
	if w.Result.Counts.Failed > 0 {
		outcome.Reply = access.RecordFailed
	}
	if w.Result.Repeated {
		outcome.Reply = outcome.Reply.AfterEarlierAttempt()
	}
	if w.edit.shown {
		outcome.Status = access.Done
	}
	return outcome.Result()
}

// isUnconfirmed reports whether the write may have changed something that no read has shown.
func (w *Write) isUnconfirmed() bool {
	if w.edit != nil {
		return w.EditResult() == access.ResultUnconfirmed
	}
	return len(w.Outcomes.With(access.ResultUnconfirmed)) > 0
}
