package access

import (
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// RemovalPreview is what sending some logins would do to a group.
type RemovalPreview struct {
	Members    []string
	NonMembers []string
	// Meant maps a non-member to the members that it may have meant.
	Meant     map[string][]string
	Inherited directory.Inheritance
	// Empties means that no user and no group would be left.
	Empties bool
}

// PreviewRemoval looks at the logins about to be sent, which are part of listed.
func PreviewRemoval(d *directory.Directory, group *directory.Group, listed, toSend ident.Set) RemovalPreview {
	p := RemovalPreview{
		Members:    toSend.Among(group.Members),
		NonMembers: toSend.Except(group.Members),
		Inherited:  d.Inherited(group, toSend),
	}
	p.Empties = len(p.Members) > 0 && len(p.Members) == len(group.Members) && len(group.Groups) == 0
	// Someone found in a nested group is a real user, not a slip.
	var unknownLogins []string
	for _, login := range p.NonMembers {
		if p.Inherited.Paths[login] == nil {
			unknownLogins = append(unknownLogins, login)
		}
	}
	if len(unknownLogins) > 0 {
		p.Meant = directory.NewPeople(group.Members, group.Emails).Suggest(unknownLogins, listed)
	}
	return p
}
