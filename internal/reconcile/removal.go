package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// RemovalRequest is one resource's configuration, with its state before the apply.
type RemovalRequest struct {
	Group  string
	Logins []string
	FailOn access.FailOn
	Prior  access.RemovalState
	// JobTimeout starts with the job's turn. ReadTimeout bounds the read before
	// the job, and again the check after it.
	JobTimeout, ReadTimeout time.Duration
}

// RemovalResult is what an apply did.
type RemovalResult struct {
	// State is to be saved whether or not the apply failed.
	State  access.RemovalState
	Failed bool

	// Sent counts the logins of the job; zero if none was needed.
	Sent    int
	Removal epm.Result
	// JobErr means that the job failed as a whole, or its end was not seen.
	JobErr      error
	Verdict     access.Verdict
	Inheritance directory.Inheritance
	Bystanders  []string
	// ReadErr is why some or all of the membership is unknown.
	ReadErr error
}

// RemovalPlan is all that is found when a removal is planned.
type RemovalPlan struct {
	access.Clashes
	Groups *directory.Directory
	// Coming means that an epm_group will have the name.
	Coming    bool
	OwnLogins []string
	ReadErr   error
}

// PlanRemoval takes the logins that are known so far.
func (e *Environment) PlanRemoval(ctx context.Context, group string, listed ident.Set, timeout time.Duration) (plan RemovalPlan) {
	plan.Clashes = e.statements.StateRemoval(group, listed)
	_, plan.Coming = e.statements.PlannedGroup(group)
	plan.Groups, plan.ReadErr = e.Directory(ctx, timeout)
	plan.OwnLogins = e.client.OwnLogins()
	return plan
}

// Remove runs the job that the request needs, if any, and checks its work. A
// failed apply keeps the earlier logins in its state, so it is planned again.
func (e *Environment) Remove(ctx context.Context, req RemovalRequest) RemovalResult {
	listed := ident.NewSet(req.Logins)
	toSend := req.Prior.ToSend(listed)
	switch {
	case len(toSend) == 0 && req.Prior.IsNew():
		return e.createEmpty(ctx, req)
	case len(toSend) == 0:
		return RemovalResult{State: req.Prior.Relisted(req.Logins)}
	}
	outcome, result := e.runAndCheck(ctx, req, listed, toSend)

	result.State = req.Prior
	if result.JobErr == nil {
		result.Verdict, result.Inheritance, result.Bystanders = outcome.Verdict(), outcome.Inheritance, outcome.Bystanders
		result.State.Job, result.State.Membership = outcome.Job, outcome.Membership
		result.State.Unaccounted = outcome.Unaccounted()
	}
	result.Failed = result.JobErr != nil || result.Verdict.Fails(req.FailOn)
	if result.Failed {
		result.State.Unfinished = toSend
	} else {
		result.State.Logins, result.State.Unfinished = req.Logins, nil
	}
	return result
}

// createEmpty reads only to learn whether membership can be read, so that the
// first refresh changes nothing.
func (e *Environment) createEmpty(ctx context.Context, req RemovalRequest) RemovalResult {
	groups, err := e.Directory(ctx, req.ReadTimeout)
	state := access.RemovalState{Logins: []string{}}.Refreshed(groups, req.Group)
	if state.Membership.Known() {
		state.Job.Removed = []string{}
	}
	return RemovalResult{State: state, ReadErr: err}
}

func (e *Environment) runAndCheck(ctx context.Context, req RemovalRequest, listed ident.Set, toSend []string) (access.Outcome, RemovalResult) {
	release, err := e.turns.take(ctx, access.Group(req.Group))
	if err != nil {
		return access.Outcome{}, RemovalResult{JobErr: err}
	}
	defer release()

	before, beforeErr := e.findGroup(ctx, req.Group, req.ReadTimeout)
	if before != nil {
		req.Group = before.Name // EPM may mind the padding.
		// Someone listed may have been added back since a saved plan was made.
		if !before.Hidden {
			toSend = listed.Among(toSend, before.Members)
		}
	}

	result := RemovalResult{Sent: len(toSend), ReadErr: beforeErr}
	job := access.Write{Target: access.Group(req.Group), Logins: toSend}
	result.Removal, result.JobErr = e.send(ctx, job.Target, req.JobTimeout, func(ctx context.Context) (epm.Result, error) {
		return e.sendLogins(ctx, job, e.client.RemoveUsers)
	})
	if result.JobErr != nil {
		e.groups.outdate() // The job may have done a part.
		e.ledger.unsettle(job.Target)
		return access.Outcome{}, result
	}

	outcome := newOutcome(listed, ident.NewSet(toSend), result.Removal)
	if !epm.IsDenial(beforeErr) {
		if err := e.check(ctx, req, before, &outcome); err != nil {
			result.ReadErr = err
		}
	}
	if !outcome.Membership.Known() || len(outcome.ExpectedGone().Among(outcome.Membership.Remaining)) > 0 {
		e.ledger.unsettle(job.Target)
	}
	e.users.doubt() // The report may have been read before the job showed.
	return outcome, result
}

func newOutcome(listed, sent ident.Set, report epm.Result) access.Outcome {
	records := make([]access.Record, len(report.Failures))
	for i, failure := range report.Failures {
		records[i] = access.Record(failure)
	}
	return access.Outcome{Listed: listed, Sent: sent, Repeated: report.Repeated, Job: access.Job{
		ID:            report.JobID,
		CompletedAt:   time.Now(),
		Uncounted:     report.Uncounted,
		Processed:     report.Counts.Processed,
		Succeeded:     report.Counts.Succeeded,
		Failed:        report.Counts.Failed,
		FailedRecords: access.Respell(records, sent),
	}}
}
