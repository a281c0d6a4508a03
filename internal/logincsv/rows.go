package logincsv

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// row is a record with its cells trimmed.
type row struct {
	line, lastLine int
	cells          []string
	// hashed means that the line starts with an unquoted #, yet is not plainly a comment.
	hashed bool
	// comment means that the line starts with a comment's mark.
	comment bool
}

func (r row) cell(i int) string {
	if 0 <= i && i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// filled returns the cells up to the last that holds something.
func (r row) filled() []string {
	cells := r.cells
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// readRows visits each row that holds something, comments too. The cells last
// until the next visit.
func readRows(text string, separator byte, firstLine int, visit func(row) error) error {
	strict, comments := tidy(text, separator)
	visitComments := func(before int64) (err error) {
		for ; len(comments) > 0 && comments[0].offset < before && err == nil; comments = comments[1:] {
			err = visit(comments[0].row(separator, firstLine))
		}
		return err
	}
	reader := csv.NewReader(strings.NewReader(strict))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = rune(separator), -1, true
	for {
		start := reader.InputOffset()
		cells, err := reader.Read()
		if err := visitComments(reader.InputOffset()); err != nil {
			return err
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return lineError(firstLine-1+fault.StartLine, "has a quote that is not closed at the end of its cell; "+
				`close it, and write a quote inside a quoted cell as ""`)
		}
		if err != nil {
			return err
		}
		for i, cell := range cells {
			cells[i] = unwrapText(ident.Trim(cell))
		}
		line, _ := reader.FieldPos(0)
		raw := strings.Trim(strict[start:reader.InputOffset()], "\n")
		r := row{line: firstLine - 1 + line, cells: cells, hashed: strings.HasPrefix(raw, "#")}
		r.lastLine = r.line + strings.Count(raw, "\n")
		if len(r.filled()) > 0 && !r.isRule() {
			if err := visit(r); err != nil {
				return err
			}
		}
	}
}

// firstRow has no cells if the text has no valid row.
func firstRow(text string, separator byte, line int) (first row, err error) {
	first.line = line
	err = readRows(text, separator, line, func(r row) error {
		if first.cells == nil {
			first, first.cells = r, slices.Clone(r.cells)
		}
		return nil
	})
	return first, err
}

// unwrapText undoes ="00123", which exports write to stop Excel making a number.
func unwrapText(cell string) string {
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.Count(inner, `"`) == 1 && strings.HasSuffix(inner, `"`) {
		return ident.Trim(strings.TrimSuffix(inner, `"`))
	}
	return cell
}
