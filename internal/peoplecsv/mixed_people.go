package peoplecsv

import (
	"fmt"
	"strings"
)

var (
	// ofSomethingElse starts the heading of a status that is not the person's.
	ofSomethingElse = newPattern(`^(manager|supervisor|approver|ticket|request|group|role|project)`)
	// stayingWords has the value that means "this person stays", by the end of a heading's key.
	stayingWords = map[string]string{"status": "Active", "decision": "Keep"}
)

// mixedPeople finds a file that has people who stay beside people who go. A list of its
// logins would treat them alike.
type mixedPeople struct {
	columns []*tellingColumn
}

// tellingColumn is a column that says who stays.
type tellingColumn struct {
	heading, stays string
	position       int
	// These are the first line with that value, and the first line with another.
	stayingLine, otherLine int
	otherValue             string
}

// useHeader keeps what it has seen, since a repeated header has the same columns.
func (m *mixedPeople) useHeader(header row) {
	if len(m.columns) > 0 {
		for _, column := range m.columns {
			column.position = header.columnsHeaded(func(heading string) bool { return hasKey(heading, headingKey(column.heading)) })[0]
		}
		return
	}
	for position, heading := range header.cells {
		key := headingKey(heading)
		for ending, stays := range stayingWords {
			if strings.HasSuffix(key, ending) && !ofSomethingElse.matches(key) {
				m.columns = append(m.columns, &tellingColumn{heading: heading, stays: stays, position: position})
			}
		}
	}
}

func (m *mixedPeople) add(r row) error {
	for _, column := range m.columns {
		value := r.cell(column.position)
		stays := strings.EqualFold(value, column.stays)
		if stays && column.stayingLine == 0 {
			column.stayingLine = r.line
		}
		if !stays && column.otherLine == 0 {
			column.otherLine = r.line
			column.otherValue = value
		}
		if column.stayingLine > 0 && column.otherLine > 0 {
			return fmt.Errorf("the column %q is %q on line %d and %.60q on line %d, so the file seems to mix people who stay with people who go; "+
				"choose the rows with provider::epm::decode_rows, or delete the column if every row is meant",
				column.heading, column.stays, column.stayingLine, column.otherValue, column.otherLine)
		}
	}
	return nil
}
