package directory

import (
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// The types of group. Only an EPM group can be edited in Access Control.
const (
	TypeEPM        = "EPM"
	TypeIDCS       = "IDCS"
	TypePredefined = "PREDEFINED"
)

// Group is a group with its direct members and the names of the groups nested
// directly in it, all as EPM spells them. Type and Identity are empty if EPM
// gave none.
type Group struct {
	Name, Type, Description, Identity string

	Members []string
	Emails  []string // Of each member, as far as EPM gave them.
	Groups  []string
	// Hidden means that EPM showed no members, and that this may not mean none.
	Hidden bool
}

// Is reports whether the group is of the given type.
func (g *Group) Is(groupType string) bool { return strings.EqualFold(g.Type, groupType) }

// Editable is true of an unknown type too: EPM can refuse a removal, whereas
// passing the group over would leave a member in silence.
func (g *Group) Editable() bool { return !g.Is(TypeIDCS) && !g.Is(TypePredefined) }

// Shown returns the group, known to be as it was listed.
func (g *Group) Shown() *Group {
	shown := *g
	shown.Hidden = false
	return &shown
}

// LookAlikeMembers maps each listed login that is not a member to the unlisted members
// whose logins look the same on a screen.
func (g *Group) LookAlikeMembers(listed ident.Set) map[string][]string {
	isOdd := func(name string) bool { return !ident.IsASCII(name) }
	if !slices.ContainsFunc(listed.Names(), isOdd) && !slices.ContainsFunc(g.Members, isOdd) {
		return nil
	}
	byAppearance := map[string][]string{}
	for _, member := range ident.Except(g.Members, listed) {
		byAppearance[ident.Appearance(member)] = append(byAppearance[ident.Appearance(member)], member)
	}
	found := map[string][]string{}
	for _, login := range listed.Except(g.Members) {
		if members := byAppearance[ident.Appearance(login)]; len(members) > 0 {
			found[login] = members
		}
	}
	return found
}
