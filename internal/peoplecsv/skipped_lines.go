package peoplecsv

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// Below the header, a line is skipped only if it cannot be someone's row. This file has the
// ruled lines and the comments. totals.go and table.takeHeader have the other two kinds.

const ruleCharacters = "-=+:| "

// fence stands round a list that was pasted from a ticket.
const fence = "```"

// isRule reports whether a row is a line drawn under a header, across a table or round it.
// Quotes make a name of it.
func (r row) isRule() bool {
	isDrawn := func(cell string) bool { return strings.Trim(cell, ruleCharacters) == "" }
	isLong := func(cell string) bool { return len(cell) >= 3 }
	filled := r.filled()
	if len(filled) == 1 && filled[0] == fence {
		return !r.hasQuote()
	}
	for _, cell := range filled {
		if !isDrawn(cell) {
			return false
		}
	}
	return slices.ContainsFunc(filled, isLong) && !r.hasQuote()
}

// isComment reports whether a line starts with # or // and a space, or with ## and no name.
func isComment(line string) bool {
	line = strings.TrimLeftFunc(line, ident.IsPadding)
	if strings.HasPrefix(line, "##") {
		rest := strings.TrimLeft(line, "#")
		return rest == "" || strings.ContainsAny(rest[:1], " \n"+usualSeparators)
	}
	return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "// ")
}

// checkComment passes a comment only if it cannot be data, since a ticket number or a note may
// start as a comment does. In the login's own column, the mark is how a row is turned off.
func (t *table) checkComment(r row) error {
	login := r.cell(t.login)
	if t.login == 0 && (hasLetterOrDigit(login) || len(r.filled()) == 1) {
		return nil
	}
	if t.login > 0 && (login == "" || !couldBeLogin(login) && t.isProse(r)) {
		return nil
	}
	if checkDamage(login, false) != nil {
		_, err := t.name(r, t.login, "login") // Excel shows ##### for what does not fit.
		return err
	}
	return lineError(r.line, fmt.Sprintf("starts as a comment does, but has %.60q where the login belongs; "+
		"quote the first cell if the row is data, and otherwise delete the row or its %q", login, t.separator))
}

// isProse reports whether a space follows each separator of a row, in a file where that is no habit.
func (t *table) isProse(r row) bool {
	separator := string(t.separator)
	return !t.spacesAfterSeparators && strings.Count(r.typed, separator) == strings.Count(r.typed, separator+" ")
}

// checkHashed does the same for a # with no space after it, as a login may have.
func (t *table) checkHashed(r row) error {
	login := r.cell(t.login)
	if len(r.filled()) == 1 && !couldBeLogin(login) {
		return nil
	}
	if login == "" || checkDamage(login, false) != nil {
		_, err := t.name(r, t.login, "login")
		return err
	}
	return lineError(r.line, fmt.Sprintf(`starts with #, and could be a comment or the login %.60q; `+
		`quote the first cell for a login, or put a space after the # for a comment`, login))
}
