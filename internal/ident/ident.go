// Package ident says when two logins or two group names are the same, and
// which of them are fit to send to EPM.
package ident

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// MaxLength is EPM's limit, in characters.
const MaxLength = 256

const (
	zeroWidthNonJoiner = '\u200c'
	zeroWidthJoiner    = '\u200d'
)

// IsPadding reports whether r is a space, or one of the invisible marks that
// come with pasted text.
func IsPadding(r rune) bool {
	return unicode.IsSpace(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r)
}

// Trim removes the padding round a name.
func Trim(name string) string {
	if name != "" && isVisibleASCII(name[0]) && isVisibleASCII(name[len(name)-1]) {
		return name // Most names, and a file has many.
	}
	return strings.TrimFunc(name, IsPadding)
}

func isVisibleASCII(c byte) bool { return ' ' < c && c < utf8.RuneSelf }

// Clean trims a name, and composes its accents as Terraform does with every string.
func Clean(name string) string { return norm.NFC.String(Trim(name)) }

// Key is equal for names that differ only in padding or letter case. It folds
// letter by letter, because "straße" and "strasse" can be two people.
func Key(name string) string {
	if IsASCII(name) {
		return strings.ToLower(Trim(name)) // Most names, and a directory has many.
	}
	return strings.Map(fold, Clean(name))
}

// Same reports whether two names differ only in padding or letter case.
func Same(a, b string) bool {
	if IsASCII(a) && IsASCII(b) {
		return strings.EqualFold(Trim(a), Trim(b)) // As below, without making two keys.
	}
	return Key(a) == Key(b)
}

func fold(r rune) rune {
	if r >= utf8.RuneSelf {
		lowest := r
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			lowest = min(lowest, other)
		}
		r = lowest
	}
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}

// Check says what is wrong with a name, in words that follow "the login" or
// "the group name".
func Check(name string) error {
	name = Trim(name)
	if name == "" {
		return errors.New("is blank")
	}
	if length := utf8.RuneCountInString(name); length > MaxLength {
		return fmt.Errorf("has %d characters, and EPM allows %d", length, MaxLength)
	}
	for _, r := range name {
		switch {
		case ' ' <= r && r <= '~':
		case r == zeroWidthNonJoiner || r == zeroWidthJoiner: // Part of the spelling in Persian and Indic scripts.
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp):
			return fmt.Errorf("holds a control character (%U): %q", r, name)
		case r == utf8.RuneError:
			return fmt.Errorf("has lost a character to a wrong encoding: %q", name)
		}
	}
	return nil
}

// SortedOnce sorts the names, and keeps the first spelling of each.
func SortedOnce(names []string) []string {
	if len(names) < 2 {
		return names
	}
	return slices.Sorted(slices.Values(NewSet(names).Names()))
}
