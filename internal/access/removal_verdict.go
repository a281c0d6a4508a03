package access

import (
	"cmp"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// FailOn says which results of a job fail the apply.
type FailOn string

// The policies, the default first.
const (
	FailOnRemainingMembers FailOn = "remaining_members"
	FailOnFailedRecords    FailOn = "failed_records"
	FailOnNever            FailOn = "never"
)

// JobResult is everything seen of a job that ran.
type JobResult struct {
	Sent ident.Set
	Job  Job
	// Membership and Inheritance are those after the job.
	Membership  Membership
	Inheritance directory.Inheritance
	// Bystanders were not listed, and left the group while the job ran.
	Bystanders []string
	// Repeated means that an unseen first submission may have done the work.
	Repeated bool
}

// Verdict is what a job's result means.
type Verdict struct {
	// Remaining are the listed logins that are still direct members. Reason is
	// empty for one that has no failed record.
	Remaining []Record
	// Refused are the other failed records.
	Refused []Record
	// Unnamed counts the records that neither succeeded nor are listed as failed.
	Unnamed int
	// Checked means that membership was read after the job.
	Checked bool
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

// unaccounted is RemovalState.Unaccounted after this job.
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
			verdict.Refused = append(verdict.Refused, record)
		}
	}
	for _, login := range remaining.Names() {
		verdict.Remaining = append(verdict.Remaining, Record{Login: login, Reason: reasons[ident.Key(login)]})
	}
	return verdict
}

// FailedRecords counts the failed records of logins not known to be members.
func (v Verdict) FailedRecords() int { return len(v.Refused) + v.Unnamed }

// Fails reports whether the apply must fail.
func (v Verdict) Fails(policy FailOn) bool {
	switch {
	case policy == FailOnNever:
		return false
	case len(v.Remaining) > 0:
		return true
	}
	return v.FailedRecords() > 0 && (!v.Checked || policy == FailOnFailedRecords)
}
