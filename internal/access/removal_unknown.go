package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// A mistyped login leaves the real one in the group, and only the job's failed record hints at it.
// So each login that was sent is either unknown or known, and a known one stays so.

// knownToExist returns the logins for which state vouches.
func (s RemovalState) knownToExist() ident.Set {
	vouched := ident.Except(s.Logins, ident.NewSet(s.Memory.Unknown))
	return ident.NewSet(slices.Concat(vouched, s.Memory.Known))
}

// lastListed returns the logins of the last apply, even if it failed.
func (s RemovalState) lastListed() []string {
	return ident.NewSet(slices.Concat(s.Logins, s.Memory.Known, s.Memory.Unknown)).Names()
}

// unknownAmong returns the logins that the role report, every group and state all lack.
// groups is nil if they could not be read.
func (r Removal) unknownAmong(logins []string, groups *directory.Directory) []string {
	if len(logins) == 0 {
		return nil
	}
	known := r.Prior.knownToExist()
	return slices.DeleteFunc(slices.Clone(logins), func(login string) bool {
		return known.Has(login) || r.isInReport(login) || groups != nil && len(groups.GroupsOf(login)) > 0
	})
}

// unknownLogins also has the logins that EPM is going to refuse, if the role report tells.
func (r Removal) unknownLogins(groups *directory.Directory) []string {
	listed := ident.NewSet(r.Logins)
	if r.report == nil {
		return r.unknownAmong(listed.Among(r.Prior.Memory.Unknown), groups)
	}
	return r.unknownAmong(listed.Names(), groups)
}

// withUnknown is the state once the listed logins have been sorted into unknown and known.
func (s RemovalState) withUnknown(listed, unknown []string) RemovalState {
	inState := ident.NewSet(s.Logins)
	// A failed apply keeps the earlier list, whose unknown logins must not become vouched for.
	stillInState := ident.Except(ident.Among(s.Memory.Unknown, inState), ident.NewSet(listed))
	s.Memory.Unknown = slices.Concat(unknown, stillInState)
	s.Memory.Known = ident.Except(ident.NewSet(listed).Except(unknown), inState)
	return s
}
