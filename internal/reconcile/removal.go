package reconcile

import (
	"cmp"
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// RemovalRefresh is what a refresh of a removal found.
type RemovalRefresh struct {
	State access.RemovalState
	// Groups is nil if ReadErr is set.
	Groups  *directory.Directory
	ReadErr error
}

// RefreshRemoval takes a refusal to mean that membership is unknown. After any other
// failure, the state stays as it is.
func (e *Environment) RefreshRemoval(ctx context.Context, group string, state access.RemovalState, timeout time.Duration) RemovalRefresh {
	groups, err := e.Directory(ctx, timeout)
	if err != nil && !epm.IsDenial(err) {
		return RemovalRefresh{State: state, ReadErr: err}
	}
	return RemovalRefresh{State: state.Refreshed(groups, group), Groups: groups, ReadErr: err}
}

// RemovalPlan is all that is found when a removal is planned.
type RemovalPlan struct {
	Environment string
	Removal     access.Removal
	// Partial means that more logins are known only after apply.
	Partial  bool
	Clashes  access.Clashes
	Decision access.Decision
	// Groups is nil if ReadErr is set.
	Groups *directory.Directory
	// GroupIsPlanned means that an epm_group will have the name.
	GroupIsPlanned bool
	// GroupsAsLogins are the names of groups that are listed as logins.
	GroupsAsLogins []string
	OwnLogins      []string
	ReadErr        error
}

// PlanRemoval takes the logins that are known so far.
func (e *Environment) PlanRemoval(ctx context.Context, removal access.Removal, partial bool, timeout time.Duration) RemovalPlan {
	snapshot, err := e.snapshotForPlan(ctx, timeout, removal.Terms().Reads)
	if err == nil && len(removal.ToSend()) > 0 {
		removal = removal.WithReport(e.optionalUsers(ctx, timeout))
	}
	_, groupIsPlanned := e.statements.Groups().FormerName(removal.Group)
	return RemovalPlan{
		Environment:    e.client.Environment(),
		Removal:        removal,
		Partial:        partial,
		Clashes:        e.statements.NoteRemoval(removal.Group, ident.NewSet(removal.Logins)),
		Decision:       access.DecideAndSpendLimit(removal, snapshot, e.statements, access.Progress{}),
		Groups:         snapshot.Groups,
		GroupIsPlanned: groupIsPlanned,
		GroupsAsLogins: snapshot.GroupsAmong(removal.Logins),
		OwnLogins:      e.client.OwnLogins(),
		ReadErr:        err,
	}
}

// RemovalResult is what an apply of a removal did.
type RemovalResult struct {
	// State is to be saved whether or not the apply failed. It is nil for none.
	State  *access.RemovalState
	Failed bool

	// Overrun is set if the removal limit has stopped the job.
	Overrun *access.Overrun
	// Sent counts the logins of the job. It is zero if no job was needed.
	Sent int
	// Reply is what EPM said of the job.
	Reply epm.Result
	// JobErr means that the job failed as a whole, or that its end was not seen.
	JobErr error
	// Job is set if the job ran to its end.
	Job access.JobResult
	// ReadErr is why some or all of the membership is unknown.
	ReadErr error
}

// Remove runs the job that a removal needs, if any, and checks its work.
func (e *Environment) Remove(ctx context.Context, removal access.Removal, timeouts Timeouts) RemovalResult {
	if len(removal.ToSend()) == 0 {
		return e.removeNobody(ctx, removal, timeouts.Read)
	}
	removal = removal.WithReport(e.users.last()) // Terraform has just planned the resource again.
	removed := e.runJob(ctx, removal, timeouts)
	var job *access.JobResult
	if removed.JobErr == nil && removed.Overrun == nil {
		job = &removed.Job
	}
	removed.State, removed.Failed = removal.StateAfter(job)
	return removed
}

// runJob goes ahead even if the group cannot be read, which no other resource does.
func (e *Environment) runJob(ctx context.Context, removal access.Removal, timeouts Timeouts) RemovalResult {
	release, err := e.turns.take(ctx, access.Group(removal.Group))
	if err != nil {
		return RemovalResult{JobErr: err}
	}
	defer release()

	before, readErr := e.snapshotBeforeJob(ctx, removal, timeouts.Read)
	decision := access.DecideAndSpendLimit(removal, before, e.statements, access.Progress{})
	steps := decision.Steps.With(access.NoObstacle)
	if len(steps) == 0 {
		return RemovalResult{Overrun: decision.Overrun, ReadErr: readErr}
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
		job.Outcomes.CompareWith(before)
		return !worthWaiting, nil
	})

	removed := RemovalResult{Sent: len(steps), Reply: job.Result, JobErr: job.Err, ReadErr: readErr}
	if job.Err != nil {
		return removed
	}
	removed.Job = jobResultOf(job)
	if job.Checked {
		checkErr = e.addMembership(ctx, &removed.Job, removal, job, after, timeouts.Read)
	} else if checkErr == nil && !epm.IsDenial(readErr) {
		checkErr = ErrHidden
	}
	removed.ReadErr = cmp.Or(checkErr, readErr)
	return removed
}

// snapshotBeforeJob is empty if groups cannot be read.
func (e *Environment) snapshotBeforeJob(ctx context.Context, removal access.Removal, timeout time.Duration) (access.Snapshot, error) {
	if err := e.readGroupIfMissing(ctx, removal.Group, timeout); err != nil {
		return access.Snapshot{}, err
	}
	return e.snapshot(ctx, timeout, removal.Terms().Reads)
}

func (e *Environment) removeNobody(ctx context.Context, removal access.Removal, timeout time.Duration) RemovalResult {
	if !removal.Prior.IsNew() {
		return RemovalResult{State: new(removal.Prior.Relisted(removal.Logins))}
	}
	// A create learns whether membership can be read, so that the first refresh changes nothing.
	groups, err := e.Directory(ctx, timeout)
	state := access.RemovalState{Logins: []string{}}.Refreshed(groups, removal.Group)
	if state.Membership.Known() {
		state.Job.Removed = []string{}
	}
	return RemovalResult{State: &state, ReadErr: err}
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
func (e *Environment) addMembership(ctx context.Context, job *access.JobResult, removal access.Removal, write *Write, after *directory.Directory, timeout time.Duration) error {
	group := after.Group(removal.Group)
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
		var err error
		after, err = e.Directory(ctx, timeout)
		if err != nil {
			return err
		}
	}
	job.Inheritance = after.Inherited(group, listed)
	job.Membership.Inherited = access.ListingGroups(job.Inheritance)
	return nil
}
