package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Protection is a group or role that must not be taken from a login.
type Protection struct {
	Login  string
	Target Target
	// Own means the provider's own user, and otherwise it is a last Service Administrator.
	Own bool
}

// Protect returns the parts of the takings that would cost the provider's own user
// a role, or leave no Service Administrator. It never picks one administrator to
// keep: if all would go, all are protected.
func (v View) Protect(takings ...Write) (protected []Protection) {
	own := ident.NewSet(v.Own)
	_, watched := v.Users.Holders(directory.ServiceAdministrator)
	watched = slices.Clone(watched)
	for _, login := range own.Names() {
		if user := v.Users.User(login); user != nil && !slices.Contains(watched, user) {
			watched = append(watched, user)
		}
	}
	losses := lossesOf(watched, takings)

	var administrators []Protection
	oneStays := false
	for _, user := range watched {
		for _, grant := range user.Grants {
			var ended []Protection
			for _, target := range losses[user] {
				if v.ends(target, grant) {
					ended = append(ended, Protection{user.Login, target, own.Has(user.Login)})
				}
			}
			if own.Has(user.Login) {
				protected, ended = append(protected, ended...), nil
			}
			if grant.Is(directory.ServiceAdministrator) {
				administrators = append(administrators, ended...)
				oneStays = oneStays || len(ended) == 0 && !v.Leaving.Has(user.Login)
			}
		}
	}
	if !oneStays {
		protected = append(protected, administrators...)
	}
	return unique(protected)
}

func lossesOf(users []*directory.User, takings []Write) map[*directory.User][]Target {
	byKey := make(map[string]*directory.User, len(users))
	for _, user := range users {
		byKey[ident.Key(user.Login)] = user
	}
	losses := map[*directory.User][]Target{}
	for _, taking := range takings {
		for _, login := range taking.Logins {
			if user := byKey[ident.Key(login)]; user != nil {
				losses[user] = append(losses[user], taking.Target)
			}
		}
	}
	return losses
}

// ends reports whether losing the target would end the grant.
func (v View) ends(target Target, grant directory.Grant) bool {
	if target.IsRole {
		return grant.Direct() && grant.Is(target.Name)
	}
	return v.Groups.Gives(target.Name, grant)
}

// OwnUserUnknown reports whether the guard cannot tell who the provider is.
func (v View) OwnUserUnknown() bool {
	return !slices.ContainsFunc(v.Own, func(login string) bool { return v.Users.User(login) != nil })
}

// ProtectedLogins returns the logins of the protections.
func ProtectedLogins(protected []Protection) ident.Set {
	logins := make([]string, len(protected))
	for i, p := range protected {
		logins[i] = p.Login
	}
	return ident.NewSet(logins)
}

func unique[T comparable](list []T) []T {
	seen := make(map[T]bool, len(list))
	return slices.DeleteFunc(list, func(element T) bool {
		repeat := seen[element]
		seen[element] = true
		return repeat
	})
}
