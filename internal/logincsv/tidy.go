package logincsv

import (
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// commentMarks include the fence round a list pasted from a ticket.
var commentMarks = []string{"# ", "##", "// ", "```"}

func isComment(line string) bool {
	line = strings.TrimLeftFunc(line, ident.IsPadding)
	return slices.ContainsFunc(commentMarks, func(mark string) bool { return strings.HasPrefix(line, mark) })
}

// comment is a line that tidy has taken out.
type comment struct {
	text   string // With the next lines, if it leaves a quote open.
	line   int    // From 0.
	offset int64
}

// row splits the comment as data would be, so that it can be told from data.
func (c comment) row(separator byte, firstLine int) row {
	r, err := firstRow("x"+c.text, separator, firstLine+c.line) // The x hides the mark.
	if err != nil {                                             // A comment need not balance its quotes.
		r, _ = firstRow("x"+strings.ReplaceAll(c.text, `"`, ""), separator, firstLine+c.line)
	}
	r.cells[0], r.comment = ident.Trim(strings.TrimPrefix(r.cells[0], "x")), true
	return r
}

// tidy rewrites typed CSV as strict CSV, line for line: no comments, no padding
// outside quotes, no quote in an unquoted cell. The options of encoding/csv will
// not do: LazyQuotes lets an unclosed quote swallow rows, and TrimLeadingSpace
// swallows the tab of an empty cell.
func tidy(text string, separator byte) (strict string, comments []comment) {
	var out strings.Builder
	out.Grow(len(text))
	isPadding := func(r rune) bool { return r != rune(separator) && r != '\n' && ident.IsPadding(r) }
	number := 0
	for atLineStart := true; text != ""; {
		if atLineStart {
			if line, _, _ := strings.Cut(text, "\n"); isComment(line) {
				comments = append(comments, comment{firstRecord(text), number, int64(out.Len())})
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
		if number += strings.Count(quoted, "\n"); atLineStart {
			number++
		}
	}
	return out.String() + "\n", comments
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
