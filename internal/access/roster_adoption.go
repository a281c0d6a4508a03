package access

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/ident"
)

// PresentUsers returns everyone's direct access. It leaves out people who have no
// predefined role or no direct access. A name that no roster could state is an error.
func (s Snapshot) PresentUsers() (map[string]Access, error) {
	users := map[string]Access{}
	for user := range s.Users.WithRoles() {
		held := s.directAccess(user.Login)
		if !user.HasPredefinedRole() || held.IsEmpty() {
			continue
		}
		for _, name := range slices.Concat([]string{user.Login}, held.Groups, held.Roles) {
			if err := ident.Check(name); err != nil {
				return nil, fmt.Errorf("the user %q has a login, group or role that %w", user.Login, err)
			}
		}
		users[ident.Clean(user.Login)] = Access{Groups: cleanNames(held.Groups), Roles: cleanNames(held.Roles)}
	}
	return users, nil
}

func cleanNames(names []string) []string {
	var cleaned []string
	for _, name := range names {
		cleaned = append(cleaned, ident.Clean(name))
	}
	return ident.SortedOnce(cleaned)
}
