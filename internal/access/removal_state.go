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
	// AllowInactive is that apply's choice.
	AllowInactive bool
	Job           Job
	Membership    Membership
	Memory        RemovalMemory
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
	// Known are logins that exist, although their latest record failed or Logins lacks them.
	Known []string `json:"known_logins,omitempty"`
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
func (s RemovalState) ToSend(listed ident.Set) []string {
	added := listed.Except(s.Logins)
	if s.Membership.Known() {
		return listed.Among(added, s.Membership.Remaining)
	}
	due := listed.Among(added, s.Memory.Unfinished)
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

// Relisted is the state after a change to the list that needs no job.
func (s RemovalState) Relisted(logins []string) RemovalState {
	listed := ident.NewSet(logins)
	s.Logins = logins
	s.Membership = s.Membership.relisted(listed)
	s.Memory.Unfinished = nil
	s.Memory.Attempted = nil
	s.Memory.Stuck = listed.Among(s.Memory.Stuck)
	s.Memory.Inactive = listed.Among(s.Memory.Inactive)
	return s
}

// Watched returns the removal that the state was saved for.
func (s RemovalState) Watched(group string) Removal {
	return Removal{Group: group, Logins: s.Logins, AllowInactive: s.AllowInactive, Prior: s}
}

// Refreshed is the prior state after a read. groups is nil if EPM will not list groups.
func (r Removal) Refreshed(groups *directory.Directory) RemovalState {
	s := r.Prior
	s.Memory.Attempted = nil
	if groups != nil && len(s.Memory.Unfinished) > 0 {
		members := Snapshot{Groups: groups}.Holders(Group(r.Group)).Direct
		s.Memory.Attempted = ident.Except(ident.NewSet(s.Memory.Unfinished).Among(members), ident.NewSet(s.Logins))
	}
	s.Memory.Unfinished = slices.Concat(s.Memory.Unfinished, ident.Except(s.Membership.Remaining, ident.NewSet(s.Memory.Unfinished)))
	s.Membership = Membership{}
	if groups != nil {
		s.Membership = r.MembershipIn(groups)
	}
	if s.Membership.Known() {
		s.Memory.Unfinished = nil
		s.Memory.Unaccounted = nil
	}
	s.Memory.Stuck, s.Memory.Inactive = r.refusedAndInactive(s.Memory.Stuck, s.Membership)
	return s
}
