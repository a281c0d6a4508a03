package directory

import (
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"terraform-provider-epm/internal/ident"
)

type candidate struct{ name, key string }

// Candidates are the names that a mistyped one may have meant.
type Candidates []candidate

// NewCandidates prepares the names for comparison.
func NewCandidates(names []string) Candidates {
	all := make(Candidates, len(names))
	for i, name := range names {
		all[i] = candidate{name, ident.Key(name)}
	}
	return all
}

// nearest returns the name with the lowest distance up to limit. Ties go by
// name, so that the answer does not depend on EPM's order.
func (all Candidates) nearest(limit int, distance func(key string) int) string {
	var best string
	for _, c := range all {
		if d := distance(c.key); d < limit || d == limit && (best == "" || c.name < best) {
			best, limit = c.name, d
		}
	}
	return best
}

// NearestName returns the name of the EPM group most like the given one, or ""
// if there is none.
func (d *Directory) NearestName(name string) string {
	var all Candidates
	for _, group := range d.groups {
		if group.Editable() {
			all = append(all, candidate{group.Name, ident.Key(group.Name)})
		}
	}
	typed := ident.Key(name)
	return all.nearest(math.MaxInt, func(key string) int { return levenshtein.ComputeDistance(typed, key) })
}

// SlipFor returns the candidate that a login was probably meant to be: one edit
// away, or two if it is long, or the same but for a missing or added domain.
func (all Candidates) SlipFor(login string) string {
	const longLogin = 8
	typed := ident.Key(login)
	// Colleagues share a domain, so it does not count towards the length.
	mailbox, _, _ := strings.Cut(typed, "@")
	limit := 1
	if len(mailbox) >= longLogin {
		limit = 2
	}
	return all.nearest(limit, func(key string) int {
		if other, _, _ := strings.Cut(key, "@"); other == typed || key == mailbox {
			return 1
		}
		if max(len(key)-len(typed), len(typed)-len(key)) > limit {
			return math.MaxInt
		}
		distance := levenshtein.ComputeDistance(typed, key)
		if distance == 2 && sameLetters(typed, key) {
			return 1 // Two letters swapped are one slip.
		}
		return distance
	})
}

func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
}
