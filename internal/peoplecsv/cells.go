package peoplecsv

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"terraform-provider-epm/internal/ident"
)

var (
	emailAddress = newPattern(`^[^\s@]+@[^\s@]+\.\w+$`)
	// oneWordName is capitalised, or in a script that has no capitals.
	oneWordName = newPattern(`^(\p{Lu}\p{Ll}+|\p{Lo}+)$`)
	roleNames   = []string{"User", "Viewer"} // The others have a space.
)

// isPersonsName reports whether a cell reads as a name rather than a login.
func isPersonsName(cell string, evenOneWord bool) bool {
	return !strings.Contains(cell, "@") && strings.ContainsFunc(cell, unicode.IsSpace) || evenOneWord && oneWordName.matches(cell)
}

const (
	exportAsText = `export the file again from its source, and either do not open it in a spreadsheet or import the column as "Text"`
	fixAtSource  = "put the right value in the source, and export the file again"
)

// damage is what tools do to a cell. What it held before cannot be told.
type damage struct {
	// mayMatch is a quick test that spares most cells the slow pattern.
	mayMatch      func(cell string) bool
	pattern       pattern
	happened, fix string
	// inGroups means that no group would be named so either.
	inGroups bool
}

const digits = "0123456789"

func startsWithOneOf(characters string) func(string) bool {
	return func(cell string) bool { return strings.IndexByte(characters, cell[0]) >= 0 }
}

func holdsOneOf(characters ...byte) func(string) bool {
	return func(cell string) bool {
		return slices.ContainsFunc(characters, func(c byte) bool { return strings.IndexByte(cell, c) >= 0 })
	}
}

var damages = []damage{{
	mayMatch: startsWithOneOf(digits),
	pattern:  newPattern(`^\d([.,]\d+[Ee][+-]?|[Ee][+-])\d+$`),
	happened: "a long number that a spreadsheet has rounded",
	fix:      exportAsText,
	inGroups: true,
}, {
	mayMatch: startsWithOneOf(digits),
	pattern:  newPattern(`^(\d+[.,]0{1,2}|\d{1,3}(,\d{3})+(\.0+)?)$`),
	happened: "a number that a tool has reformatted",
	fix:      exportAsText,
}, {
	mayMatch: startsWithOneOf(digits + "JFMASOND"),
	pattern:  newPattern(`^(\d{1,2}-` + month + `(-\d{2,4})?|` + month + `-\d\d|(\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?[/.]\d\d?[/.](\d\d){1,2})([ T]\d\d?:\d\d.*)?)$`),
	happened: "a date, as a spreadsheet makes of some logins",
	fix:      exportAsText,
}, {
	mayMatch: func(cell string) bool {
		return cell[0] == '#' || strings.HasSuffix(cell, "…") || strings.HasSuffix(cell, "...")
	},
	pattern:  newPattern(`^(#{3,}|.+(…|\.\.\.))$`),
	happened: "cut short to fit a column",
	fix:      "export the data itself rather than a display of it",
}, {
	mayMatch: startsWithOneOf("#E"),
	pattern:  newPattern(`^(#(N/A|NV|[\p{Lu}/0_¡¿]+[!?])|Err:\d{3})$`),
	happened: "the error of a formula",
	fix:      fixAtSource,
	inGroups: true,
}, {
	mayMatch: startsWithOneOf("="),
	pattern:  newPattern(`^=(\p{Lu}[\p{Lu}.]+\(.*|\$?[A-Z]{1,2}\$?\d+)$`),
	happened: "a formula rather than its value",
	fix:      saveAsCSV,
	inGroups: true,
}, {
	mayMatch: func(cell string) bool { return strings.IndexByte(`Nn<\TF[S`, cell[0]) >= 0 || cell == "undefined" },
	pattern:  newPattern(`^(NULL|null|NaN|None|N/A|n/a|<NA>|\\N|undefined|TRUE|FALSE|\[object Object\]|System\.[\w.]+(\[\]|` + "`" + `\d.*))$`),
	happened: "what a tool writes in place of a value",
	fix:      fixAtSource,
}, {
	mayMatch: holdsOneOf('?'),
	pattern:  newPattern(`\?`),
	happened: `missing letters that were saved as "?"`,
	fix:      exportAsUTF8,
}, {
	mayMatch: holdsOneOf('&', '_', '+'),
	pattern:  newPattern(`&(amp|apos|quot|lt|gt|nbsp|#\d+|#x[\da-fA-F]+);|_x00[\dA-F]{2}_|\+A[A-Za-z\d]{2}-`),
	happened: "text with a tool's escape codes left in",
	fix:      exportAsUTF8,
	inGroups: true,
}}

const month = `(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`

// checkDamage says what happened to a cell, in words that follow "a login that".
func checkDamage(cell string, isGroup bool) error {
	if cell == "" {
		return nil
	}
	for _, d := range damages {
		if (d.inGroups || !isGroup) && d.mayMatch(cell) && d.pattern.matches(cell) {
			return fmt.Errorf("reads %.60q, which is %s; %s", cell, d.happened, d.fix)
		}
	}
	return nil
}

// couldBeLogin reports whether a comment's cell may be a login rather than prose.
func couldBeLogin(cell string) bool {
	isAddressWithName := strings.HasSuffix(cell, ">") && strings.Contains(cell, "@")
	return hasLetterOrDigit(cell) && (!strings.ContainsFunc(cell, ident.IsPadding) || isAddressWithName)
}

func hasLetterOrDigit(cell string) bool {
	return strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
}
