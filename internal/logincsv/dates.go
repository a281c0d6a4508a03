package logincsv

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

var (
	// timeOfDay splits a date from the time that a spreadsheet or an export adds.
	timeOfDay  = newPattern(`(?i)^(.*?)(?:T|,?\s+)(\d\d?:\d\d.*)$`)
	midnight   = newPattern(`(?i)^(0?0:00(:00([.,]0+)?)?\s*(Z|UTC|[+-]00:?00)?|12:00(:00)?[\s\x{202f}]*AM)$`)
	shortYear  = newPattern(`^\d\d?[./ -](\d\d?|\pL+)[./ -]\d\d$`)
	onlyDigits = newPattern(`^\d+([.,]\d+)?$`)
)

// dateLayouts has both orders of day and month for slashes and hyphens, so that a
// date which fits both can be refused. With dots, the day comes first.
var dateLayouts = []string{
	"2006-1-2", "2006/1/2", "2006.1.2",
	"2.1.2006", "2. 1. 2006",
	"2/1/2006", "1/2/2006", "2-1-2006", "1-2-2006",
	"2-Jan-2006", "2 Jan 2006", "2/Jan/2006", "2 January 2006", "2-January-2006",
	"Jan 2, 2006", "Jan 2 2006", "January 2, 2006",
}

// date is zero for an empty cell, and for a column that the file does not have.
func (t *table) date(r row, column int) (time.Time, error) {
	cell := r.cell(column)
	if cell == "" {
		return time.Time{}, nil
	}
	date, err := parseDate(cell)
	if err != nil {
		return time.Time{}, lineError(r.line, fmt.Sprintf("has %.60q under %q, which %v; write it as year-month-day, such as 2027-02-26",
			cell, t.headings[column], err))
	}
	return date, nil
}

// parseDate's errors follow the word "which".
func parseDate(cell string) (time.Time, error) {
	if date, err := time.Parse(time.DateOnly, cell); err == nil && isLikelyYear(date) {
		return date, nil // Most dates, and a file may have many.
	}
	if parts := timeOfDay().FindStringSubmatch(cell); parts != nil {
		if !midnight.matches(parts[2]) {
			return time.Time{}, errors.New("has a time other than midnight, though access lasts for whole days")
		}
		cell = strings.TrimSpace(parts[1])
	}

	var found time.Time
	for _, layout := range dateLayouts {
		date, err := time.Parse(layout, cell)
		if err != nil {
			continue
		}
		if !isLikelyYear(date) {
			return time.Time{}, fmt.Errorf("is in the year %d, as a typing error or a tool's empty date would be", date.Year())
		}
		if !found.IsZero() && !found.Equal(date) {
			return time.Time{}, fmt.Errorf("could be %s or %s", found.Format("2 January 2006"), date.Format("2 January 2006"))
		}
		found = date
	}
	switch {
	case !found.IsZero():
		return found, nil
	case shortYear.matches(cell):
		return time.Time{}, errors.New("has a year of two digits, and can be read in more than one way")
	case onlyDigits.matches(cell):
		return time.Time{}, errors.New("is a number, as a spreadsheet saves a date whose cell is not formatted as one")
	}
	return time.Time{}, errors.New("is not a date in the calendar, or not in a known form")
}

// isLikelyYear refuses 1899, 1900 and 1970, which tools write for an empty date.
func isLikelyYear(date time.Time) bool { return date.Year() > 1970 }
