package peoplecsv

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Date is a cell under From or Until. The zero value is an empty cell.
type Date struct {
	// Time is in UTC. For a whole day, it is that day's midnight.
	Time time.Time
	// IsExact means a moment, and not a whole day.
	IsExact bool
}

// IsZero reports whether the cell is empty.
func (d Date) IsZero() bool { return d.Time.IsZero() }

// Start is the moment at which the date begins. A whole day is one in the given zone.
func (d Date) Start(zone *time.Location) time.Time {
	if d.IsExact {
		return d.Time.In(zone)
	}
	return time.Date(d.Time.Year(), d.Time.Month(), d.Time.Day(), 0, 0, 0, 0, zone)
}

// End is the first moment at which the date is over.
func (d Date) End(zone *time.Location) time.Time {
	if d.IsExact {
		return d.Start(zone)
	}
	return d.Start(zone).AddDate(0, 0, 1)
}

func (d Date) String() string {
	if d.IsExact {
		return d.Time.Format(time.RFC3339)
	}
	return d.Time.Format(time.DateOnly)
}

var (
	// timeOfDay splits a date from the time that a spreadsheet or an export adds.
	timeOfDay  = newPattern(`(?i)^(.*?)(?:T|,?\s+)(\d\d?:\d\d.*)$`)
	shortYear  = newPattern(`^\d\d?[./ -](\d\d?|\pL+)[./ -]\d\d$`)
	onlyDigits = newPattern(`^\d+([.,]\d+)?$`)
	// placeholder is what some systems write for no date, such as 00.00.00.
	placeholder = newPattern(`^([0./ -]+|[9./ -]{8,})$`)
	noDate      = newPattern(`(?i)^(never|none|no|no (end|expiry)( date)?|n/?a|null|forever|always|permanent|indefinite(ly)?|unlimited|ongoing|open([ -]ended)?|0|[-–—∞]+|0000-00-00)$`)
)

// dayLayouts has both orders of day and month for slashes and hyphens, so that a
// date which fits both can be refused. With dots, the day comes first.
var dayLayouts = []string{
	"2006-1-2", "2006/1/2", "2006.1.2", "20060102",
	"2.1.2006", "2. 1. 2006",
	"2/1/2006", "1/2/2006", "2-1-2006", "1-2-2006",
}

const (
	writeAsISO = "write it as year-month-day, such as 2027-02-26"
	leaveEmpty = "for a row with no such date, leave the cell empty"
)

var (
	errNotADate = errors.New("is not a date in the calendar, or not in a known form; " + writeAsISO + ", or, " + leaveEmpty)
	errNumber   = errors.New("is a number, as a spreadsheet saves a date whose cell is not formatted as one; " + writeAsISO)
	errNoDate   = errors.New("is not a date; " + leaveEmpty)
)

// date is zero for an empty cell, and for a column that the file does not have.
func (t *table) date(r row, column int) (Date, error) {
	cell := r.cell(column)
	if cell == "" {
		return Date{}, nil
	}
	date, err := parseDate(cell)
	if err != nil {
		return Date{}, lineError(r.line, fmt.Sprintf("has %.60q under %q, which %v", cell, t.headings[column], err))
	}
	return date, nil
}

// looksLikeDate is for a cell under another heading, where digits alone are a number.
func looksLikeDate(cell string) bool {
	if !strings.ContainsAny(cell, digits) || onlyDigits.matches(cell) || hasComment(cell) {
		return false
	}
	_, err := parseDate(cell)
	return !errors.Is(err, errNotADate) && !errors.Is(err, errNumber)
}

// parseDate's errors follow the word "which", and say what to do.
func parseDate(cell string) (Date, error) {
	if day, err := time.Parse(time.DateOnly, cell); err == nil {
		return Date{Time: day}, checkYear(day.Year()) // Most dates, and a file may have many.
	}
	if noDate.matches(cell) {
		return Date{}, errNoDate
	}
	if hasComment(cell) {
		return Date{}, errors.New("holds a comment; move the comment to a line of its own")
	}
	var clock string
	if parts := timeOfDay().FindStringSubmatch(cell); parts != nil {
		cell = strings.TrimSpace(parts[1])
		clock = parts[2]
	}
	day, err := parseDay(cell)
	if err != nil {
		return Date{}, err
	}
	if err := checkYear(day.Year()); err != nil {
		return Date{}, err
	}
	if clock == "" {
		return Date{Time: day}, nil
	}
	return atTimeOfDay(day, clock)
}

func parseDay(cell string) (time.Time, error) {
	if day, found := parseDayInWords(cell); found {
		return day, nil
	}
	var found []time.Time
	for _, layout := range dayLayouts {
		day, err := time.Parse(layout, cell)
		if err == nil && (len(found) == 0 || !found[0].Equal(day)) {
			found = append(found, day)
		}
	}
	switch {
	case len(found) > 1 && checkYear(found[0].Year()) == nil:
		return time.Time{}, fmt.Errorf("could be %s or %s; %s", found[0].Format("2 January 2006"), found[1].Format("2 January 2006"), writeAsISO)
	case len(found) > 0:
		return found[0], nil
	case placeholder.matches(cell):
		return time.Time{}, errNotADate
	case shortYear.matches(cell):
		return time.Time{}, errors.New("has a year of two digits, and can be read in more than one way; " + writeAsISO)
	case onlyDigits.matches(cell):
		return time.Time{}, errNumber
	}
	return time.Time{}, errNotADate
}

var (
	ordinalEnding = newPattern(`(?i)(\d)(st|nd|rd|th)\b( of\b)?`)
	wordOrNumber  = newPattern(`\pL+|\d+|[^\pL\d\s,./-]`)
	wordLayouts   = []string{"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2006 Jan 2", "2006 January 2"}
)

// parseDayInWords reads a date that names its month, whatever its punctuation.
func parseDayInWords(cell string) (day time.Time, found bool) {
	const mostWords = 4
	words := wordOrNumber().FindAllString(ordinalEnding().ReplaceAllString(cell, "$1"), mostWords+1)
	var weekday string
	if len(words) == mostWords && len(words[0]) >= 3 {
		weekday = strings.ToLower(words[0])
		words = words[1:]
	}
	for i, word := range words {
		if strings.EqualFold(word, "Sept") {
			words[i] = "Sep"
		}
	}
	day, found = parseAny(wordLayouts, strings.Join(words, " "))
	if !found || !strings.HasPrefix(strings.ToLower(day.Weekday().String()), weekday) {
		return time.Time{}, false
	}
	return day, true
}

func checkYear(year int) error {
	// Tools write 1601, 1899, 1900 and 1970 for an empty date.
	if year <= 1970 {
		return fmt.Errorf("is in the year %d, as a tool's empty date or a typing error would be; %s, and otherwise correct the year", year, leaveEmpty)
	}
	if year > 2100 && !meansNever(year) {
		return fmt.Errorf("is in the year %d, as a typing error or a year of another calendar would be; write the Gregorian year, or %s", year, leaveEmpty)
	}
	return nil
}

// meansNever is true of the years that systems write for a date that never comes.
func meansNever(year int) bool {
	text := strconv.Itoa(year)
	repeatsOneDigit := strings.Trim(text, text[:1]) == ""
	ending := year % 100
	return ending == 98 || ending == 99 || ending == 0 || repeatsOneDigit || year == 2154 || year == 4712
}
