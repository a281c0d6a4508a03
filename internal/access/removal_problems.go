package access

import (
	"maps"
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Problems are those that the removal has if EPM is as the reads show it. groups is nil if they
// could not be read. A problem that the reads cannot show lasts.
func (r Removal) Problems(groups *directory.Directory) Problems {
	if len(r.Logins) == 0 {
		return nil
	}
	unknown := r.unknownLogins(groups)
	listed := ident.NewSet(r.Logins)
	earlier := r.Prior.Memory.Unresolved.Problems.Where(func(p Problem) bool { return p.Login == "" || listed.Has(p.Login) })
	group := &directory.Group{}
	var problems Problems
	switch {
	case groups == nil:
		problems = earlier.Where(func(p Problem) bool { return p.Kind != ProblemUnknownLogin })
	case r.groupIn(groups) == nil:
		problems = Problems{r.missingGroup(groups)}
	case r.groupIn(groups).Hidden:
		problems = earlier.Of(ProblemOtherForm, ProblemNestedGroup, ProblemNestedExternal)
	default:
		group = r.groupIn(groups)
		problems = slices.Concat(otherFormsOfMembers(group, listed, unknown), r.nestedAccess(groups, group, earlier))
	}
	if !r.FailOn.mindsUnknownLogins() {
		return problems
	}

	unknown = ident.Except(ident.Except(unknown, problems.Of(ProblemOtherForm).Logins()), ident.NewSet(r.AllowUnknown))
	meant := membersMeantBy(unknown, group, listed)
	if r.report != nil && len(unknown) > len(meant) {
		// One list often serves many groups, and the typo must not look allowable in those that lack the person.
		unexplained := slices.DeleteFunc(slices.Clone(unknown), func(login string) bool { return meant[login] != nil })
		maps.Copy(meant, r.report.People().SuggestThoroughly(unexplained, listed))
	}
	for _, login := range unknown {
		problems = append(problems, Problem{Kind: ProblemUnknownLogin, Login: login, Meant: meant[login]})
	}
	return problems
}

// groupIn is nil unless an EPM group has the removal's name.
func (r Removal) groupIn(groups *directory.Directory) *directory.Group {
	return GroupSpec{Name: r.Group}.Find(groups)
}

// missingGroup follows a rename by the group's identity, if that is known.
func (r Removal) missingGroup(groups *directory.Directory) Problem {
	missing := GroupSpec{Name: r.Group, Identity: r.Prior.Memory.GroupIdentity}
	if renamed := missing.Find(groups); renamed != nil {
		return Problem{Kind: ProblemRenamedGroup, Name: missing.Name, Meant: []string{renamed.Name}}
	}
	return Problem{Kind: ProblemMissingGroup, Name: missing.Name, Meant: groups.NearNames(missing.Name)}
}

func otherFormsOfMembers(group *directory.Group, listed ident.Set, unknown []string) Problems {
	problems := mistypedProblems(ProblemOtherForm, listed.Names(), group.LookAlikeMembers(listed))
	unknown = ident.Except(unknown, problems.Logins())
	if len(unknown) == 0 {
		return problems
	}
	meant := directory.NewPeople(group.Members, group.Emails).Identify(unknown, listed)
	return append(problems, mistypedProblems(ProblemOtherForm, unknown, meant)...)
}

func membersMeantBy(unknown []string, group *directory.Group, listed ident.Set) map[string][]string {
	if len(unknown) == 0 {
		return nil
	}
	return directory.NewPeople(group.Members, group.Emails).SuggestThoroughly(unknown, listed)
}

func (r Removal) nestedAccess(groups *directory.Directory, group *directory.Group, earlier Problems) Problems {
	listed := ident.NewSet(r.Logins)
	inheritance := r.Inherited(groups, group, listed)
	var problems Problems
	for _, login := range listed.Names() {
		for _, path := range inheritance.Paths[login] {
			problem := Problem{Kind: ProblemNestedGroup, Login: login, Name: group.Name, Through: path[0]}
			if directory.IsPredefined(path[0]) || !groups.Group(path[0]).Editable() {
				problem.Kind = ProblemNestedExternal
			}
			problems = append(problems, problem)
		}
	}
	if len(inheritance.Unseen) == 0 {
		return problems
	}
	// The group that gave the access may lie inside one whose members are not shown now.
	shown, _ := groups.NestedIn(group, r.report)
	for _, problem := range newForecast(earlier.Of(ProblemNestedGroup, ProblemNestedExternal), problems).Brought {
		isShown := slices.ContainsFunc(shown, func(nested *directory.Group) bool { return ident.Same(nested.Name, problem.Through) })
		if !isShown || containsName(inheritance.Unseen, problem.Through) {
			problems = append(problems, problem)
		}
	}
	return problems
}

// WithProblems is the state after a look that has found them.
func (s RemovalState) WithProblems(problems Problems, policy FailOn) RemovalState {
	s.Memory.Unresolved = Unresolved{}
	if policy != FailOnNever {
		s.Memory.Unresolved.Problems = problems
	}
	return s
}

// UnseenGroups returns the nested groups whose members EPM did not show.
func (r Removal) UnseenGroups(groups *directory.Directory) []string {
	if groups == nil || r.groupIn(groups) == nil || len(r.Logins) == 0 {
		return nil
	}
	_, unseen := groups.NestedIn(r.groupIn(groups), r.report)
	return unseen
}

// LikelyTypos maps each unknown login that is no problem to the members whom it may have meant.
func (r Removal) LikelyTypos(group *directory.Group, problems Problems) map[string][]string {
	listed := ident.NewSet(r.Logins)
	unknown := ident.Except(listed.Among(r.Prior.Memory.Unknown), problems.Logins())
	return membersMeantBy(ident.Except(unknown, ident.NewSet(r.AllowUnknown)), group, listed)
}
