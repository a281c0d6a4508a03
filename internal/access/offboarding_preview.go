package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// OffboardingWatch is what every plan reports of an offboarding while it lasts.
type OffboardingWatch struct {
	Survey
	// Mistaken maps an unknown login, from which nothing was ever taken, to the
	// users whose address or wrapped login it is.
	Mistaken map[string][]string
}

// Watch takes the state as it would be under the planned configuration.
func (s OffboardingState) Watch(v View) OffboardingWatch {
	w := OffboardingWatch{Survey: s.Survey(v)}
	if untouched := slices.DeleteFunc(slices.Clone(w.Unknown), func(login string) bool { return !s.Removed[login].IsEmpty() }); len(untouched) > 0 {
		w.Mistaken = v.Users.People().Identify(untouched, ident.NewSet(s.Logins))
	}
	return w
}

// Strangers are logins that EPM does not know, with whom each may have meant.
type Strangers struct {
	Logins []string
	Meant  map[string][]string
}

func (v View) strangers(logins []string, listed ident.Set) Strangers {
	if len(logins) == 0 {
		return Strangers{}
	}
	return Strangers{logins, v.Users.People().Suggest(logins, listed)}
}

// Strangers returns the newly listed logins that EPM does not know, other than the mistaken.
func (s OffboardingState) Strangers(v View, planned Offboarding, w OffboardingWatch) Strangers {
	unknown := slices.DeleteFunc(ident.NewSet(s.Logins).Outside(w.Unknown), func(login string) bool { return w.Mistaken[login] != nil })
	return v.strangers(unknown, ident.NewSet(planned.Logins))
}

// OffboardingPreview is what a reviewer should know of an offboarding's plan.
type OffboardingPreview struct {
	OffboardingWatch
	// Back were listed before, and have access again.
	Back      ident.Set
	Strangers Strangers
	Protected []Protection
	// Stranded are the EPM groups of those whose last predefined role a destroy takes first.
	Stranded       map[string][]string
	OwnUserUnknown bool
}

// Preview also tells the other resources' plans which administrators it would take.
func (s OffboardingState) Preview(v View, planned Offboarding, others *Statements) OffboardingPreview {
	p := OffboardingPreview{OffboardingWatch: s.Relisted(planned).Watch(v), Stranded: map[string][]string{}}
	if planned.UnassignRoles == s.UnassignRoles {
		p.Back = ident.NewSet(s.Logins)
	}
	p.Strangers = s.Strangers(v, planned, p.OffboardingWatch)
	takings := p.Takings(v)
	p.Protected = others.guard(v, takings...)
	p.OwnUserUnknown = v.OwnUserUnknown() && slices.ContainsFunc(takings, func(w Write) bool { return w.Target.IsRole })
	for login, held := range p.Remaining {
		if len(held.Groups) > 0 && v.losesLastRole(login, others.rolesLost(login, true)) {
			p.Stranded[login] = held.Groups
		}
	}
	return p
}

// losesLastRole reports whether unassigning the roles leaves no predefined one.
func (v View) losesLastRole(login string, roles []string) bool {
	user := v.Users.User(login)
	return len(roles) > 0 && user.HasPredefinedRole() && !slices.ContainsFunc(user.Grants, func(g directory.Grant) bool {
		return directory.IsPredefined(g.Role) && (!g.Direct() || !slices.ContainsFunc(roles, g.Is))
	})
}
