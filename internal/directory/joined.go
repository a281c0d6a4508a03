package directory

import (
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// joiners are what people put between two names in one cell.
var joiners = []string{";", ",", "|", "/", "+", "&", " and "}

// joinedNames returns the names that the cell joins, if there are several and all exist.
func joinedNames(cell string, exists func(name string) bool) []string {
	for _, joiner := range joiners {
		parts := ident.NewSet(strings.Split(strings.Trim(cell, ";, "), joiner)).Names()
		allExist := !slices.ContainsFunc(parts, func(part string) bool { return !exists(part) })
		if len(parts) > 1 && allExist {
			return parts
		}
	}
	return nil
}

// JoinedGroups returns the groups that a name such as "Fin;Ops" joins, if it does.
func (d *Directory) JoinedGroups(name string) []string {
	return joinedNames(name, func(part string) bool { return d.Group(part) != nil })
}

// JoinedRoles is JoinedGroups for roles. It knows the roles that SimilarRole knows.
func (u *Users) JoinedRoles(name string, others []string) []string {
	return joinedNames(name, ident.NewSet(u.knownRoles(others)).Has)
}
