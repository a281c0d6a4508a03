package peoplecsv

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Reports and database tools end a table with a line that counts its rows. Such a line is
// skipped only at the end of a table, and only if nobody could have it as a row.

const (
	countedThings = `((user|login|member|account|employee|leaver|row|record|item|result)(s|\(s\))?|people|entries)`
	aCount        = `\d[\d,.]*`
	queryVerb     = `(selected|affected|returned|retrieved|fetched|produced|exported|in set)`
	reportVerb    = `(total|found|listed|exported)`
	// shortLabel needs a colon after it. longLabel does not.
	shortLabel = `((grand )?total|count|` + countedThings + `)`
	longLabel  = `(grand total|total count|((total )?(number|no\.?|count) of|total( of)?) ` + countedThings + `|` + countedThings + ` (count|` + reportVerb + `))`
)

var (
	// anyTotal also matches what could be a name, such as "1100 Users" and "employee:10417".
	anyTotal = newPattern(`(?i)^(` +
		`\(?(` + aCount + `|no) (row|record)(s|\(s\))?( ` + queryVerb + `)?\)?\.?( \([\d.]+ ?(s|sec|seconds|ms)\))?|(` +
		shortLabel + ` ?[:=][ ,;|\t]*` + aCount + `( ` + countedThings + `)?|` +
		longLabel + `[ :=,;|\t]+` + aCount + `|` +
		`(grand )?total( of)? ` + aCount + `( ` + countedThings + `)?|` +
		aCount + ` ` + countedThings + `( (in total|` + reportVerb + `))?` +
		`)\.?)$`)
	// sentenceOfATool is what sets a total apart from every login: a colon and a space, brackets or a verb.
	sentenceOfATool = newPattern(`(?i)[:=] |^\(|^(total )?(number|no\.?|count) of | (` + queryVerb + `|in total|` + reportVerb + `)\b[^\d]*(\(.*\))?$`)
	totalLabel      = newPattern(`(?i)^(` + shortLabel + ` ?[:=]|` + longLabel + ` ?[:=]?)$`)
	numberInTotal   = newPattern(aCount)
	// thousands is the rest of a number that a comma has split.
	thousands = newPattern(`^\d{3}($|\D)`)
)

func looksLikeTotal(cell string) bool {
	// The first tests spare most rows the slower pattern.
	return strings.ContainsAny(cell, " :=") && !strings.Contains(cell, "@") && anyTotal.matches(cell)
}

// total is a row that reads as a count of the rows.
type total struct {
	line int
	text string
	// isPlain means that the words alone rule out a person's row.
	isPlain bool
	// hasNumberAsLogin means that the count stands in the login's column, as a numeric login would.
	hasNumberAsLogin bool
}

// totalIn goes by the cells. Quotes make a name of each.
func (t *table) totalIn(r row) (found total, isTotal bool) {
	cells := r.filled()
	first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
	last := cells[len(cells)-1]
	found = total{line: r.line, text: last}
	switch {
	case !strings.ContainsAny(cells[first], " :=") && !thousands.matches(last), r.hasQuote():
		return total{}, false
	case first == len(cells)-1:
		found.isPlain = sentenceOfATool.matches(last)
		return found, looksLikeTotal(last)
	case slices.ContainsFunc(cells[first+1:len(cells)-1], func(cell string) bool { return cell != "" }):
		return total{}, false
	case totalLabel.matches(cells[first]):
		found.text = cells[first] + " " + last
		found.isPlain = strings.HasSuffix(cells[first], ":")
		found.hasNumberAsLogin = t.login == len(cells)-1
		return found, looksLikeTotal(found.text)
	}
	// Only a comma inside the number is left, as in 1,234 rows selected.
	found.text = cells[first] + "," + last
	found.isPlain = true
	isSplitNumber := t.separator == ',' && thousands.matches(last) && strings.Contains(r.typed, found.text)
	return found, isSplitNumber && sentenceOfATool.matches(found.text) && looksLikeTotal(found.text)
}

// checkTotal passes a total whose words are plain, or whose number is that of the rows above it.
func (t *table) checkTotal(found total) error {
	number := strings.NewReplacer(",", "", ".", "").Replace(numberInTotal().FindString(found.text))
	if !found.hasNumberAsLogin && (found.isPlain || number == strconv.Itoa(t.rowsInTable)) {
		return nil
	}
	return lineError(found.line, fmt.Sprintf("reads %.60q, which could be a total or a person's row; delete the line if it is a total. %s",
		found.text, t.howToVouch("login")))
}

func (t *table) rowsAfterTotal(next row) error {
	return lineError(t.total.line, fmt.Sprintf("reads %.60q, as a total does, but line %d has another row; delete the line if it is a total. %s",
		t.total.text, next.line, t.howToVouch("login")))
}
