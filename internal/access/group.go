package access

import (
	"slices"
	"strings"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// GroupSpec states that an EPM group exists.
type GroupSpec struct {
	Name, Description string
	// LeavesDescription means that the configuration states none, so an update keeps the one that EPM has.
	LeavesDescription bool
	// Identity is EPM's, once the group has been read.
	Identity string
}

// Find looks by identity, so that a rename by hand is followed, and then by name.
// It is nil if the group is gone.
func (s GroupSpec) Find(groups *directory.Directory) *directory.Group {
	named := groups.Group(s.Name)
	if s.Identity != "" && (named == nil || named.Identity != s.Identity) {
		for group := range groups.Groups() {
			if group.Identity == s.Identity && group.Editable() {
				return group
			}
		}
	}
	if named != nil && named.Editable() {
		return named
	}
	return nil
}

// Matches reports whether the group needs no write. Case and padding in the name,
// and padding in the description, are no difference.
func (s GroupSpec) Matches(group *directory.Group) bool {
	return ident.Same(s.Name, group.Name) && (s.LeavesDescription || s.sameDescription(group))
}

func (s GroupSpec) sameDescription(group *directory.Group) bool {
	return strings.TrimSpace(s.Description) == strings.TrimSpace(group.Description)
}

// Refreshed keeps the user's spelling of whatever has not changed.
func (s GroupSpec) Refreshed(group *directory.Group) GroupSpec {
	if !ident.Same(s.Name, group.Name) {
		s.Name = group.Name
	}
	if !s.sameDescription(group) {
		s.Description = group.Description
	}
	s.Identity = group.Identity
	return s
}

// GroupWithName returns the group, other than own, that has the name. Names are unique among
// the groups that EPM lists, and a predefined role is a group even where none is listed.
func (s GroupSpec) GroupWithName(groups *directory.Directory, own *directory.Group) *directory.Group {
	if other := groups.Group(s.Name); other != nil && other != own {
		return other
	}
	if directory.IsPredefined(s.Name) {
		return &directory.Group{Name: s.Name, Type: directory.TypePredefined}
	}
	return nil
}

// Deletion is what deleting a group costs.
type Deletion struct {
	Group *directory.Group
	// Members have its access, directly or not.
	Members []string
	// Unseen means that there may be more members.
	Unseen    bool
	Changes   []Change
	Protected []Protection
	Overrun   *Overrun
}

// IsHeldBack reports whether a guard stops the deletion.
func (d Deletion) IsHeldBack() bool {
	return len(d.Protected) > 0 || d.Overrun != nil
}

// Deletion runs the deletion of a group that exists past the guards.
func (s Snapshot) Deletion(group *directory.Group, others *Statements) Deletion {
	members, unseenGroups := s.Groups.EffectiveMembers(group, s.Users)
	deletion := Deletion{Group: group, Members: members, Unseen: group.Hidden || len(unseenGroups) > 0}

	atRisk := members
	if deletion.Unseen {
		// Anyone whom the guard protects may be a member.
		administrators := s.Holders(Role(directory.ServiceAdministrator)).All()
		atRisk = slices.Concat(members, s.OwnLogins, administrators)
	}
	isMember := ident.NewSet(members)
	losses := make(Steps, len(atRisk))
	for i, login := range atRisk {
		losses[i] = Take(login, Group(group.Name))
	}
	deletion.Changes = s.changes(losses.Where(func(loss Step) bool { return isMember.Has(loss.Login) }))
	deletion.Protected = others.protectAcrossResources(s, losses, false)
	if len(deletion.Protected) > 0 {
		return deletion
	}

	losing := slices.Clone(members)
	if group.Hidden {
		for user := range s.Users.WithRoles() {
			losing = append(losing, user.Login)
		}
	}
	deletion.Overrun = others.countDeletion(group.Name, losing)
	return deletion
}
