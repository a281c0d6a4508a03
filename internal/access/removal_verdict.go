package access

import (
	"cmp"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// FailOn says which results of a job fail the apply.
type FailOn string

// The policies, the default first.
const (
	FailOnUnknownLogins    FailOn = "unknown_logins"
	FailOnRemainingMembers FailOn = "remaining_members"
	FailOnFailedRecords    FailOn = "failed_records"
	FailOnNever            FailOn = "never"
)

// FailOnNotKnownYet stands in a plan for choices that are known only after apply.
const FailOnNotKnownYet FailOn = ""

func (f FailOn) mindsUnknownLogins() bool {
	return f == FailOnUnknownLogins || f == FailOnFailedRecords
}

// JobResult is everything seen of a job that ran.
type JobResult struct {
	Sent ident.Set
	Job  Job
	// Membership is that after the job.
	Membership Membership
	// Bystanders were not listed, and left the group while the job ran.
	Bystanders []string
	// Repeated means that an unseen first submission may have done the work.
	Repeated bool
	// KeptAdministrator means that the lock-out guard has held a login back. That fails under any FailOn.
	KeptAdministrator bool
	// Waiting are the refused members who fail nothing, and Unknown are the listed logins that nothing shows to exist.
	Waiting, Unknown []string

	// excused are the logins whose failed record does not fail the job. Each is a problem,
	// is allowed, or was seen gone before the members could no longer be read.
	excused ident.Set
	// sureToFail are those of them that the role report lacks too.
	sureToFail []string
	// These become the fields of RemovalMemory with the same names.
	stuck, inactive []string
}

// Judged looks up the logins that EPM has refused, in the removal's report and in the reads
// from before the job.
func (r Removal) Judged(job JobResult, before Snapshot) JobResult {
	named := loginsOf(job.Job.FailedRecords)
	unproven := ident.NewSet(r.Logins).Except(slices.Concat(job.reportedRemoved(), job.Job.Removed, job.Membership.Remaining))
	job.Unknown = r.WithReport(before.Users).unknownAmong(r.unknownAmong(unproven, before.Groups), nil)

	refused := named
	if !job.namesEveryFailure() {
		refused = slices.Concat(named, job.Membership.Remaining) // Any member may be one whom EPM refused.
	}
	job.stuck, job.inactive = r.stuckAndInactive(job.Sent.Among(refused), job.Membership)
	hadRoleBefore := r.WithReport(before.Users).showsPredefinedRole
	job.stuck = slices.DeleteFunc(slices.Clone(job.stuck), hadRoleBefore)
	job.inactive = slices.DeleteFunc(slices.Clone(job.inactive), hadRoleBefore)
	if r.AllowInactive {
		job.Waiting = job.inactive
	}

	excused := job.Unknown
	if !r.FailOn.mindsUnknownLogins() {
		excused = ident.Among(job.Unknown, ident.NewSet(r.AllowUnknown))
	}
	if r.report != nil {
		job.sureToFail = excused
	}
	if !job.Membership.Known() {
		excused = slices.Concat(excused, r.Prior.Memory.Gone)
	}
	job.excused = ident.NewSet(excused)
	return job
}

// namesEveryFailure is false if EPM only counted some, or named a login that was not sent, as
// when it misreads a quote.
func (r JobResult) namesEveryFailure() bool {
	return r.Verdict().Unnamed == 0 && len(ident.Except(loginsOf(r.Job.FailedRecords), r.Sent)) == 0
}

// reportedRemoved returns the logins whose record succeeded, as far as the reply tells.
func (r JobResult) reportedRemoved() []string {
	if !r.namesEveryFailure() {
		return nil
	}
	return r.Sent.Except(loginsOf(r.Job.FailedRecords))
}

// Verdict is what a job's result means.
type Verdict struct {
	// Remaining are the listed logins that are still direct members, and do not wait. Reason is
	// empty for one that has no failed record.
	Remaining []Record
	// OtherRecords are the failed records of everyone else.
	OtherRecords []Record
	// Unnamed counts the records that neither succeeded nor are listed as failed.
	Unnamed int
	// Checked means that membership was read after the job.
	Checked bool
	// Unexcused counts those of the other and the unnamed records that can fail the job.
	Unexcused int
}

// Respell gives failed records the user's spelling of each login.
func Respell(records []Record, sent ident.Set) []Record {
	respelt := make([]Record, len(records))
	for i, record := range records {
		login, _ := sent.Spelling(record.Login)
		respelt[i] = Record{Login: cmp.Or(login, record.Login), Reason: record.Reason}
	}
	return respelt
}

// unaccounted is RemovalMemory.Unaccounted after this job.
func (r JobResult) unaccounted() []string {
	named := r.Sent.Among(loginsOf(r.Job.FailedRecords))
	if r.Membership.Known() || r.Job.Succeeded+len(named) >= r.Sent.Len() {
		return nil
	}
	return r.Sent.Names()
}

// Verdict weighs the job's report against the membership, which has the last word.
func (r JobResult) Verdict() Verdict {
	verdict := Verdict{Checked: r.Membership.Known()}
	// Without counts, a read says all that the counts would have said.
	if !r.Job.Uncounted || !verdict.Checked {
		notSucceeded := max(r.Job.Failed, r.Sent.Len()-r.Job.Succeeded)
		verdict.Unnamed = max(0, notSucceeded-len(r.Job.FailedRecords))
	}
	remaining := ident.NewSet(r.Membership.Remaining)
	removed := ident.NewSet(r.Job.Removed)
	reasons := map[string]string{}
	for _, record := range r.Job.FailedRecords {
		switch {
		case remaining.Has(record.Login):
			reasons[ident.Key(record.Login)] = record.Reason
		case r.Repeated && removed.Has(record.Login):
			// It failed only because the first submission had worked.
		default:
			verdict.OtherRecords = append(verdict.OtherRecords, record)
		}
	}
	for _, login := range remaining.Except(r.Waiting) {
		if r.KeptAdministrator && !r.Sent.Has(login) {
			continue // The guard has its own error.
		}
		verdict.Remaining = append(verdict.Remaining, Record{Login: login, Reason: reasons[ident.Key(login)]})
	}
	waitingUnnamed := ident.NewSet(r.Waiting).Except(loginsOf(r.Job.FailedRecords))
	verdict.Unnamed = max(0, verdict.Unnamed-len(waitingUnnamed))
	verdict.Unexcused = len(ident.Except(loginsOf(verdict.OtherRecords), r.excused)) + r.unexcusedAmong(verdict.Unnamed)
	return verdict
}

// unexcusedAmong weighs the records that EPM did not name. One that it passed over is never excused.
func (r JobResult) unexcusedAmong(unnamed int) int {
	if unnamed > r.Job.Failed-len(r.Job.FailedRecords) {
		return unnamed
	}
	candidates := r.Sent.Except(loginsOf(r.Job.FailedRecords))
	if len(ident.Except(candidates, r.excused)) == 0 {
		return 0
	}
	return max(0, unnamed-len(ident.NewSet(candidates).Among(r.sureToFail)))
}

// FailedRecords counts the failed records of logins not known to be members.
func (v Verdict) FailedRecords() int { return len(v.OtherRecords) + v.Unnamed }

// Fails reports whether the job has failed. A problem fails the apply besides.
func (v Verdict) Fails(policy FailOn) bool {
	if policy == FailOnNever {
		return false
	}
	if len(v.Remaining) > 0 {
		return true
	}
	return v.Unexcused > 0 && (!v.Checked || policy == FailOnFailedRecords)
}
