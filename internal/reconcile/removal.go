package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// RemovalResult is what an apply of a removal did.
type RemovalResult struct {
	// State is to be saved whether or not the apply failed. It is nil for none.
	State  *access.RemovalState
	Failed bool

	// Overrun is set if the removal limit has stopped the job.
	Overrun *access.Overrun
	// Protected are the last administrators, who were not sent.
	Protected []access.Protection
	// Sent counts the logins of the job. It is zero if no job was needed.
	Sent int
	// Reply is what EPM said of the job.
	Reply epm.CallResult
	// JobErr means that the job failed as a whole, or that its end was not seen.
	JobErr error
	// Job is set if the job ran to its end.
	Job access.JobResult
	// ReadErr is why some or all of the membership is unknown.
	ReadErr error
	// ReportErr is why the role report could not be read, if it was needed.
	ReportErr error

	// BackSincePlan are listed members whom an update that may run no job has found.
	BackSincePlan []string
	// Problems fail the apply too, unless fail_on is never. Failed does not count them.
	Problems access.Problems
	// UnseenGroups are nested groups whose members EPM did not show.
	UnseenGroups []string

	// removal has the latest role report, and groups are the latest that could be read.
	removal access.Removal
	groups  *directory.Directory
}

// Remove runs the job that a removal needs, if any, checks its work, and finds its problems.
func (e *Environment) Remove(ctx context.Context, removal access.Removal, timeouts Timeouts) RemovalResult {
	removed := e.removeMembers(ctx, removal, timeouts)
	if removed.State == nil || removed.JobErr != nil {
		return removed
	}
	removed.findProblems()
	if removal.FailOn != access.FailOnNever && len(removed.Problems.Of(access.ProblemNestedGroup)) > 0 {
		e.lookAtNestedGroupsAgain(ctx, &removed, removal.MayRunJob(), timeouts.Read)
	}
	return removed
}

func (r *RemovalResult) findProblems() {
	judged := r.removal
	judged.Prior = *r.State
	r.Problems = judged.Problems(r.groups)
	r.UnseenGroups = judged.UnseenGroups(r.groups)
	r.State = new(judged.WithIdentity(r.State.WithProblems(r.Problems, judged.FailOn), r.groups))
}

// lookAtNestedGroupsAgain lets another resource of this apply take the inner group first.
func (e *Environment) lookAtNestedGroupsAgain(ctx context.Context, removed *RemovalResult, mayChangeMembership bool, timeout time.Duration) {
	e.activity.waitUntilQuiet(ctx)
	groups, err := e.groups.getExact(ctx, timeout)
	if err != nil {
		return // The problem lasts until a read shows its end.
	}
	removed.groups = groups
	if mayChangeMembership {
		removed.State.Membership.Inherited = removed.removal.MembershipIn(groups).Inherited
	}
	removed.findProblems()
}

func (e *Environment) removeMembers(ctx context.Context, removal access.Removal, timeouts Timeouts) RemovalResult {
	defer e.activity.begin()()
	if len(removal.ToSend()) == 0 {
		looked := e.lookAgain(ctx, removal, timeouts.Read)
		if looked.State != nil {
			return looked
		}
		removal = looked.removal
	}
	removed := e.runJob(ctx, removal, timeouts)
	groupIsMissing := removed.groups != nil && access.GroupSpec{Name: removal.Group}.Find(removed.groups) == nil
	switch {
	case groupIsMissing && epm.KindOf(removed.JobErr) == epm.FailedStatus && removal.FailOn != access.FailOnNever:
		removed.JobErr = nil // The problem says it better.
		removed.Sent = 0
		removed.State = new(removed.removal.StateWithNoGroup(removed.groups))
	case removed.JobErr == nil && removed.Sent > 0:
		state, failed := removed.removal.StateAfter(removed.Job)
		removed.State = &state
		removed.Failed = failed
	case removal.Prior.IsNew():
		removed.Failed = true // There is no result to keep, and without state the create is planned again.
	default:
		removed.State = new(removed.removal.StateWithNoResult(removed.groups))
		removed.Failed = true
	}
	return removed
}

// lookAgain is an apply for which state calls for no job. Its result has no state if the read does.
func (e *Environment) lookAgain(ctx context.Context, removal access.Removal, timeout time.Duration) RemovalResult {
	var looked RemovalResult
	var snapshot access.Snapshot
	snapshot, looked.ReadErr = e.snapshotBeforeJob(ctx, removal, timeout)
	looked.groups = snapshot.Groups
	snapshot.Users, looked.ReportErr = e.reportFor(ctx, removal, looked.groups, timeout)
	looked.removal = removal.WithReport(snapshot.Users)
	refreshed := looked.removal.Refreshed(looked.groups)
	looked.removal.Prior = refreshed
	due := looked.removal.ToSend()

	switch {
	case removal.MayRunJob() && len(due) > 0:
	case removal.MayRunJob():
		if refreshed.IsNew() && refreshed.Membership.Known() {
			refreshed.Job.Removed = []string{}
		}
		looked.State = new(removal.Applied(refreshed))
	case len(due) > 0 && refreshed.Membership.Known() && removal.FailOn != access.FailOnNever:
		looked.BackSincePlan = due
		looked.Failed = true
		looked.State = &refreshed
	default:
		refreshed.Membership = removal.Prior.Membership // The plan has promised this value.
		looked.State = new(removal.Applied(refreshed))
	}
	return looked
}
