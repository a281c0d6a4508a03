package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Removal states that some logins are not members of a group. It is the rule of
// epm_group_user_removal.
type Removal struct {
	Group  string
	Logins []string
	FailOn FailOn
	// AllowInactive lets a member wait whom EPM cannot remove. See removal_waiting.go.
	AllowInactive bool
	Prior         RemovalState

	// report is nil unless WithReport has set it.
	report *directory.Users
}

// Terms implements Rule.
func (r Removal) Terms() Terms {
	return Terms{
		Kind:             KindRemoval,
		Reads:            Reads{Groups: true},
		ExpectedRefusals: slices.Concat(loginsOf(r.Prior.Job.FailedRecords), r.Waiting(), r.withNoPredefinedRole(r.Logins)),
	}
}

// SeesEnough is always true: the job runs whether or not members can be read.
func (Removal) SeesEnough(Snapshot) bool { return true }

// ToSend returns the logins for which the state alone calls for a job. A plan's diff
// goes by it, since a planned value may not depend on a read.
func (r Removal) ToSend() []string {
	due := r.Prior.ToSend(ident.NewSet(r.Logins))
	if len(ident.Except(due, ident.NewSet(r.Waiting()))) == 0 {
		return nil // Those who wait go with any other job, and cause none.
	}
	return due
}

// Steps takes the group from each login of ToSend, member or not, since a read may
// lag. The snapshot has no groups if they could not be read.
func (r Removal) Steps(snapshot Snapshot) Steps {
	logins := r.ToSend()
	if len(logins) == 0 {
		return nil
	}
	target := Group(r.Group)
	if snapshot.Groups != nil {
		holders := snapshot.Holders(target)
		target = holders.Target // EPM may mind the padding of the name.
		if !holders.Missing && !holders.Hidden {
			// Someone listed may have been added back since a saved plan was made.
			logins = ident.NewSet(r.Logins).Among(logins, holders.Direct)
		}
	}
	steps := make(Steps, len(logins))
	for i, login := range logins {
		steps[i] = Take(login, target)
	}
	return steps
}

// StateAfter turns what was seen of a job into the state to save, which is nil for none.
// job is nil if the job failed as a whole. A failed apply keeps the earlier logins in its
// state, so that it is planned again.
func (r Removal) StateAfter(job *JobResult) (_ *RemovalState, failed bool) {
	if job == nil && r.Prior.IsNew() {
		return nil, true // There is no result to keep, and without state the create is planned again.
	}
	state := r.Prior
	failed = job == nil || job.KeptAdministrator || job.Verdict().Fails(r.FailOn)
	if job != nil {
		state.Job = job.Job
		state.Membership = job.Membership
		state.Memory.Unaccounted = job.unaccounted()
		state.Memory.Unknown, state.Memory.Known = r.loginsAfter(job, failed)
		state.Memory.Stuck = job.refused
		state.Memory.Inactive = job.inactive
	}
	if failed {
		state.Memory.Unfinished = r.ToSend()
		return &state, true
	}
	state.Logins = r.Logins
	state.AllowInactive = r.AllowInactive
	state.Memory.Unfinished = nil
	state.Memory.Attempted = nil
	return &state, false
}
