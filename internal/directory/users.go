package directory

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"terraform-provider-epm/internal/ident"
)

// ServiceAdministrator is the role that can mend every other.
const ServiceAdministrator = "Service Administrator"

// The report's "roletype" cannot be trusted, so these are known by name. Each gives
// less than the one before it.
var predefinedRoles = ident.NewSet([]string{ServiceAdministrator, "Power User", "User", "Viewer"})

// IsPredefined tells a role that gives access to the environment from a granular one.
func IsPredefined(role string) bool { return predefinedRoles.Has(role) }

// WeakestPredefined returns the predefined role among the roles that gives least, or "".
func WeakestPredefined(roles []string) string {
	predefined := predefinedRoles.Among(roles)
	if len(predefined) == 0 {
		return ""
	}
	return predefined[len(predefined)-1]
}

// Rank is 1 for Viewer, and rises to Service Administrator. It is 0 for a granular role.
func Rank(role string) int {
	position := slices.IndexFunc(predefinedRoles.Names(), func(name string) bool { return ident.Same(name, role) })
	if position < 0 {
		return 0
	}
	return predefinedRoles.Len() - position
}

// HeldRole is one way in which a user holds a role.
type HeldRole struct {
	Role string
	// Through is a path of groups, such as "Finance->User", or empty.
	Through string
}

// Direct reports whether the role is assigned to the user.
func (h HeldRole) Direct() bool { return ident.Trim(h.Through) == "" }

// Is reports whether it is the given role.
func (h HeldRole) Is(role string) bool { return ident.Same(h.Role, role) }

// Path returns the names of the groups.
func (h HeldRole) Path() Path {
	if h.Direct() {
		return nil
	}
	return ident.NewSet(strings.Split(h.Through, "->")).Names()
}

// User is an entry of the role report.
type User struct {
	Login, FirstName, LastName, Email string
	HeldRoles                         []HeldRole
}

// HasPredefinedRole is false of nil, since the report may leave out a user who has none.
func (u *User) HasPredefinedRole() bool {
	return u != nil && slices.ContainsFunc(u.HeldRoles, func(h HeldRole) bool { return IsPredefined(h.Role) })
}

// Holds reports whether the user has the role in any way. It is false of nil.
func (u *User) Holds(role string) bool {
	return u != nil && slices.ContainsFunc(u.HeldRoles, func(h HeldRole) bool { return h.Is(role) })
}

// HoldsDirectly reports whether the role is assigned to the user. It is false of nil.
func (u *User) HoldsDirectly(role string) bool {
	return u != nil && slices.ContainsFunc(u.HeldRoles, func(h HeldRole) bool { return h.Direct() && h.Is(role) })
}

// Roles returns each role that the user holds in any way, once and sorted.
func (u *User) Roles() []string {
	return u.rolesOf(func(HeldRole) bool { return true })
}

// DirectRoles returns each role that is assigned to the user, once and sorted.
func (u *User) DirectRoles() []string { return u.rolesOf(HeldRole.Direct) }

func (u *User) rolesOf(test func(HeldRole) bool) []string {
	roles := []string{}
	for _, held := range u.HeldRoles {
		if test(held) {
			roles = append(roles, held.Role)
		}
	}
	slices.Sort(roles)
	return slices.CompactFunc(roles, ident.Same)
}

// Users is the role report at one moment. It never changes, so it can be shared.
type Users struct {
	all     []*User
	byLogin map[string]*User
	byRole  map[string]*role
	people  func() *People
}

type role struct {
	name    string
	holders []*User
}

// NewUsers keeps the users that it is given, and joins entries for one login.
func NewUsers(entries ...*User) *Users {
	u := &Users{byLogin: make(map[string]*User, len(entries)), byRole: map[string]*role{}}
	for _, entry := range entries {
		if first := u.User(entry.Login); first != nil {
			first.HeldRoles = append(first.HeldRoles, entry.HeldRoles...)
		} else {
			u.all, u.byLogin[ident.Key(entry.Login)] = append(u.all, entry), entry
		}
	}
	for _, user := range u.all {
		for _, name := range user.Roles() {
			key := ident.Key(name)
			if u.byRole[key] == nil {
				u.byRole[key] = &role{name: name}
			}
			u.byRole[key].holders = append(u.byRole[key].holders, user)
		}
	}
	u.people = sync.OnceValue(func() *People {
		var logins, emails []string
		for user := range u.WithRoles() {
			logins, emails = append(logins, user.Login), append(emails, user.Email)
		}
		return NewPeople(logins, emails)
	})
	return u
}

// User is nil if the report does not have the login.
func (u *Users) User(login string) *User { return u.byLogin[ident.Key(login)] }

// WithRoles yields every user who holds a role.
func (u *Users) WithRoles() iter.Seq[*User] {
	return func(yield func(*User) bool) {
		for _, user := range u.all {
			if len(user.HeldRoles) > 0 && !yield(user) {
				return
			}
		}
	}
}

// Holders returns EPM's spelling of a role, if known, and all who hold it in any
// way. The report cannot tell whether a role that nobody holds exists.
func (u *Users) Holders(name string) (spelling string, holders []*User) {
	if found := u.byRole[ident.Key(name)]; found != nil {
		return found.name, found.holders
	}
	if predefined, ok := predefinedRoles.Spelling(name); ok {
		return predefined, nil
	}
	return ident.Trim(name), nil
}

// SimilarRole returns a role of which the name may be a slip, or "". It looks among
// the roles that are held, the predefined ones, and the others that it is given.
func (u *Users) SimilarRole(name string, others []string) string {
	return newNames(u.knownRoles(others)).slipFor(newSlip(name), ident.Set{})
}

func (u *Users) knownRoles(others []string) []string {
	known := slices.Concat(predefinedRoles.Names(), others)
	for _, found := range u.byRole {
		known = append(known, found.name)
	}
	return known
}

// People returns the users who hold a role.
func (u *Users) People() *People { return u.people() }
