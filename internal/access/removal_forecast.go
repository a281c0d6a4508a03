package access

import (
	"slices"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// Forecast says what the removal's apply is going to fail for. groups is nil if they could not be read.
func (r Removal) Forecast(groups *directory.Directory, others *Statements) Forecast {
	_, groupIsPlanned := others.groups.FormerName(r.Group)
	planned := r.failures(groups).Where(func(p Problem) bool {
		switch p.Kind {
		case ProblemMissingGroup, ProblemRenamedGroup:
			return !groupIsPlanned
		case ProblemUnknownLogin, ProblemInactiveMember:
			return !others.givesPredefinedRole(p.Login)
		default:
			return true
		}
	})
	if len(r.Logins) == 0 && groups != nil && r.groupIn(groups) == nil && !groupIsPlanned {
		missing := Problems{r.missingGroup(groups)}
		if r.Prior.IsNew() {
			return Forecast{Brought: missing, IsExcused: true}
		}
		return Forecast{Lasting: missing, IsExcused: true}
	}
	forecast := Forecast{Brought: planned}
	if len(planned) > 0 && !r.Prior.IsNew() {
		earlier := r.Prior.Watched(r.Group).WithReport(r.report)
		earlier.Logins = r.Prior.lastListed()
		forecast = newForecast(planned, earlier.failures(groups))
	}
	forecast.IsExcused = r.FailOn == FailOnNever || r.FailOn == FailOnNotKnownYet
	return forecast
}

// failures are the problems, and the members whom EPM is going to refuse.
func (r Removal) failures(groups *directory.Directory) Problems {
	problems := r.Problems(groups)
	if groups == nil || r.groupIn(groups) == nil || r.AllowInactive {
		return problems
	}
	group := r.groupIn(groups)
	for _, login := range r.withNoPredefinedRole(ident.NewSet(r.Logins).Among(group.Members)) {
		problems = append(problems, Problem{Kind: ProblemInactiveMember, Login: login, Name: group.Name})
	}
	return problems
}

// Dropped returns the logins that state lists, or that a failed apply was to send, and that
// the planned list lacks.
func (s RemovalState) Dropped(planned []string) []string {
	return ident.NewSet(slices.Concat(s.Logins, s.Memory.Unfinished, s.Memory.Attempted)).Except(planned)
}
