package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// An offboarding and epm_access find the problems of their leavers in the same way.

// leaverSearch is what a resource knows of its leavers' logins.
type leaverSearch struct {
	// untouched are the leavers from whom the resource has taken nothing.
	untouched []string
	// added are those to search for a look-alike. Most past leavers are unknown too, and
	// searching them would find every new colleague with a similar login.
	added ident.Set
	// earlier are the problems of the last look.
	earlier Problems
	// losingAnyway are those whom a login may mean with no harm. accountedFor are those whom a look-alike may.
	losingAnyway, accountedFor ident.Set
	// allowed are spelt rightly, says the configuration.
	allowed ident.Set
}

func (l leaverSearch) mistyped(snapshot Snapshot) Problems {
	unknown := slices.DeleteFunc(slices.Clone(l.untouched), func(login string) bool { return !snapshot.isUnknown(login) })
	if len(unknown) == 0 {
		return nil
	}
	people := snapshot.Users.People()
	problems := mistypedProblems(ProblemOtherForm, unknown, people.Identify(unknown, l.losingAnyway))
	unknown = ident.Except(ident.Except(unknown, problems.Logins()), l.allowed)

	meantBefore := map[string][]string{}
	for _, problem := range l.earlier.Of(ProblemLookAlike) {
		meantBefore[ident.Key(problem.Login)] = problem.Meant
	}
	meant := map[string][]string{}
	for _, login := range unknown {
		others := meantBefore[ident.Key(login)]
		if l.added.Has(login) {
			others = people.LookAlikes(login)
		}
		others = ident.Except(others, l.accountedFor)
		meant[login] = ident.SortedOnce(slices.DeleteFunc(others, func(other string) bool { return !snapshot.hasPredefinedRole(other) }))
	}
	return append(problems, mistypedProblems(ProblemLookAlike, unknown, meant)...)
}

// accessFromIDCS returns a problem for each of the groups, while the person can sign in.
func (s Snapshot) accessFromIDCS(kind ProblemKind, login string, groups []string) Problems {
	if !s.hasPredefinedRole(login) {
		return nil
	}
	var problems Problems
	for _, group := range groups {
		problems = append(problems, Problem{Kind: kind, Login: login, Through: group})
	}
	return problems
}

// externalGroupsSince is ExternalGroupsOf, with those that an earlier read showed if this one hides members.
func (s Snapshot) externalGroupsSince(login string, earlier Problems) []string {
	groups := s.ExternalGroupsOf(login)
	if len(earlier) == 0 || !s.Groups.Hidden() {
		return groups
	}
	for _, problem := range earlier.Of(ProblemLeaverInIDCS, ProblemUnlistedInIDCS) {
		if ident.Same(problem.Login, login) {
			groups = append(groups, problem.Through)
		}
	}
	return ident.SortedOnce(groups)
}

// isNestedInEPMGroup reports whether the members of a group have the access of some EPM group.
func (s Snapshot) isNestedInEPMGroup(name string) bool {
	for group := range s.Groups.Groups() {
		if group.Editable() && containsName(group.Groups, name) {
			return true
		}
	}
	return false
}

// afterLosses leaves out the IDCS groups of those whom the steps leave with no predefined role.
func (problems Problems) afterLosses(steps Steps, snapshot Snapshot) Problems {
	lost := steps.Losses().ByLogin()
	return problems.Where(func(p Problem) bool {
		login := snapshot.spelling(p.Login)
		return p.Through == "" || !snapshot.losesLastRole(login, lost[login].Roles)
	})
}

// higherRoles returns the predefined roles that IDCS groups give above the listed ones. An
// entry with no predefined role relies on such a group, so it denies only Service Administrator.
func (s Snapshot) higherRoles(login string, listedRoles []string, unmanaged Unmanaged) Problems {
	user := s.Users.User(login)
	if user == nil {
		return nil
	}
	highest := 0
	for _, role := range listedRoles {
		highest = max(highest, directory.Rank(role))
	}
	if highest == 0 {
		highest = directory.Rank(directory.ServiceAdministrator) - 1
	}
	var problems Problems
	for _, heldRole := range user.HeldRoles {
		if heldRole.Direct() || directory.Rank(heldRole.Role) <= highest || unmanaged.Roles.Has(heldRole.Role) {
			continue
		}
		for _, group := range ident.Except(s.externalGroupsBehind(user, heldRole), unmanaged.Groups) {
			problems = append(problems, Problem{Kind: ProblemHigherRole, Login: login, Name: heldRole.Role, Through: group})
		}
	}
	return problems
}
