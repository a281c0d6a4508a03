package access

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/logincsv"
)

// filePerson gathers the rows of one person in an access file.
type filePerson struct {
	login         string
	groups, roles []string
	// hasRoleRow means that some row has a predefined role, and hasRoleNow that one counts.
	hasRoleRow, hasRoleNow bool
}

// UsersOn returns each person's access on the day of the given time, in that time's
// zone. Someone with no row that counts has nothing. So has someone whose predefined
// roles have all ended or not yet begun, so that one date starts or ends all their access.
func UsersOn(rows []logincsv.AccessRow, at time.Time) map[string]Access {
	today := time.Date(at.Year(), at.Month(), at.Day(), 0, 0, 0, 0, time.UTC)
	people := map[string]*filePerson{}
	for _, row := range rows {
		key := ident.Key(row.Login)
		if people[key] == nil {
			people[key] = &filePerson{login: row.Login}
		}
		people[key].add(row, today)
	}
	users := make(map[string]Access, len(people))
	for _, p := range people {
		if p.hasRoleRow && !p.hasRoleNow {
			users[p.login] = Access{}
		} else {
			users[p.login] = Access{Groups: sortedOnce(p.groups), Roles: sortedOnce(p.roles)}
		}
	}
	return users
}

func (p *filePerson) add(row logincsv.AccessRow, today time.Time) {
	isPredefined := row.Role != "" && directory.IsPredefined(row.Role)
	if isPredefined {
		p.hasRoleRow = true
	}
	hasEnded := !row.Until.IsZero() && today.After(row.Until)
	if today.Before(row.From) || hasEnded {
		return
	}
	if isPredefined {
		p.hasRoleNow = true
	}
	if row.Role != "" {
		p.roles = append(p.roles, row.Role)
	}
	if row.Group != "" {
		p.groups = append(p.groups, row.Group)
	}
}

// sortedOnce keeps the first spelling of each name.
func sortedOnce(names []string) []string {
	if len(names) < 2 {
		return names
	}
	return slices.Sorted(slices.Values(ident.NewSet(names).Names()))
}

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
	return sortedOnce(cleaned)
}

// FileOf returns an access file with one group or role on each row, sorted by login.
func FileOf(users map[string]Access) string {
	var rows []logincsv.AccessRow
	for _, login := range slices.Sorted(maps.Keys(users)) {
		for _, role := range users[login].Roles {
			rows = append(rows, logincsv.AccessRow{Login: login, Role: role})
		}
		for _, group := range users[login].Groups {
			rows = append(rows, logincsv.AccessRow{Login: login, Group: group})
		}
	}
	return logincsv.WriteAccess(rows)
}
