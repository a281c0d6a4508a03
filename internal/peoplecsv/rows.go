package peoplecsv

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
	// typed is the row's lines, as they are in the file.
	typed string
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

func (r row) hasQuote() bool { return strings.Contains(r.typed, `"`) }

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
	strict, comments, err := tidy(text, separator, firstLine)
	if err != nil {
		return err
	}
	typed := lineCursor{rest: text, line: firstLine}
	reader := csv.NewReader(strings.NewReader(strict))
	reader.Comma = rune(separator)
	reader.FieldsPerRecord = -1
	reader.ReuseRecord = true
	for {
		start := reader.InputOffset()
		cells, readErr := reader.Read()
		end := reader.InputOffset()
		for len(comments) > 0 && comments[0].offset < end {
			if err := visit(comments[0].row(separator, firstLine)); err != nil {
				return err
			}
			comments = comments[1:]
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		}
		if readErr != nil {
			return explainParseError(readErr, firstLine)
		}

		line, _ := reader.FieldPos(0)
		r := newRow(cells, strict[start:end], firstLine-1+line)
		r.typed = typed.take(r.line, r.lastLine)
		if len(r.filled()) == 0 || r.isRule() {
			continue
		}
		if err := visit(r); err != nil {
			return err
		}
	}
}

// lineCursor gives out the lines of a text, from top to bottom.
type lineCursor struct {
	rest string
	line int
}

func (c *lineCursor) take(first, last int) string {
	c.skipTo(first)
	start := c.rest
	c.skipTo(last + 1)
	return start[:len(start)-len(c.rest)]
}

func (c *lineCursor) skipTo(line int) {
	for c.line < line {
		_, c.rest, _ = strings.Cut(c.rest, "\n")
		c.line++
	}
}

func explainParseError(err error, firstLine int) error {
	fault, ok := errors.AsType[*csv.ParseError](err)
	if !ok {
		return err
	}
	return lineError(firstLine-1+fault.StartLine, "has a quote that is not closed at the end of its cell; "+
		`close it, and write a quote inside a quoted cell as ""`)
}

// newRow trims the cells in place. record is the text that they were split from.
func newRow(cells []string, record string, line int) row {
	for i, cell := range cells {
		cells[i] = unwrapText(ident.Trim(cell))
	}
	record = strings.Trim(record, "\n")
	return row{
		line:     line,
		lastLine: line + strings.Count(record, "\n"),
		cells:    cells,
		hashed:   strings.HasPrefix(record, "#"),
	}
}

// firstRow has no cells if the text has no valid row.
func firstRow(text string, separator byte, line int) (row, error) {
	first := row{line: line}
	err := readRows(text, separator, line, func(r row) error {
		if first.cells == nil {
			first = r
			first.cells = slices.Clone(r.cells)
		}
		return nil
	})
	return first, err
}

// unwrapText undoes ="00123", which exports write to stop Excel making a number.
func unwrapText(cell string) string {
	inner, opens := strings.CutPrefix(cell, `="`)
	if !opens {
		return cell
	}
	inner, closes := strings.CutSuffix(inner, `"`)
	if !closes || strings.Contains(inner, `"`) {
		return cell
	}
	return ident.Trim(inner)
}
