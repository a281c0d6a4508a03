package directory

import (
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"terraform-provider-epm/internal/ident"
)

type candidate struct{ name, key string }

type names []candidate

func newNames(list []string) names {
	all := make(names, len(list))
	for i, name := range list {
		all[i] = candidate{name, ident.Key(name)}
	}
	return all
}

// nearest returns the name with the lowest distance up to limit. Ties go by
// name, so that the answer does not depend on EPM's order.
func (all names) nearest(limit int, except ident.Set, distance func(key string) int) string {
	var best string
	for _, c := range all {
		if d := distance(c.key); (d < limit || d == limit && (best == "" || c.name < best)) && !except.Has(c.name) {
			best, limit = c.name, d
		}
	}
	return best
}

// NearestName returns the name of the EPM group most like the given one, or ""
// if there is none.
func (d *Directory) NearestName(name string) string {
	var all names
	for _, group := range d.groups {
		if group.Editable() {
			all = append(all, candidate{group.Name, ident.Key(group.Name)})
		}
	}
	typed := ident.Key(name)
	return all.nearest(math.MaxInt, ident.Set{}, func(key string) int { return levenshtein.ComputeDistance(typed, key) })
}

// slipFor returns the candidate that a login was probably meant to be: one edit
// away, or two if it is long, or the same but for a domain that is
// missing, added or cut short.
func (all names) slipFor(login string, except ident.Set) string {
	const longLogin = 8
	typed := ident.Key(login)
	// Colleagues share a domain, so it does not count towards the length.
	mailbox, _, _ := strings.Cut(typed, "@")
	_, afterDomain, _ := strings.Cut(typed, ".") // EPM used to take "domain.login".
	limit := 1
	if len(mailbox) >= longLogin {
		limit = 2
	}
	return all.nearest(limit, except, func(key string) int {
		other, _, _ := strings.Cut(key, "@")
		cutShort := mailbox != typed && strings.HasPrefix(key, strings.TrimSuffix(typed, "…"))
		if other == typed || key == mailbox || key == afterDomain || cutShort {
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
