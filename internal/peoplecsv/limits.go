package peoplecsv

import (
	"fmt"
	"strings"
)

// These limits bound the time and memory that any file can cost. The manual states them.
const (
	maxColumns = 1000
	// maxCellsInRow is the width of a sheet in Excel, which can write a row of that many empty cells.
	maxCellsInRow  = 16_384
	maxResultRows  = 200_000
	maxResultCells = 3_000_000
	maxResultBytes = 128 << 20
	maxPeople      = 50_000
	maxComments    = 200_000
)

const exportLess = "export only the columns and rows that you need, or split the file"

// limitError is a file that is over a limit.
type limitError struct {
	line int
	// problem follows the words "line 7".
	problem string
}

func (e *limitError) Error() string {
	return fmt.Sprintf("line %d %s; %s", e.line, e.problem, exportLess)
}

func tooManyCells(line int) error {
	return &limitError{line: line, problem: "has more than 16,384 cells, which is the limit for a row"}
}

func checkColumns(r row) error {
	if columns := len(r.filled()); columns > maxColumns {
		return &limitError{line: r.line, problem: fmt.Sprintf("has a filled cell in column %d, and the limit is 1,000 columns", columns)}
	}
	return nil
}

func checkCommentCount(text string) error {
	number := 0
	comments := 0
	for line := range strings.Lines(text) {
		number++
		if isComment(line) {
			comments++
		}
		if comments > maxComments {
			return &limitError{line: number, problem: "takes the file over the limit of 200,000 comments"}
		}
	}
	return nil
}

// resultSize is how much a function is going to return.
type resultSize struct{ rows, cells, bytes int }

// add counts one more row. rowsAre is what the result's rows are called.
func (s *resultSize) add(line, cells, bytes int, rowsAre string) error {
	s.rows++
	if s.rows > maxResultRows {
		return overResultLimit(line, "200,000 "+rowsAre)
	}
	return s.addCells(line, cells, bytes)
}

func (s *resultSize) addCells(line, cells, bytes int) error {
	s.cells += cells
	s.bytes += bytes
	if s.cells > maxResultCells {
		return overResultLimit(line, "3 million cells")
	}
	if s.bytes > maxResultBytes {
		return overResultLimit(line, "128 MiB, in which the headings count once for each row")
	}
	return nil
}

func overResultLimit(line int, limit string) error {
	return &limitError{line: line, problem: "takes the result over the limit of " + limit}
}
