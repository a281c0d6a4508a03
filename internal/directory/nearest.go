package directory

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"terraform-provider-epm/internal/ident"
)

type candidate struct {
	name, key string
	letters   uint64
}

// letterParity has one bit for each letter that a name holds an odd number of times.
func letterParity(key string) uint64 {
	var parity uint64
	for _, letter := range key {
		parity ^= 1 << (letter % 64)
	}
	return parity
}

type names []candidate

func newNames(list []string) names {
	all := make(names, len(list))
	for i, name := range list {
		key := ident.Key(name)
		all[i] = candidate{name: name, key: key, letters: letterParity(key)}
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

// NearNames returns the EPM groups whose name is a slip away from the given one, or else those
// that contain it. People copy a suggestion, so a name that is merely the nearest is none.
func (d *Directory) NearNames(name string) []string {
	const most = 3
	s := newSlip(name)
	s.ignoresDigits = true
	var slips, containing []string
	for _, group := range d.groups {
		key := ident.Key(group.Name)
		switch {
		case !group.Editable():
		case s.edits(key) <= s.limit:
			slips = append(slips, group.Name)
		case strings.Contains(key, s.typed):
			containing = append(containing, group.Name)
		}
	}
	near := slips
	if len(near) == 0 {
		near = containing
	}
	slices.Sort(near)
	return near[:min(len(near), most)]
}

// slip measures how far names are from one that may have been mistyped.
type slip struct {
	// written is the name as the user wrote it. The other three are keys.
	written, typed, mailbox, afterDomain string
	// limit is the greatest distance of a name that may have been meant: one edit, or
	// two if the typed name is long.
	limit int
	// ignoresDigits means that a name which differs only in digits is someone else's.
	ignoresDigits bool
}

func newSlip(name string) slip {
	const longLogin = 8
	s := slip{typed: ident.Key(name), limit: 1}
	s.mailbox, _, _ = strings.Cut(s.typed, "@")
	_, s.afterDomain, _ = strings.Cut(s.typed, ".") // EPM used to accept "domain.login".
	// Colleagues share a domain, so it does not count towards the length.
	if len(s.mailbox) >= longLogin {
		s.limit = 2
	}
	return s
}

// distance counts as one edit a domain that is missing, added or cut short.
func (s slip) distance(key string) int {
	mailbox, _, _ := strings.Cut(key, "@")
	cutShort := s.mailbox != s.typed && strings.HasPrefix(key, strings.TrimSuffix(s.typed, "…"))
	if mailbox == s.typed || key == s.mailbox || key == s.afterDomain || cutShort {
		return 1
	}
	return s.edits(key)
}

// edits counts the slips of the finger between the typed name and another.
func (s slip) edits(key string) int {
	if max(len(key)-len(s.typed), len(s.typed)-len(key)) > s.limit {
		return math.MaxInt
	}
	if s.ignoresDigits && differOnlyInDigits(s.typed, key) {
		return math.MaxInt
	}
	distance := levenshtein.ComputeDistance(s.typed, key)
	if distance == 2 && sameLetters(s.typed, key) {
		return 1 // Two letters swapped are one slip.
	}
	if distance == 2 && differOnlyInOneShortPart(s.typed, key) {
		return math.MaxInt
	}
	return distance
}

// differOnlyInOneShortPart is true of kai.berg and fay.berg, and of HR Planning and IT Planning.
// Two slips in so few letters make another name.
func differOnlyInOneShortPart(a, b string) bool {
	const longestShortPart = 5
	for {
		endOfA := strings.IndexAny(a+"@", " ._-@")
		endOfB := strings.IndexAny(b+"@", " ._-@")
		if a[:endOfA] != b[:endOfB] {
			isShort := max(utf8.RuneCountInString(a[:endOfA]), utf8.RuneCountInString(b[:endOfB])) <= longestShortPart
			return isShort && a[endOfA:] == b[endOfB:]
		}
		hasNextPart := endOfA < len(a) && endOfB < len(b) && a[endOfA] == b[endOfB] && a[endOfA] != '@'
		if !hasNextPart {
			return false
		}
		a = a[endOfA+1:]
		b = b[endOfB+1:]
	}
}

// slipFor returns the candidate that a name was probably meant to be.
func (all names) slipFor(s slip, except ident.Set) string {
	return all.nearest(s.limit, except, s.distance)
}

// differOnlyInDigits is true of staff numbers such as e1041 and e1042.
func differOnlyInDigits(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	for i := range len(a) {
		bothDigits := isDigit(a[i]) && isDigit(b[i])
		if a[i] != b[i] && !bothDigits {
			return false
		}
	}
	return true
}

func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
}
