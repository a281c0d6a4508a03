package access

import (
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// MaxShown is how many logins a message names.
const MaxShown = 20

// RemovalPreview is what sending some logins would do to a group.
type RemovalPreview struct {
	Members    []string
	NonMembers []string
	// Meant maps a non-member to the member whose login it resembles. It covers
	// the first MaxShown non-members.
	Meant     map[string]string
	Inherited directory.Inheritance
	// Empties means that no user and no group would be left.
	Empties bool
}

// PreviewRemoval looks at the logins about to be sent, which are part of listed.
func PreviewRemoval(d *directory.Directory, group *directory.Group, listed, toSend ident.Set) RemovalPreview {
	p := RemovalPreview{
		Members:    toSend.Among(group.Members),
		NonMembers: toSend.Except(group.Members),
		Meant:      map[string]string{},
		Inherited:  d.Inherited(group, toSend),
	}
	p.Empties = len(p.Members) > 0 && len(p.Members) == len(group.Members) && len(group.Groups) == 0
	if len(p.NonMembers) == 0 {
		return p
	}
	// A member who is listed anyway is not the one that a slip has missed.
	var unlisted []string
	for _, member := range group.Members {
		if !listed.Has(member) {
			unlisted = append(unlisted, member)
		}
	}
	candidates := directory.NewCandidates(unlisted)
	for _, login := range p.NonMembers[:min(MaxShown, len(p.NonMembers))] {
		if _, isRealUser := p.Inherited.Paths[login]; isRealUser {
			continue
		}
		if member := candidates.SlipFor(login); member != "" {
			p.Meant[login] = member
		}
	}
	return p
}
