package peoplecsv

import (
	"fmt"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// An apostrophe before a name says that the name is plain text. It
// counts only before a name that needs it, so that a name such as 't Hart stays whole.
const textMark = "'"

var (
	// plainNumber is the only kind of number that a spreadsheet saves as it was typed.
	plainNumber = newPattern(`^(0|[1-9]\d{0,10})$`)
	// numeric is a number, an amount, a date or a time of day.
	numeric = newPattern(`(?i)^[(\p{Sc}]*[.,]?\d[\d.,:/ -]*(E[+-]?\d+|[AP]M)?[ %)\p{Sc}]*$`)
	// dateWithMonth is such as Mar-26, 1 March or SEPT2.
	dateWithMonth = newPattern(`(?i)^(\d{1,4}[ ./-]*` + monthName + `([ ,./-]*\d{1,4})?|` + monthName + `[ ./-]*\d{1,4}([ ,./-]+\d{2,4})?)$`)
)

const monthName = `(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t(ember)?)?|oct(ober)?|nov(ember)?|dec(ember)?)`

func isChangedBySpreadsheets(name string) bool {
	if !strings.ContainsAny(name, digits) {
		return strings.EqualFold(name, "true") || strings.EqualFold(name, "false")
	}
	return numeric.matches(name) && !plainNumber.matches(name) || dateWithMonth.matches(name)
}

// looksLikeBrokenLine is true of any login that a check in broken_lines.go could refuse.
func looksLikeBrokenLine(login string) bool {
	if strings.ContainsAny(login, usualSeparators) || conflictMarker.matches(login) || looksLikeTotal(login) || totalLabel.matches(login) {
		return true
	}
	login = strings.TrimRight(login, `"`)
	return strings.HasSuffix(headingKey(login), "userlogin") || endsInLoginHeading(login, "Login") || endsInLoginHeading(login, "User")
}

// needsTextMark reports whether a spreadsheet would run or change the name, or whether
// this package would take it for a comment, a heading, a broken line or damage. kind is "login",
// "role" or "group". Stored files have the marks of earlier releases, so no name may stop needing one.
func needsTextMark(name, kind string) bool {
	name = strings.TrimLeft(name, textMark)
	switch {
	case name == "":
		return false
	case strings.ContainsAny(name[:1], "=+-@#"), isChangedBySpreadsheets(name):
		return true
	case kind == "login" && looksLikeBrokenLine(name):
		return true
	case isComment(name), strings.HasPrefix(name, fence), hasComment(name), strings.Trim(name, ruleCharacters) == "":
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

// withoutTextMark returns the name in a cell that has the mark, and needs it.
func withoutTextMark(cell, kind string) (name string, isMarked bool) {
	name, hasApostrophe := strings.CutPrefix(cell, textMark)
	return name, hasApostrophe && needsTextMark(name, kind) && name == ident.Trim(name)
}

func howToMarkAsText(kind string) string {
	return fmt.Sprintf("If that really is the %s, put an apostrophe before it", kind)
}

// markedName is name, for a cell that may have the text mark.
func (t *table) markedName(r row, column int, kind string) (string, error) {
	name, isMarked := withoutTextMark(r.cell(column), kind)
	if !isMarked {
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
