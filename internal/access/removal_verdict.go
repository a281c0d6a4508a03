package access

import (
	"cmp"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// FailOn says which outcomes of a job fail the apply.
type FailOn string

// The policies, the default first.
const (
	FailOnRemainingMembers FailOn = "remaining_members"
	FailOnFailedRecords    FailOn = "failed_records"
	FailOnNever            FailOn = "never"
)

// Outcome is everything seen of a job that ran.
type Outcome struct {
	Listed, Sent ident.Set
	Job          Job
	Membership   Membership // After the job.
	Inheritance  directory.Inheritance
	// Bystanders were not listed, and left the group while the job ran.
	Bystanders []string
	// Repeated means that an unseen first submission may have done the work.
	Repeated bool
}

// Verdict is what an outcome means.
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

// ExpectedGone returns the logins that a read should no longer show.
func (o Outcome) ExpectedGone() ident.Set {
	if o.Repeated {
		return o.Sent
	}
	return ident.NewSet(o.Sent.Except(loginsOf(o.Job.FailedRecords)))
}

// Unaccounted is RemovalState.Unaccounted after this job.
func (o Outcome) Unaccounted() []string {
	named := o.Sent.Among(loginsOf(o.Job.FailedRecords))
	if o.Membership.Known() || o.Job.Succeeded+len(named) >= o.Sent.Len() {
		return nil
	}
	return o.Sent.Names()
}

// Verdict weighs the job's report against the membership, which has the last word.
func (o Outcome) Verdict() Verdict {
	v := Verdict{
		Checked: o.Membership.Known(),
		Unnamed: max(0, max(o.Job.Failed, o.Sent.Len()-o.Job.Succeeded)-len(o.Job.FailedRecords)),
	}
	if o.Job.Uncounted && v.Checked {
		v.Unnamed = 0 // The read says all that the counts would have.
	}
	remaining, removed := ident.NewSet(o.Membership.Remaining), ident.NewSet(o.Job.Removed)
	reasons := map[string]string{}
	for _, record := range o.Job.FailedRecords {
		switch {
		case remaining.Has(record.Login):
			reasons[ident.Key(record.Login)] = record.Reason
		case o.Repeated && removed.Has(record.Login):
			// It failed only because the first submission had worked.
		default:
			v.Refused = append(v.Refused, record)
		}
	}
	for _, login := range remaining.Names() {
		v.Remaining = append(v.Remaining, Record{Login: login, Reason: reasons[ident.Key(login)]})
	}
	return v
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
