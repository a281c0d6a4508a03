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
	// AllowUnknown are logins that are spelt rightly, although EPM does not know them.
	AllowUnknown []string
	Prior        RemovalState

	// report is nil unless WithReport has set it.
	report *directory.Users
}

// Terms implements Rule.
func (r Removal) Terms() Terms {
	return Terms{
		Kind:             KindRemoval,
		Reads:            Reads{Groups: true},
		ExpectedRefusals: slices.Concat(loginsOf(r.Prior.Job.FailedRecords), r.Waiting(), r.withNoPredefinedRole(r.Logins), r.Prior.Memory.Gone),
	}
}

// SeesEnough is always true: the job runs whether or not members can be read.
func (Removal) SeesEnough(Snapshot) bool { return true }

// ToSend returns the logins for which the state alone calls for a job. A plan's diff
// goes by it, since a planned value may not depend on a read.
func (r Removal) ToSend() []string {
	due := r.Prior.ToSend(ident.NewSet(r.Logins), r.FailOn)
	if len(ident.Except(due, ident.NewSet(r.Waiting()))) == 0 {
		return nil // Those who wait go with any other job, and cause none.
	}
	return due
}

// MayRunJob goes by state alone too. Any other update keeps the job's result and the membership.
func (r Removal) MayRunJob() bool {
	return r.Prior.IsNew() || len(r.ToSend()) > 0 || r.Prior.Memory.Unresolved.NeedsUpdate()
}

// NeedsReport alone decides whether a removal reads the role report. groups is nil if they could not be read.
func (r Removal) NeedsReport(groups *directory.Directory) bool {
	if len(r.ToSend()) > 0 {
		return true // The lock-out guard needs it, and it tells why EPM refuses a login.
	}
	if r.FailOn.mindsUnknownLogins() && len(ident.Except(r.WithReport(nil).unknownLogins(groups), ident.NewSet(r.AllowUnknown))) > 0 {
		return true // It may show that the login exists by now.
	}
	if groups == nil || len(r.Logins) == 0 {
		return false
	}
	group := r.groupIn(groups)
	if group == nil || group.Hidden {
		return false
	}
	return groups.NestsRole(group) || r.someoneMayWait(groups, group)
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

// StateAfter turns a job that ran into the state to save. A job that has failed leaves the earlier
// logins in state, so that they are planned again. A problem does not, since no job would mend it.
func (r Removal) StateAfter(job JobResult) (_ RemovalState, failed bool) {
	failed = job.KeptAdministrator || job.Verdict().Fails(r.FailOn)
	state := r.Prior
	state.Job = job.Job
	state.Membership = job.Membership
	state.Memory.Unaccounted = job.unaccounted()
	state.Memory.Stuck = job.stuck
	state.Memory.Inactive = job.inactive
	state.Memory.Gone = nil
	if !job.Membership.Known() {
		state.Memory.Gone = ident.NewSet(r.Logins).Among(r.Prior.seenGone(), job.reportedRemoved())
	}
	if failed {
		state.Memory.Unfinished = r.ToSend()
	} else {
		state = r.Applied(state)
	}
	return state.withUnknown(r.Logins, job.Unknown), failed
}

// StateWithNoResult is the state after a job that was not sent, or that failed as a whole.
// groups are those from before it.
func (r Removal) StateWithNoResult(groups *directory.Directory) RemovalState {
	state := r.Prior
	state.Memory.Unfinished = r.ToSend()
	if r.report == nil {
		return state
	}
	return state.withUnknown(r.Logins, r.unknownLogins(groups))
}

// StateWithNoGroup is the state after EPM has refused a job, because the group does not exist.
func (r Removal) StateWithNoGroup(groups *directory.Directory) RemovalState {
	state := r.Applied(r.Refreshed(groups))
	return state.withUnknown(r.Logins, r.unknownAmong(ident.NewSet(r.Logins).Names(), groups))
}

// Applied is the state with the removal's arguments, and narrowed to its list.
func (r Removal) Applied(state RemovalState) RemovalState {
	listed := ident.NewSet(r.Logins)
	state.Logins = r.Logins
	state.FailOn = r.FailOn
	state.AllowInactive = r.AllowInactive
	state.AllowUnknown = r.AllowUnknown
	state.Membership = state.Membership.relisted(listed)
	state.Memory.Unfinished = nil
	state.Memory.Attempted = nil
	state.Memory.Known = nil
	state.Memory.Unknown = listed.Among(state.Memory.Unknown)
	state.Memory.Gone = listed.Among(state.Memory.Gone)
	state.Memory.Stuck = listed.Among(state.Memory.Stuck)
	state.Memory.Inactive = listed.Among(state.Memory.Inactive)
	return state
}
