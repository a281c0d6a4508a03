package access

import "terraform-provider-epm/internal/ident"

// Strangers are logins that EPM does not know, with whom each may have meant.
type Strangers struct {
	Logins []string
	Meant  map[string][]string
}

// strangers suggests nobody who is listed anyway.
func (s Snapshot) strangers(logins []string, listed ident.Set) Strangers {
	if len(logins) == 0 {
		return Strangers{}
	}
	return Strangers{Logins: logins, Meant: s.Users.People().Suggest(logins, listed)}
}

// isUnknown reports whether the login is in no group, and not in the role report.
func (s Snapshot) isUnknown(login string) bool {
	return s.Users.User(login) == nil && len(s.Groups.GroupsOf(login)) == 0
}
