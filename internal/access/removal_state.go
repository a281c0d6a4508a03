package access

import (
	"slices"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// RemovalState is what is remembered of one removal between runs. The zero value is
// the state before the first apply.
type RemovalState struct {
	// Logins is the list of the last apply that succeeded, as the user wrote it.
	Logins []string
	// These are that apply's choices.
	FailOn        FailOn
	AllowInactive bool
	AllowUnknown  []string

	Job        Job
	Membership Membership
	Memory     RemovalMemory
}

// RemovalMemory is a removal's private record. Its JSON is part of the state format.
type RemovalMemory struct {
	// Unfinished is what a failed apply was to send, and whoever was a member when the
	// group could last be read. Where membership cannot be read, nothing else may bring
	// them back into the plan.
	Unfinished []string `json:"unfinished_logins,omitempty"`
	// Attempted are the members that the latest refresh found in Unfinished and not in Logins. So
	// the plan of that run can name someone whom a failed update listed, and who is now dropped.
	Attempted []string `json:"attempted_logins,omitempty"`
	// Stuck are the members whose removal EPM refused, and for whom no report has shown a
	// predefined role since.
	Stuck []string `json:"stuck_logins,omitempty"`
	// Inactive is Stuck, if the members and the role report could both be read last time.
	Inactive []string `json:"inactive_members,omitempty"`
	// Unaccounted is what the latest job was sent, in order, if EPM did not say
	// what became of every login, and membership could not be read.
	Unaccounted []string `json:"unaccounted_logins,omitempty"`
	// Unknown are the listed logins that some job refused, and that no job or read has shown to exist.
	Unknown []string `json:"unknown_logins,omitempty"`
	// Known are the other logins that a failed apply listed, and that Logins lacks.
	Known []string `json:"known_logins,omitempty"`
	// Gone are the logins that a read or a job has shown out of the group. It is empty while the members can be read.
	Gone []string `json:"gone_logins,omitempty"`
	// GroupIdentity lets a message give the group's new name after a rename by hand.
	GroupIdentity string     `json:"group_identity,omitempty"`
	Unresolved    Unresolved `json:"unresolved,omitzero"`
}

// IsNew reports whether no apply has succeeded yet.
func (s RemovalState) IsNew() bool { return s.Logins == nil }

// Job is the result of a job that ran.
type Job struct {
	ID                           string
	CompletedAt                  time.Time
	Processed, Succeeded, Failed int
	// Uncounted means that EPM gave neither Processed nor Succeeded.
	Uncounted     bool
	FailedRecords []Record
	// Removed are the logins whose result is done. It is nil if the members could not
	// be read before the job, or after it.
	Removed []string
}

// Record is a login, with EPM's reason for not removing it.
type Record struct{ Login, Reason string }

func loginsOf(records []Record) []string {
	logins := make([]string, len(records))
	for i, record := range records {
		logins[i] = record.Login
	}
	return logins
}

// ToSend returns the logins that need a job, if any do. They are always part of
// listed, which is why nobody else is ever removed.
func (s RemovalState) ToSend(listed ident.Set, policy FailOn) []string {
	added := listed.Except(s.Logins)
	if s.Membership.Known() {
		return listed.Among(added, s.Membership.Remaining)
	}
	due := listed.Names() // No read would notice someone who is added back.
	if policy == FailOnNever {
		due = listed.Among(added, s.Memory.Unfinished)
	}
	if len(due) == 0 {
		return due
	}
	if s.Job.Succeeded+len(s.Job.FailedRecords) < s.Job.Processed {
		due = listed.Names() // Some failed, and EPM did not say which.
	}
	// Rows that a job passed over go first, or a row limit would cut them off again.
	reached := min(s.Job.Processed, len(s.Memory.Unaccounted))
	passedOver := s.Memory.Unaccounted[reached:]
	dueOrFailed := listed.Among(due, loginsOf(s.Job.FailedRecords))
	var ordered []string
	for _, login := range slices.Concat(passedOver, dueOrFailed, s.Memory.Unaccounted[:reached]) {
		if spelling, isListed := listed.Spelling(login); isListed {
			ordered = append(ordered, spelling)
		}
	}
	return ident.NewSet(ordered).Names()
}

// seenGone returns the logins that a read or a job has shown out of the group, and no later read in it.
func (s RemovalState) seenGone() []string {
	if !s.Membership.Known() {
		return s.Memory.Gone
	}
	return ident.NewSet(slices.Concat(s.Logins, s.Job.Removed)).Except(s.Membership.Remaining)
}

// ForReplacement is the state from which a replacement starts. It sends every login again, and
// must not take for a typo, or for a member, someone whom the first attempt has removed.
func (s RemovalState) ForReplacement() RemovalState {
	return RemovalState{Memory: RemovalMemory{Known: s.knownToExist().Names(), Gone: s.seenGone(), GroupIdentity: s.Memory.GroupIdentity}}
}

// Watched returns the removal that the state was saved for.
func (s RemovalState) Watched(group string) Removal {
	return Removal{Group: group, Logins: s.Logins, FailOn: s.FailOn, AllowInactive: s.AllowInactive, AllowUnknown: s.AllowUnknown, Prior: s}
}

// Refreshed is the prior state after a read. groups is nil if EPM will not list groups.
func (r Removal) Refreshed(groups *directory.Directory) RemovalState {
	s := r.Prior
	memory := &s.Memory
	memory.Attempted = nil
	memory.Gone = s.seenGone()
	if groups != nil && len(memory.Unfinished) > 0 {
		members := Snapshot{Groups: groups}.Holders(Group(r.Group)).Direct
		memory.Attempted = ident.Except(ident.NewSet(memory.Unfinished).Among(members), ident.NewSet(s.Logins))
	}
	memory.Unfinished = slices.Concat(memory.Unfinished, ident.Except(s.Membership.Remaining, ident.NewSet(memory.Unfinished)))
	s.Membership = Membership{}
	if groups != nil {
		s.Membership = r.MembershipIn(groups)
	}
	if s.Membership.Known() {
		memory.Unfinished = nil
		memory.Unaccounted = nil
		memory.Gone = nil
	}
	memory.Stuck, memory.Inactive = r.stuckAndInactive(memory.Stuck, s.Membership)
	return r.WithIdentity(s.withUnknown(s.lastListed(), r.unknownAmong(memory.Unknown, groups)), groups)
}

// WithIdentity remembers the group's identity, if the read shows one.
func (r Removal) WithIdentity(state RemovalState, groups *directory.Directory) RemovalState {
	if groups != nil && r.groupIn(groups) != nil {
		state.Memory.GroupIdentity = r.groupIn(groups).Identity
	}
	return state
}

// RefreshedWithProblems also finds the problems of the last apply's arguments, even if it failed.
func (r Removal) RefreshedWithProblems(groups *directory.Directory) RemovalState {
	r.Prior = r.Refreshed(groups)
	r.Logins = r.Prior.lastListed()
	return r.Prior.WithProblems(r.Problems(groups), r.FailOn)
}
