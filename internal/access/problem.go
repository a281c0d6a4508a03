package access

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// Problem is access that a resource denies and that no write of ours can end, or a login that is
// plainly a mistake. It stops no plan and no other login. It fails the apply once all else is done.
// Its JSON is part of the state format.
type Problem struct {
	Kind  ProblemKind `json:"kind"`
	Login string      `json:"login,omitempty"`
	// Name is the group or role that the problem is about, and Through is the group that gives it.
	Name    string `json:"name,omitempty"`
	Through string `json:"through,omitempty"`
	// Meant are the logins, or the groups, that may have been meant.
	Meant []string `json:"meant,omitempty"`
}

// ProblemKind decides a problem's words and its ways out.
type ProblemKind string

// The kinds.
const (
	// ProblemUnknownLogin is a login that EPM refused, and that nothing shows to exist.
	ProblemUnknownLogin ProblemKind = "unknown login"
	// ProblemOtherForm is surely someone's address, or their login in other text or letters.
	ProblemOtherForm ProblemKind = "another form of a login"
	// ProblemLookAlike is an added login that EPM does not know, and that is a slip away from someone with access.
	ProblemLookAlike ProblemKind = "look-alike login"
	// ProblemNestedGroup is access through a nested EPM group, which another removal can end.
	ProblemNestedGroup ProblemKind = "nested group"
	// ProblemNestedExternal is access through a nested IDCS group or role.
	ProblemNestedExternal ProblemKind = "nested IDCS group or role"
	// ProblemMissingGroup has the names that are near in Meant.
	ProblemMissingGroup ProblemKind = "missing group"
	// ProblemRenamedGroup has the new name in Meant.
	ProblemRenamedGroup ProblemKind = "renamed group"
	// ProblemLeaverInIDCS is the IDCS group of someone who is listed with nothing, which nothing excuses.
	ProblemLeaverInIDCS ProblemKind = "leaver in an IDCS group"
	// ProblemUnlistedInIDCS is the IDCS group of someone whom epm_access has dropped, or does not list.
	ProblemUnlistedInIDCS ProblemKind = "unlisted person in an IDCS group"
	// ProblemHigherRole is a predefined role from an IDCS group, above every one in the person's entry.
	ProblemHigherRole ProblemKind = "higher role through an IDCS group"
	// ProblemInactiveMember is only foreseen, and never in state: EPM's refusal fails the job itself.
	ProblemInactiveMember ProblemKind = "inactive member"
)

// Problems are those of one resource.
type Problems []Problem

// Where returns the problems that pass the test.
func (problems Problems) Where(test func(Problem) bool) Problems {
	var kept Problems
	for _, problem := range problems {
		if test(problem) {
			kept = append(kept, problem)
		}
	}
	return kept
}

// Of returns the problems of the kinds.
func (problems Problems) Of(kinds ...ProblemKind) Problems {
	return problems.Where(func(problem Problem) bool { return slices.Contains(kinds, problem.Kind) })
}

// Logins returns each login once.
func (problems Problems) Logins() ident.Set {
	var logins []string
	for _, problem := range problems {
		if problem.Login != "" {
			logins = append(logins, problem.Login)
		}
	}
	return ident.NewSet(logins)
}

// problemKey is equal for two spellings of one problem.
type problemKey struct {
	kind                 ProblemKind
	login, name, through string
}

func (p Problem) key() problemKey {
	return problemKey{p.Kind, ident.Key(p.Login), ident.Key(p.Name), ident.Key(p.Through)}
}

// Key is equal for two lists of the same problems, in any order and spelling.
func (problems Problems) Key() string {
	keys := make([]string, len(problems))
	for i, problem := range problems {
		keys[i] = fmt.Sprintf("%q", problem.key())
	}
	slices.Sort(keys)
	return strings.Join(keys, " ")
}

// Forecast says whose failure each problem of a plan is.
type Forecast struct {
	// Brought come with this change. Lasting are those that the arguments of the last apply have too.
	Brought, Lasting Problems
	// IsExcused means that they fail no apply, because of fail_on or an empty list.
	IsExcused bool
}

// newForecast needs both lists to come from the same read.
func newForecast(planned, earlier Problems) Forecast {
	isEarlier := make(map[problemKey]bool, len(earlier))
	for _, problem := range earlier {
		isEarlier[problem.key()] = true
	}
	return Forecast{
		Brought: planned.Where(func(problem Problem) bool { return !isEarlier[problem.key()] }),
		Lasting: planned.Where(func(problem Problem) bool { return isEarlier[problem.key()] }),
	}
}

// All returns every problem of the plan.
func (f Forecast) All() Problems { return slices.Concat(f.Brought, f.Lasting) }

// Unresolved is what a removal, an offboarding and epm_access each remember of their problems.
// Its JSON is part of the state format.
type Unresolved struct {
	// Problems are those of the latest read that could show them.
	Problems Problems `json:"problems,omitempty"`
	// Unchecked means that the latest refresh could not look, because the provider's configuration was unknown.
	Unchecked bool `json:"unchecked,omitempty"`
}

// NeedsUpdate goes by state alone. Terraform plans again during the apply, and drops an update
// for which that plan finds no reason.
func (u Unresolved) NeedsUpdate() bool { return len(u.Problems) > 0 || u.Unchecked }

// mistypedProblems returns one problem for each login that meant maps to someone.
func mistypedProblems(kind ProblemKind, logins []string, meant map[string][]string) Problems {
	var problems Problems
	for _, login := range logins {
		if len(meant[login]) > 0 {
			problems = append(problems, Problem{Kind: kind, Login: login, Meant: meant[login]})
		}
	}
	return problems
}
