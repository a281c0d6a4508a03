// Package directory holds groups, users and roles as EPM showed them at one
// moment, and looks things up in them. It does no I/O.
package directory

import (
	"iter"
	"maps"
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
// directly in it.
type Group struct {
	Name        string
	Type        string
	Description string
	Members     []string
	Groups      []string
}

// Is reports whether the group is of the given type.
func (g *Group) Is(groupType string) bool { return strings.EqualFold(g.Type, groupType) }

// Directory is every group at one moment. It never changes, so it can be shared.
type Directory struct {
	groups map[string]*Group
}

// New keeps the groups that it is given.
func New(groups ...*Group) *Directory {
	d := &Directory{groups: make(map[string]*Group, len(groups))}
	for _, group := range groups {
		d.groups[ident.Key(group.Name)] = group
	}
	return d
}

// With returns the directory with one group added or replaced.
func (d *Directory) With(group *Group) *Directory {
	next := &Directory{groups: maps.Clone(d.groups)}
	next.groups[ident.Key(group.Name)] = group
	return next
}

// Group is nil if there is no such group.
func (d *Directory) Group(name string) *Group { return d.groups[ident.Key(name)] }

// Groups yields every group, in no order.
func (d *Directory) Groups() iter.Seq[*Group] { return maps.Values(d.groups) }

// nestedIn returns each group inside outer once, at any depth, by name. A cycle
// does not put outer inside itself.
func (d *Directory) nestedIn(outer *Group) []*Group {
	seen := map[string]bool{ident.Key(outer.Name): true}
	queue := []*Group{outer}
	for i := 0; i < len(queue); i++ {
		for _, name := range queue[i].Groups {
			if key := ident.Key(name); !seen[key] && d.groups[key] != nil {
				seen[key] = true
				queue = append(queue, d.groups[key])
			}
		}
	}
	slices.SortFunc(queue[1:], func(a, b *Group) int { return strings.Compare(a.Name, b.Name) })
	return queue[1:]
}

// EffectiveMembers returns everyone who has the group's access.
func (d *Directory) EffectiveMembers(group *Group) []string {
	var everyone []string
	seen := map[string]bool{}
	for _, g := range append([]*Group{group}, d.nestedIn(group)...) {
		for _, member := range g.Members {
			if key := ident.Key(member); !seen[key] {
				seen[key] = true
				everyone = append(everyone, member)
			}
		}
	}
	return everyone
}

// Inherited maps each of the logins that has the group's access through nested
// groups to those that list it directly. It is never nil.
func (d *Directory) Inherited(group *Group, logins ident.Set) map[string][]string {
	through := map[string][]string{}
	for _, nested := range d.nestedIn(group) {
		for _, member := range nested.Members {
			if login, listed := logins.Spelling(member); listed {
				through[login] = append(through[login], nested.Name)
			}
		}
	}
	return through
}
