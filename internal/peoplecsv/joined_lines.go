package peoplecsv

import (
	"fmt"
	"slices"
	"strings"
)

// A command such as "echo … >> file" joins its row to the last line of a file that has no last
// line end. The person in that row would be lost among the other line's cells.

const mayLackLineEnd = "If a line end is missing between two rows, add it"

// usualHeadings are those that people give the columns of a list, beside the ones in meanings.
var usualHeadings = append([]string{"from", "until", "note", "notes", "date", "decision", "rolename"}, ignoredHeadings...)

var (
	// restOfHeading is how a usual heading goes on in a longer one, such as GroupType or Note2.
	restOfHeading = newPattern(`(?i)^([^\pL\d]|\d{1,2}$|(s|d|id|no|type|name|date|code|number|text|description)\b)`)
	// plainValue is an address, a ticket, a number or a date, which no heading is.
	plainValue = newPattern(`^(\S+@\S+|\p{Lu}+-?\d+|\d[\d./-]*|Viewer|Power User|Service Administrator)$`)
)

func isUsualHeading(cell string) bool {
	return meaningOf(cell) != unknown || slices.Contains(usualHeadings, headingKey(cell))
}

// runsIntoText reports whether a cell is a usual heading with other text straight after it.
func runsIntoText(cell string) bool {
	if isUsualHeading(cell) {
		return false
	}
	const longestHeading = 30
	for end := min(len(cell)-1, longestHeading); end > 0; end-- {
		endsInLetter := hasLetterOrDigit(cell[end-1 : end])
		if endsInLetter && isUsualHeading(cell[:end]) {
			return !restOfHeading.matches(cell[end:])
		}
	}
	return false
}

func joinedHeader(line int, cell string) error {
	return lineError(line, fmt.Sprintf("has the heading %.60q, which looks like the header joined to a row, so a line end is missing; "+
		"put a line end after the last heading, or rename the column if that really is its heading", cell))
}

// joinedLines watches one table.
type joinedLines struct {
	header row
	// widest counts the cells of the widest row.
	widest int
	// doubled counts the rows with the cells of two, and firstDoubled is the line of the first.
	doubled, firstDoubled int
}

func (j *joinedLines) add(t *table, r row) {
	j.widest = max(j.widest, len(r.cells))
	// In a later column, the second login would stand beyond the header, which every reader refuses.
	if t.login == 0 && t.width > 1 && len(r.cells) == 2*t.width-1 && r.cells[t.width-1] != "" {
		j.doubled++
		if j.firstDoubled == 0 {
			j.firstDoubled = r.line
		}
	}
}

func (j *joinedLines) checkHeader(t *table) error {
	for joint := max(t.login, j.widest-1, 1); joint < len(j.header.cells); joint++ {
		if j.rowStartsIn(joint) {
			return joinedHeader(j.header.line, j.header.cells[joint])
		}
	}
	return nil
}

// check runs at the end of the table.
func (j *joinedLines) check(t *table) error {
	if err := j.checkHeader(t); err != nil {
		return err
	}
	separatorEndsEveryRow := t.width == 2 && t.rowsInTable > 1 && j.doubled == t.rowsInTable
	if j.doubled > 0 && !separatorEndsEveryRow {
		return lineError(j.firstDoubled, fmt.Sprintf("has %d cells, and the header has %d. %s. Otherwise delete the empty cells at the end of the line",
			2*t.width-1, t.width, mayLackLineEnd))
	}
	return nil
}

// rowStartsIn reports whether a row seems to start inside a heading that no other row reaches past.
func (j *joinedLines) rowStartsIn(joint int) bool {
	cell := j.header.cells[joint]
	rest := j.header.cells[joint+1:]
	if cell == "" || isUsualHeading(cell) || len(rest) > joint {
		return false
	}
	if len(rest) == 0 {
		// The row would be a login alone, and then the other rows' width says nothing.
		return runsIntoText(cell) && (j.widest == 0 || strings.Contains(cell, "@"))
	}
	hasValue := strings.Contains(cell, "@") || slices.ContainsFunc(rest, plainValue.matches)
	isWholeRow := len(rest) == joint
	if runsIntoText(cell) {
		return isWholeRow || hasValue || !slices.ContainsFunc(rest, isUsualHeading)
	}
	return isWholeRow && (hasValue || j.widest == joint+1 && !slices.ContainsFunc(rest, isUsualHeading))
}
