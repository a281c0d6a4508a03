package peoplecsv

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"terraform-provider-epm/internal/ident"
)

const exportAsUTF8 = "export the file again from its source, as UTF-8"

// checkDecoding refuses a name that cannot have been decoded rightly, here or by
// a tool that saved the file earlier.
func checkDecoding(name string, ansi bool) error {
	switch {
	case ident.IsASCII(name):
		return nil
	case ansi:
		return checkCodePage(name)
	case strings.ContainsRune(name, utf8.RuneError):
		return fmt.Errorf("has lost a character to a wrong encoding: %.60q; %s", name, exportAsUTF8)
	case isMisreadUTF8(name):
		return fmt.Errorf("reads %.60q, which is UTF-8 that a tool has opened in another encoding; %s", name, exportAsUTF8)
	case isMisreadASCII(name):
		return fmt.Errorf("reads %.60q, which is plain text that was added to a UTF-16 file; %s", name, exportAsUTF8)
	}
	return nil
}

// plausibleText leaves out what real names in a code page spell by chance.
var plausibleText = newPattern(`^[\x00-\x7f\x{a0}-\x{17f}\x{218}-\x{21b}\x{1e00}-\x{1eff}\x{2000}-\x{206f}\x{feff}\x{fffd}]+$|[^\x00-\x7f\PL]{2}`)

// isMisreadUTF8 finds "josÃ©": in some code page, its bytes are valid UTF-8.
func isMisreadUTF8(name string) bool {
	for _, page := range []*charmap.Charmap{
		charmap.Windows1252, charmap.ISO8859_1, charmap.Windows1250, charmap.Windows1251, charmap.Macintosh, charmap.CodePage437, charmap.CodePage850,
	} {
		if original, err := page.NewEncoder().String(name); err == nil && utf8.ValidString(original) && plausibleText.matches(original) {
			return true
		}
	}
	return false
}

// isMisreadASCII finds pairs of ASCII bytes that were read as one character each.
// Chinese names can be such pairs too, but make neither lines nor addresses.
func isMisreadASCII(name string) bool {
	var pairs []byte
	for _, r := range name {
		if r>>8 == 0 || r>>8 > unicode.MaxASCII || r&0xff > unicode.MaxASCII {
			return false
		}
		pairs = append(pairs, byte(r&0xff), byte(r>>8&0xff))
	}
	return misreadLine.matches(string(pairs))
}

var misreadLine = newPattern(`^([ -~]{3,}\r?\n)+[ -~]*$|^[\w.+-]+@[a-z\d.-]+\.[a-z]{2,}$`)

// sameInLatinCodePages have the same byte in Windows-1250, 1252 and 1254.
const sameInLatinCodePages = "ÁÂÄÇÉËÍÎÓÔÖÚÜáâäçéëíîóôöúüß’–—\u00a0"

// checkCodePage refuses a name from an ANSI file unless its reading is safe: the
// file does not say its code page, and a misread login removes nobody. Cyrillic,
// Greek and other scripts give themselves away by having no ASCII letter nearby.
func checkCodePage(name string) error {
	safe, run := strings.ContainsFunc(name, func(r rune) bool { return r < utf8.RuneSelf }), 0
	for _, r := range name {
		if r < utf8.RuneSelf {
			run = 0
			continue
		}
		run++
		safe = safe && run <= 2 && strings.ContainsRune(sameInLatinCodePages, r)
	}
	if safe {
		return nil
	}
	return fmt.Errorf(`reads %.60q in Windows-1252, but differently in other code pages; %s, `+
		`or name the code page: textdecodebase64(filebase64(path), "windows-1252")`, name, saveAsCSV)
}
