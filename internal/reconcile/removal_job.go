package reconcile

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// runJob goes ahead even if the group cannot be read, which no other resource does.
func (e *Environment) runJob(ctx context.Context, removal access.Removal, timeouts Timeouts) RemovalResult {
	release, err := e.turns.take(ctx, access.Group(removal.Group))
	if err != nil {
		return RemovalResult{JobErr: err, removal: removal}
	}
	defer release()

	before, readErr := e.snapshotBeforeJob(ctx, removal, timeouts.Read)
	if !epm.IsSignInFailure(readErr) {
		before.Users = e.reportBeforeJob(ctx, removal, before, timeouts.Read)
	}
	before.OwnLogins = e.client.OwnLogins()
	removal = removal.WithReport(before.Users)
	seenWithoutRole := e.ledger.everSeenWithoutRole(removal.Logins)
	decision := access.DecideAndSpendLimit(removal, before, e.statements, access.Progress{})
	steps := decision.Steps.With(access.NoObstacle)
	removed := RemovalResult{Sent: len(steps), Overrun: decision.Overrun, Protected: decision.Protected, ReadErr: readErr, removal: removal, groups: before.Groups}
	if len(steps) == 0 {
		return removed
	}

	job := newWrite(access.KindRemoval, steps, before, e.client.RemoveUsers) // Under v1, this uploads a file and runs a job.
	var after *directory.Directory
	checkErr := e.write(ctx, []*Write{job}, timeouts, func(ctx context.Context) (bool, error) {
		canCheck := job.Err == nil && !epm.IsDenial(readErr)
		if !canCheck {
			return true, nil // There is no result to check, or EPM will not list the group.
		}
		groups, err := e.readGroup(ctx, job.Target.Name, timeouts.Read)
		if err != nil {
			return false, err
		}
		snapshot := access.Snapshot{Groups: groups}
		if !snapshot.Holders(job.Target).Hidden {
			job.Checked = true
			after = groups
		}
		worthWaiting := job.Outcomes.Confirm(snapshot)
		job.Outcomes.CompareWith(before, seenWithoutRole)
		return !worthWaiting, nil
	})

	removed.Reply = job.Result
	removed.JobErr = job.Err
	if job.Err != nil {
		return removed
	}
	removed.Job = jobResultOf(job)
	removed.Job.KeptAdministrator = len(decision.Protected) > 0
	// If another resource has given or taken a role since the job began, this reads again.
	var report *directory.Users
	report, removed.ReportErr = e.reportFor(ctx, removal, after, timeouts.Read)
	removed.removal = removal.WithReport(report)
	if job.Checked {
		removed.groups = after
		checkErr = e.addMembership(ctx, &removed, job, timeouts.Read)
	} else if checkErr == nil && !epm.IsDenial(readErr) {
		checkErr = ErrHidden
	}
	removed.ReadErr = cmp.Or(checkErr, readErr)
	removed.Job = removed.removal.Judged(removed.Job, before)
	return removed
}

// reportBeforeJob is nil if no report could be read. The lock-out guard must not go by
// an old one, so it is read again if an administrator is listed.
func (e *Environment) reportBeforeJob(ctx context.Context, removal access.Removal, before access.Snapshot, timeout time.Duration) *directory.Users {
	report, _ := e.reportFor(ctx, removal, before.Groups, timeout)
	before.Users = cmp.Or(report, e.users.last()) // An older report still guards.
	if !slices.ContainsFunc(removal.Steps(before), before.EndsAdministrator) {
		return before.Users
	}
	e.users.markStale()
	report, _ = e.reportFor(ctx, removal, before.Groups, timeout)
	return cmp.Or(report, before.Users)
}

// snapshotBeforeJob is empty if groups cannot be read.
func (e *Environment) snapshotBeforeJob(ctx context.Context, removal access.Removal, timeout time.Duration) (access.Snapshot, error) {
	if err := e.readGroupIfMissing(ctx, removal.Group, timeout); err != nil {
		return access.Snapshot{}, err
	}
	return e.snapshot(ctx, timeout, removal.Terms().Reads)
}

func jobResultOf(job *Write) access.JobResult {
	sent := ident.NewSet(job.Steps.Logins())
	records := make([]access.Record, len(job.Result.Failures))
	for i, failure := range job.Result.Failures {
		records[i] = access.Record(failure)
	}
	return access.JobResult{
		Sent:     sent,
		Repeated: job.Result.Repeated,
		Job: access.Job{
			ID:            job.Result.JobID,
			CompletedAt:   time.Now(),
			Uncounted:     job.Result.Uncounted,
			Processed:     job.Result.Counts.Processed,
			Succeeded:     job.Result.Counts.Succeeded,
			Failed:        job.Result.Counts.Failed,
			FailedRecords: access.Respell(records, sent),
		},
	}
}

// addMembership compares the group before and after a job.
func (e *Environment) addMembership(ctx context.Context, removed *RemovalResult, write *Write, timeout time.Duration) error {
	removal := removed.removal
	job := &removed.Job
	group := removed.groups.Group(removal.Group)
	if group == nil || !group.Editable() {
		return ErrGroupMissing
	}
	listed := ident.NewSet(removal.Logins)
	job.Membership.Remaining = listed.Among(group.Members)
	tflog.Info(ctx, "Checked the group", map[string]any{"remaining_members": len(job.Membership.Remaining)})

	if before := write.Before.Groups; before != nil {
		if earlier := before.Group(removal.Group); earlier != nil && !earlier.Hidden {
			departed := ident.NewSet(earlier.Members).Except(group.Members)
			job.Job.Removed = job.Sent.Among(write.Outcomes.With(access.ResultDone).Logins())
			job.Bystanders = e.ledger.unexplainedDepartures(removal.Group, ident.Except(departed, listed))
		}
	}

	if len(group.Groups) > 0 {
		// The read after the job had this group alone, and not those nested in it.
		all, err := e.Directory(ctx, timeout)
		if err != nil {
			return err
		}
		removed.groups = all
	}
	job.Membership.Inherited = removal.MembershipIn(removed.groups).Inherited
	return nil
}
