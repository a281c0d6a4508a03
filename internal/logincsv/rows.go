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
	line  int
	cells []string
	// hashed means that the line starts with an unquoted #, yet is not plainly a comment.
	hashed bool
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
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

// readRows visits each row that holds something. The cells last until the next visit.
func readRows(text string, separator byte, firstLine int, visit func(row) error) error {
	strict := tidy(text, separator)
	reader := csv.NewReader(strings.NewReader(strict))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = rune(separator), -1, true
	for {
		start := reader.InputOffset()
		cells, err := reader.Read()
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
		r := row{line: firstLine - 1 + line, cells: cells, hashed: strings.HasPrefix(strings.TrimLeft(strict[start:], "\n"), "#")}
		if len(r.filled()) > 0 {
			if err := visit(r); err != nil {
				return err
			}
		}
	}
}

// unwrapText undoes ="00123", which exports write to stop Excel making a number.
func unwrapText(cell string) string {
	if inner, ok := strings.CutPrefix(cell, `="`); ok && strings.Count(inner, `"`) == 1 && strings.HasSuffix(inner, `"`) {
		return ident.Trim(strings.TrimSuffix(inner, `"`))
	}
	return cell
}

// commentMarks include the fence round a list pasted from a ticket.
var commentMarks = []string{"# ", "##", "// ", "```"}

func isComment(line string) bool {
	line = strings.TrimLeftFunc(line, ident.IsPadding)
	return slices.ContainsFunc(commentMarks, func(mark string) bool { return strings.HasPrefix(line, mark) })
}

// tidy rewrites typed CSV as strict CSV, line for line: no comments, no padding
// outside quotes, no quote in an unquoted cell. The options of encoding/csv will
// not do: LazyQuotes lets an unclosed quote swallow rows, and TrimLeadingSpace
// swallows the tab of an empty cell.
func tidy(text string, separator byte) string {
	var out strings.Builder
	out.Grow(len(text))
	isPadding := func(r rune) bool { return r != rune(separator) && r != '\n' && ident.IsPadding(r) }
	for atLineStart := true; text != ""; {
		if atLineStart {
			if line, _, _ := strings.Cut(text, "\n"); isComment(line) {
				text = text[len(line):]
			}
		}
		text = strings.TrimLeftFunc(text, isPadding)
		quoted := text[:quotedLength(text)]
		text = strings.TrimLeftFunc(text[len(quoted):], isPadding)
		end := 0
		for end < len(text) && text[end] != separator && text[end] != '\n' {
			end++
		}
		bare := text[:end]
		switch {
		case quoted != "" && bare != "":
			out.WriteString(quoted + " " + bare) // For encoding/csv to refuse.
		case quoted != "":
			out.WriteString(quoted)
		case strings.Contains(bare, `"`):
			out.WriteString(`"` + strings.ReplaceAll(bare, `"`, `""`) + `"`)
		default:
			out.WriteString(bare)
		}
		if end == len(text) {
			break
		}
		out.WriteByte(text[end])
		atLineStart, text = text[end] == '\n', text[end+1:]
	}
	return out.String()
}

// quotedLength measures the quoted cell that starts the text, if one does. An
// unclosed one runs to the end.
func quotedLength(text string) int {
	if !strings.HasPrefix(text, `"`) {
		return 0
	}
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if i++; i == len(text) || text[i] != '"' {
				return i
			}
		}
	}
	return len(text)
}
