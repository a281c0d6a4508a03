package directory

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	// Entra's form of a guest: amy_example.com#EXT#@tenant.onmicrosoft.com.
	guest = regexp.MustCompile(`(?i)^(.+)_([^_]+)#EXT#@.*$`)
	// A scheme, a domain or a claim: mailto:amy, CORP\amy, i:0#.f|membership|amy, CN=amy.
	prefix    = regexp.MustCompile(`(?i)^(.*\\|.*:|.*\|membership\||(cn|uid)=)`)
	bracketed = regexp.MustCompile(`[<(\[]([^<(\[\])>]+)[>)\]]`)
)

// unwrap returns what may be logins or addresses inside a name that a mail
// program, Windows or a spreadsheet has wrapped or joined. loose means that they
// may also be the words of a person's name.
func unwrap(typed string) (pieces []string, loose bool) {
	if unescaped, err := url.PathUnescape(typed); err == nil {
		typed = unescaped
	}
	typed = guest.ReplaceAllString(typed, "$1@$2")
	if match := bracketed.FindStringSubmatch(typed); match != nil && !strings.Contains(typed, "@") {
		typed = match[1]
	}
	if !strings.Contains(typed, "@") {
		typed, _, _ = strings.Cut(typed, ",OU=")
		typed = prefix.ReplaceAllString(typed, "")
	}
	for piece := range strings.FieldsFuncSeq(typed, isWrapping) {
		if piece = strings.Trim(piece, `'‘’.-–•*`); piece != "" {
			pieces = append(pieces, piece)
		}
	}
	// Beside an address, the other words are a display name or a prefix.
	if addresses := slices.DeleteFunc(slices.Clone(pieces), func(piece string) bool { return !strings.Contains(piece, "@") }); len(addresses) > 0 {
		return addresses, false
	}
	return pieces, len(pieces) > 1
}

func isWrapping(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune("<>()[]{}\"“”„«»`,;:|\\/=?", r)
}

// withoutZeros is a number as a spreadsheet shows it, or "" for any other name.
func withoutZeros(name string) string {
	name = strings.TrimSuffix(name, ".0")
	if strings.Trim(name, "0123456789") != "" {
		return ""
	}
	return strings.TrimLeft(name, "0")
}
