package logincsv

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
var damage = []struct {
	pattern       pattern
	happened, fix string
	// inGroups means that no group would be named so either.
	inGroups bool
}{
	{newPattern(`^\d([.,]\d+[Ee][+-]?|[Ee][+-])\d+$`), "a long number that a spreadsheet has rounded", exportAsText, true},
	{newPattern(`^(\d+[.,]0{1,2}|\d{1,3}(,\d{3})+(\.0+)?)$`), "a number that a tool has reformatted", exportAsText, false},
	{
		newPattern(`^(\d{1,2}-` + month + `(-\d{2,4})?|` + month + `-\d\d|(\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?[/.]\d\d?[/.](\d\d){1,2})([ T]\d\d?:\d\d.*)?)$`),
		"a date, as a spreadsheet makes of some logins", exportAsText, false,
	},
	{newPattern(`^(#{3,}|.+(…|\.\.\.))$`), "cut short to fit a column", "export the data itself rather than a display of it", false},
	{newPattern(`^(#(N/A|NV|[\p{Lu}/0_¡¿]+[!?])|Err:\d{3})$`), "the error of a formula", fixAtSource, true},
	{newPattern(`^=(\p{Lu}[\p{Lu}.]+\(.*|\$?[A-Z]{1,2}\$?\d+)$`), "a formula rather than its value", saveAsCSV, true},
	{
		newPattern(`^(NULL|null|NaN|None|N/A|n/a|<NA>|\\N|undefined|TRUE|FALSE|\[object Object\]|System\.[\w.]+(\[\]|` + "`" + `\d.*))$`),
		"what a tool writes in place of a value", fixAtSource, false,
	},
	{newPattern(`\?`), `missing letters that were saved as "?"`, exportAsUTF8, false},
	{newPattern(`&(amp|apos|quot|lt|gt|nbsp|#\d+|#x[\da-fA-F]+);|_x00[\dA-F]{2}_|\+A[A-Za-z\d]{2}-`), "text with a tool's escape codes left in", exportAsUTF8, true},
}

const month = `(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`

// checkDamage says what happened to a cell, in words that follow "a login that".
func checkDamage(cell string, isGroup bool) error {
	for _, d := range damage {
		if (d.inGroups || !isGroup) && d.pattern.matches(cell) {
			return fmt.Errorf("reads %.60q, which is %s; %s", cell, d.happened, d.fix)
		}
	}
	return nil
}

// couldBeLogin reports whether a comment's cell may be a login rather than prose.
func couldBeLogin(cell string) bool {
	return strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) &&
		(!strings.ContainsFunc(cell, ident.IsPadding) || strings.HasSuffix(cell, ">") && strings.Contains(cell, "@"))
}

const ruleCharacters = "-=+:| "

// isRule reports whether a row is a line drawn under a header or across a table.
func (r row) isRule() bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return len(cell) >= 3 }) &&
		!slices.ContainsFunc(r.cells, func(cell string) bool { return strings.Trim(cell, ruleCharacters) != "" })
}
