package peoplecsv

import (
	"fmt"
	"strings"
)

// splitNames finds a file in which every row has a name such as Doe, Jane with no quotes.
// If its last column is empty, it looks like a file with a separator at the end of every row.
type splitNames struct {
	ruledOut bool
	// line and column are those of the leftmost such name. line is zero until there is a row.
	line, column int
}

func (s *splitNames) add(t *table, r row) {
	if s.ruledOut {
		return
	}
	if len(r.cells) != t.width+1 {
		s.ruledOut = true
		return
	}
	columns := columnsBeforeSpace(r.typed, t.separator)
	if len(columns) != 1 {
		s.ruledOut = true
		return
	}
	if s.line == 0 || columns[0] < s.column {
		s.line = r.line
		s.column = columns[0]
	}
}

// check passes a file whose cells shift only to the right of all that is read.
func (s *splitNames) check(separator byte, lastColumnRead int) error {
	if s.ruledOut || s.line == 0 || s.column > lastColumnRead {
		return nil
	}
	return lineError(s.line, fmt.Sprintf(`has one cell more than the header, and a %q before a space in column %d. So has every other row, `+
		`and the later cells may be under the wrong headings; put a name such as "Doe%c Jane" in double quotes`, separator, s.column+1, separator))
}

// columnsBeforeSpace returns the columns whose separator is followed by a space and more text.
func columnsBeforeSpace(typed string, separator byte) []int {
	typed = strings.TrimRight(typed, " \n")
	var columns []int
	column := 0
	inQuotes := false
	for i := range len(typed) {
		if typed[i] == '"' {
			inQuotes = !inQuotes
		}
		if typed[i] != separator || inQuotes {
			continue
		}
		next := strings.TrimLeft(typed[i+1:], " ")
		if len(next) < len(typed[i+1:]) && next[0] != separator {
			columns = append(columns, column)
		}
		column++
	}
	return columns
}
