package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// A mistyped login leaves the real one in the group, and only the job's failed record
// hints at it. So a removal remembers such logins after later jobs too.

// neverShownToExist returns the logins that EPM refused, and that it has never shown to exist.
// It counts the failed records too, since state from 0.3.0 has only those.
func (s RemovalState) neverShownToExist() []string {
	refused := ident.NewSet(slices.Concat(s.Memory.Unknown, loginsOf(s.Job.FailedRecords)))
	return refused.Except(slices.Concat(s.Memory.Known, s.Job.Removed, s.Membership.Remaining))
}

// loginsAfter returns RemovalState.Unknown and RemovalState.Known after a job.
func (r Removal) loginsAfter(job *JobResult, failed bool) (unknown, known []string) {
	prior := r.Prior
	listed := ident.NewSet(r.Logins)
	failedNow := loginsOf(job.Job.FailedRecords)
	knownBefore := ident.NewSet(slices.Concat(prior.Logins, prior.Memory.Known, prior.Job.Removed)).Except(prior.neverShownToExist())
	known = slices.Concat(knownBefore, job.Job.Removed, job.Membership.Remaining)
	known = append(known, slices.DeleteFunc(slices.Clone(failedNow), func(login string) bool { return !r.isInReport(login) })...)
	if job.Verdict().Unnamed == 0 {
		known = append(known, job.Sent.Except(failedNow)...)
	}
	unknown = ident.Among(ident.NewSet(slices.Concat(prior.neverShownToExist(), failedNow)).Except(known), listed)

	// The list in state vouches for the others.
	needVouching := failedNow
	if failed {
		needVouching = slices.Concat(failedNow, listed.Except(prior.Logins))
	}
	return unknown, ident.NewSet(needVouching).Among(known)
}

// Mistyped maps each listed login that EPM refused to the members that it may have meant.
type Mistyped struct {
	// Certain are a member's e-mail address, or a member's login inside other text.
	Certain map[string][]string
	// Likely are a slip of the finger away from a member's login.
	Likely map[string][]string
}

// Mistyped leaves out look-alike letters, which are reported whether or not a job has failed.
func (r Removal) Mistyped(group *directory.Group) Mistyped {
	unknown := r.Prior.neverShownToExist()
	if len(unknown) == 0 {
		return Mistyped{}
	}
	listed := ident.NewSet(r.Logins)
	lookAlikes := group.LookAlikeMembers(listed)
	unknown = ident.NewSet(listed.Among(unknown)).Except(group.Members)
	unknown = slices.DeleteFunc(unknown, func(login string) bool { return lookAlikes[login] != nil })

	members := directory.NewPeople(group.Members, group.Emails)
	certain := members.Identify(unknown, listed)
	unknown = slices.DeleteFunc(unknown, func(login string) bool { return certain[login] != nil })
	return Mistyped{Certain: certain, Likely: members.SuggestThoroughly(unknown, listed)}
}
