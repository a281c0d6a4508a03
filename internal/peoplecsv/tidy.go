package peoplecsv

import (
	"strings"

	"terraform-provider-epm/internal/ident"
)

// comment is a line that tidy has taken out.
type comment struct {
	text   string // With the next lines, if it leaves a quote open.
	line   int    // From 0.
	offset int64
}

// row splits the comment as data would be, so that it can be told from data.
func (c comment) row(separator byte, firstLine int) row {
	line := firstLine + c.line
	disguised := "x" + c.text // The x hides the mark.
	r, err := firstRow(disguised, separator, line)
	if err != nil {
		// A comment need not balance its quotes.
		r, _ = firstRow(strings.ReplaceAll(disguised, `"`, ""), separator, line)
	}
	if len(r.cells) == 0 {
		return row{line: line, lastLine: line, cells: []string{""}, comment: true} // It has too many cells to be data.
	}
	r.cells[0] = ident.Trim(strings.TrimPrefix(r.cells[0], "x"))
	r.typed = c.text
	r.comment = true
	return r
}

// tidy rewrites typed CSV as strict CSV, line for line: no comments, no padding
// outside quotes, no quote in an unquoted cell. The options of encoding/csv will
// not do: LazyQuotes lets an unclosed quote swallow rows, and TrimLeadingSpace
// swallows the tab of an empty cell.
func tidy(text string, separator byte, firstLine int) (strict string, comments []comment, err error) {
	var out strings.Builder
	out.Grow(len(text))
	lineNumber := 0
	for text != "" {
		line, _, _ := strings.Cut(text, "\n")
		if isComment(line) {
			comments = append(comments, comment{text: firstRecord(text), line: lineNumber, offset: int64(out.Len())})
			text = text[len(line):]
		}
		rest, fits := tidyRecord(&out, text, separator)
		if !fits {
			return "", nil, tooManyCells(firstLine + lineNumber)
		}
		lineNumber += strings.Count(text[:len(text)-len(rest)], "\n")
		text = rest
	}
	out.WriteByte('\n')
	return out.String(), comments, nil
}

// tidyRecord writes the record that starts the text, and returns the text after it.
// fits is false if the record has too many cells.
func tidyRecord(out *strings.Builder, text string, separator byte) (rest string, fits bool) {
	for range maxCellsInRow {
		text = tidyCell(out, text, separator)
		if text == "" {
			return "", true
		}
		end := text[0]
		out.WriteByte(end)
		text = text[1:]
		if end == '\n' {
			return text, true
		}
	}
	return "", false
}

// tidyCell writes the cell that starts the text, and returns the text from the
// separator or line end after it.
func tidyCell(out *strings.Builder, text string, separator byte) (rest string) {
	isPadding := func(r rune) bool { return r != rune(separator) && r != '\n' && ident.IsPadding(r) }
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
	return text[end:]
}

// quotedLength measures the quoted cell that starts the text, if one does. An
// unclosed one runs to the end.
func quotedLength(text string) int {
	if !strings.HasPrefix(text, `"`) {
		return 0
	}
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		isDoubled := strings.HasPrefix(text[i+1:], `"`)
		if !isDoubled {
			return i + 1
		}
		i++
	}
	return len(text)
}
