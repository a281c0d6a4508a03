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
	Removal access.Removal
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
	_, groupIsPlanned := e.plannedGroups.FormerName(removal.Group)
	return RemovalPlan{
		Removal:        removal,
		Partial:        partial,
		Clashes:        e.statements.StateRemoval(removal.Group, ident.NewSet(removal.Logins)),
		Decision:       access.Decide(removal, snapshot, e.statements, access.Progress{}),
		Groups:         snapshot.Groups,
		GroupIsPlanned: groupIsPlanned,
		GroupsAsLogins: snapshot.GroupsAmong(removal.Logins),
		OwnLogins:      e.client.OwnLogins(),
		ReadErr:        err,
	}
}

// RemovalResult is what an apply of a removal did.
type RemovalResult struct {
	// State is to be saved whether or not the apply failed.
	State  access.RemovalState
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
	result := e.Apply(ctx, removal, timeouts)

	removed := RemovalResult{ReadErr: result.ReadErrBeforeJob}
	if len(result.Writes) == 0 {
		// The job is over the limit, or the run ended while it waited for its turn.
		removed.JobErr = result.ReadErr
		if result.ReadErr == nil {
			removed.Overrun = result.Decision.Overrun
		}
		removed.State, removed.Failed = removal.StateAfter(nil)
		return removed
	}
	job := result.Writes[0]
	removed.Sent = len(job.Steps)
	removed.Reply = job.Result
	if job.Err != nil {
		removed.JobErr = job.Err
		removed.State, removed.Failed = removal.StateAfter(nil)
		return removed
	}

	removed.Job = jobResultOf(job)
	checkErr := result.ReadErr
	if job.Checked {
		checkErr = e.addMembership(ctx, &removed.Job, removal, job.Before.Groups, result.Last.Groups, timeouts.Read)
	}
	removed.ReadErr = cmp.Or(checkErr, removed.ReadErr)
	removed.State, removed.Failed = removal.StateAfter(&removed.Job)
	return removed
}

func (e *Environment) removeNobody(ctx context.Context, removal access.Removal, timeout time.Duration) RemovalResult {
	if !removal.Prior.IsNew() {
		return RemovalResult{State: removal.Prior.Relisted(removal.Logins)}
	}
	// A create learns whether membership can be read, so that the first refresh changes nothing.
	groups, err := e.Directory(ctx, timeout)
	state := access.RemovalState{Logins: []string{}}.Refreshed(groups, removal.Group)
	if state.Membership.Known() {
		state.Job.Removed = []string{}
	}
	return RemovalResult{State: state, ReadErr: err}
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

// addMembership compares the group before and after a job. before is nil if the
// groups could not be read then.
func (e *Environment) addMembership(ctx context.Context, job *access.JobResult, removal access.Removal, before, after *directory.Directory, timeout time.Duration) error {
	group := after.Group(removal.Group)
	if group == nil || !group.Editable() {
		return ErrGroupMissing
	}
	listed := ident.NewSet(removal.Logins)
	job.Membership.Remaining = listed.Among(group.Members)
	tflog.Info(ctx, "Checked the group", map[string]any{"remaining_members": len(job.Membership.Remaining)})

	if before != nil {
		if earlier := before.Group(removal.Group); earlier != nil && !earlier.Hidden {
			departed := ident.NewSet(earlier.Members).Except(group.Members)
			job.Job.Removed = job.Sent.Among(departed)
			job.Bystanders = e.ledger.unexplainedDepartures(removal.Group, listed.Outside(departed))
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
