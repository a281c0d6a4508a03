package logincsv

import (
	"fmt"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// In an access file, an apostrophe before a name says that the name is plain text. It
// counts only before a name that needs it, so that a name such as 't Hart stays whole.
const textMark = "'"

var changedBySpreadsheets = newPattern(`^(0\d+|\d{12,}|\d+[Ee]\d+)$`)

// needsTextMark reports whether a spreadsheet would run or change the name, or whether
// this package would take it for a comment, a heading or damage. kind is "login",
// "role" or "group".
func needsTextMark(name, kind string) bool {
	name = strings.TrimLeft(name, textMark)
	switch {
	case name == "":
		return false
	case strings.ContainsAny(name[:1], "=+-@#"), changedBySpreadsheets.matches(name):
		return true
	case isComment(name), strings.Trim(name, ruleCharacters) == "":
		return true
	case kind == "login" && meaningOf(name) != unknown, meaningOf(name) == sureLogin:
		return true
	}
	return checkDecoding(name, false) != nil || checkDamage(name, kind != "login") != nil
}

func markAsText(name, kind string) string {
	if needsTextMark(name, kind) {
		return textMark + name
	}
	return name
}

// markedName is name, for a cell that may have the text mark.
func (t *table) markedName(r row, column int, kind string) (string, error) {
	name, marked := strings.CutPrefix(r.cell(column), textMark)
	if !marked || !needsTextMark(name, kind) || name != ident.Trim(name) {
		return t.name(r, column, kind)
	}
	err := ident.Check(name)
	if err == nil && t.ansi {
		err = checkDecoding(name, true)
	}
	if err != nil {
		return "", lineError(r.line, fmt.Sprintf("has a %s that %v", kind, err))
	}
	return name, nil
}
