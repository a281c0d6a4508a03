package logincsv

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"terraform-provider-epm/internal/ident"
)

// meaning is what a heading says of its column, in rising order of interest.
type meaning int

const (
	unknown    meaning = iota
	detail             // Something else that lists of people have.
	address            // It names the person, but need not be the login.
	maybeLogin         // The login in some exports, and a name or number in others.
	weakLogin          // Taken as the login, though it is also a word in data.
	sureLogin
)

// Each pattern is of a whole key, so that "Manager Username" matches none.
var meanings = []struct {
	meaning
	pattern
}{
	{sureLogin, newPattern(`^userlogin$`)},
	{weakLogin, newPattern(`^(login|user)$`)},
	{maybeLogin, newPattern(`^(epm|oracle|cloud|idcs|sso|ad|domain|network|windows|employee)?` +
		`(user(name|id)|(user)?(login|logon|signin)(name|id)?|userprincipalname|upn|samaccountname|uid)([\[(*].*)?$`)},
	{address, newPattern(`^(user|work|primary|business)?e?mail(address)?$`)},
	{detail, newPattern(`^((first|last|full|display|group)?name|group|role|direct|department|status)$`)},
}

func meaningOf(heading string) meaning {
	key := headingKey(heading)
	for _, m := range meanings {
		if m.matches(key) {
			return m.meaning
		}
	}
	return unknown
}

func headingKey(heading string) string {
	return strings.Map(func(r rune) rune {
		if isLeftOutOfKeys(r) {
			return -1
		}
		return r
	}, ident.Key(heading))
}

// hasKey reports whether key is the heading's key. Every cell of a file is asked this,
// so it stops at the first letter that differs, and makes no copy of an ASCII heading.
func hasKey(heading, key string) bool {
	matched := 0
	for i := range len(heading) {
		c := heading[i]
		if c >= utf8.RuneSelf || i+1 < len(heading) && heading[i+1] >= utf8.RuneSelf {
			return headingKey(heading) == key // An accent may join the letter before it.
		}
		if isLeftOutOfKeys(rune(c)) {
			continue
		}
		if matched == len(key) || unicode.ToLower(rune(c)) != rune(key[matched]) {
			return false
		}
		matched++
	}
	return matched == len(key)
}

func isLeftOutOfKeys(r rune) bool {
	return r == '_' || r == '-' || ident.IsPadding(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Pd, r)
}

// knownHeadings counts the cells that could be headings.
func (r row) knownHeadings() (count int) {
	for _, cell := range r.cells {
		if meaningOf(cell) != unknown {
			count++
		}
	}
	return count
}

// headsPeople reports whether some cell could head a column that names the person.
func (r row) headsPeople() bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return meaningOf(cell) >= address })
}

func hasHeading(headings []string, key string) bool {
	return slices.ContainsFunc(headings, func(heading string) bool { return hasKey(heading, key) })
}
