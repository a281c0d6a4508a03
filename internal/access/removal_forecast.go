package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// SureFailures are the logins that a change adds to a removal, and that are sure to fail its apply.
type SureFailures struct {
	// Inactive are members who have no predefined role.
	Inactive []string
	Unknown  []string
}

// SureFailures needs the list of groups. Nothing is sure without the role report.
func (r Removal) SureFailures(groups *directory.Directory, others *Statements) SureFailures {
	var sure SureFailures
	if r.report == nil || r.FailOn == FailOnNotKnownYet || r.FailOn == FailOnNever || groups.Hidden() {
		return sure
	}
	added := slices.DeleteFunc(r.added(), others.givesPredefinedRole)
	if group := groups.Group(r.Group); group != nil && !r.AllowInactive {
		sure.Inactive = r.withNoPredefinedRole(ident.NewSet(added).Among(group.Members))
	}
	if r.FailOn == FailOnUnknownLogins || r.FailOn == FailOnFailedRecords {
		sure.Unknown = r.unknownAmong(added, groups)
	}
	return sure
}

// added returns the logins for which this change answers. A failed apply saves the earlier
// list, so its logins are still among them.
func (r Removal) added() []string {
	listed := ident.NewSet(r.Logins)
	added := listed.Except(r.Prior.Logins)
	if r.Prior.AllowInactive && !r.AllowInactive {
		return listed.Among(added, r.Prior.Memory.Inactive)
	}
	return added
}

// unknownAmong returns the logins that the role report, every group and state all lack.
// groups is nil if they could not be read.
func (r Removal) unknownAmong(logins []string, groups *directory.Directory) []string {
	inState := ident.NewSet(slices.Concat(r.Prior.Logins, r.Prior.Memory.Known, r.Prior.Job.Removed))
	return slices.DeleteFunc(slices.Clone(logins), func(login string) bool {
		return inState.Has(login) || r.isInReport(login) || groups != nil && len(groups.GroupsOf(login)) > 0
	})
}

// Dropped returns the logins that state lists, or that a failed apply was to send, and that
// the planned list lacks.
func (s RemovalState) Dropped(planned []string) []string {
	return ident.NewSet(slices.Concat(s.Logins, s.Memory.Unfinished, s.Memory.Attempted)).Except(planned)
}
