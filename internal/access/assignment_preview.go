package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// AssignmentWatch is what every plan reports of an assignment while it lasts.
type AssignmentWatch struct {
	Assignment Assignment
	Groups     *directory.Directory
	Holders    Holders
	// MembersWithNoPredefinedRole are unlisted members of an exclusive group, whom EPM cannot remove.
	MembersWithNoPredefinedRole []string
}

// Watch needs the same parts of the snapshot as Refreshed.
func (a Assignment) Watch(snapshot Snapshot) AssignmentWatch {
	watch := AssignmentWatch{Assignment: a, Groups: snapshot.Groups, Holders: snapshot.Holders(a.Target)}
	for _, login := range a.Unlisted(watch.Holders) {
		if !snapshot.canTake(login, a.Target) {
			watch.MembersWithNoPredefinedRole = append(watch.MembersWithNoPredefinedRole, login)
		}
	}
	return watch
}

// AssignmentPreview is what a reviewer should know of a change, beyond its diff.
type AssignmentPreview struct {
	Decision      Decision
	Changes       []Change
	Abandoned     Abandoned
	KeptThrough   map[string][]directory.Path
	UnknownLogins UnknownLogins
	// RenamedTo is the name that someone has given the resource's group by hand.
	RenamedTo string
	// UnheldRoles has the planned role, if it is granular and nobody is seen to hold it.
	UnheldRoles []string
	// Returning has the old groups of those who get a first predefined role.
	Returning map[string][]string
	// LeftInGroups has the groups of those who may lose their last predefined role.
	LeftInGroups map[string][]string
	// RoleDestroyedFirst has the groups of leavers from whom a destroy takes the last
	// predefined role, before their offboarding can run.
	RoleDestroyedFirst map[string][]string
}

// Preview assumes that every gain will work. It also tells the other resources' plans
// which roles the change takes.
func (c AssignmentChange) Preview(snapshot Snapshot, others *Statements, planning Planning) AssignmentPreview {
	preview := AssignmentPreview{RenamedTo: c.RenamedTo(snapshot)}
	if planning.Partial {
		// Whom the change takes the target from is not known yet.
		gains := c.gains(snapshot)
		preview.addGains(c, gains, snapshot, others)
		preview.Changes = snapshot.changes(gains)
		return preview
	}
	preview.Decision = DecideAndSpendLimit(c, snapshot, others, Progress{})
	preview.Changes = snapshot.changes(preview.Decision.Steps)
	if c.Planned != nil {
		preview.addGains(c, preview.Decision.Steps.Gains(), snapshot, others)
	}
	preview.Abandoned = c.Abandoned(snapshot, others)
	losses := preview.Decision.Steps.Losses()
	preview.KeptThrough = snapshot.KeptThrough(c.Source(), slices.Concat(c.Dropped(), losses.Logins()))
	if c.Source().IsPredefinedRole() {
		preview.addLastRoles(losses, c.Planned == nil, snapshot, others)
	}
	return preview
}

// RenamedTo is empty unless the planned group is missing, and the one that the resource knew has another name.
func (c AssignmentChange) RenamedTo(snapshot Snapshot) string {
	if c.Prior == nil || c.Moves() || c.Prior.Target.IsRole || !snapshot.Holders(c.Prior.Target).Missing {
		return ""
	}
	group := GroupSpec{Name: c.Prior.Target.Name, Identity: c.Prior.Memory.GroupIdentity}.Find(snapshot.Groups)
	if group == nil {
		return ""
	}
	return group.Name
}

func (p *AssignmentPreview) addGains(change AssignmentChange, gains Steps, snapshot Snapshot, others *Statements) {
	target := change.Planned.Target
	var unknown []string
	if target.IsPredefinedRole() {
		p.Returning = snapshot.groupsThatReturn(gains.Logins(), snapshot.epmGroupsOf)
	} else {
		unknown = slices.DeleteFunc(gains.Logins(), func(login string) bool {
			return snapshot.hasPredefinedRole(login) || others.givesPredefinedRole(login)
		})
	}
	p.UnknownLogins = snapshot.withSuggestions(unknown, ident.NewSet(change.Planned.Logins))
	if snapshot.isUnheldGranularRole(target) {
		p.UnheldRoles = []string{target.Name}
	}
}

func (s Snapshot) isUnheldGranularRole(target Target) bool {
	if !target.IsRole || target.IsPredefinedRole() {
		return false
	}
	_, holders := s.Users.Holders(target.Name)
	return len(holders) == 0
}

func (p *AssignmentPreview) addLastRoles(losses Steps, destroy bool, snapshot Snapshot, others *Statements) {
	others.noteRolesLost(losses, destroy)
	var offboarded, leftWithoutRole []string
	for _, login := range losses.Logins() {
		if others.offboards(login) {
			offboarded = append(offboarded, login)
		} else if !others.givesPredefinedRole(login) {
			leftWithoutRole = append(leftWithoutRole, login)
		}
	}
	p.LeftInGroups = snapshot.groupsLeftBehind(leftWithoutRole, snapshot.epmGroupsOf, others.rolesLost)
	if destroy {
		p.RoleDestroyedFirst = snapshot.groupsLeftBehind(offboarded, snapshot.epmGroupsOf, others.rolesLostByDestroy)
	}
}
