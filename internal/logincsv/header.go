package logincsv

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"terraform-provider-epm/internal/ident"
)

// The header must be among this many rows, not counting blanks and comments.
const headerSearchRows = 100

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([,;|\t:^~ ])"?[,; ]*$`)

type header struct {
	columns
	separator byte
	offset    int
	line      int
}

// opening is a line near the top of the file, which may be the header.
type opening struct {
	text         string
	offset, line int
}

func (o opening) split(separator byte) (r row, err error) {
	err = readRows(o.text, separator, o.line, func(first row) error {
		if r.cells == nil {
			r = row{line: first.line, cells: slices.Clone(first.cells), hashed: first.hashed}
		}
		return nil
	})
	return r, err
}

// findHeader takes the first row with the surest login heading. The separator
// is whichever makes that heading a cell, so the rows never have a say in it.
func findHeader(text string, want wanted) (header, error) {
	openings, separators := readOpenings(text)
	var best, widest row
	var found header
	var above []opening
	var firstErr error
	bestRank := notLogin
	for i, o := range openings {
		for _, separator := range []byte(separators) {
			r, err := o.split(separator)
			if firstErr == nil && strings.Count(o.text, `"`)%2 == 1 {
				firstErr = err
			}
			if len(r.filled()) > len(widest.filled()) {
				widest = r
			}
			rank := want.bestRank(r.cells)
			if r.hashed && r.cells[0] != "#" { // A comment, unless "#" heads row numbers.
				continue
			}
			if rank > bestRank || rank == bestRank && r.line == best.line && len(r.cells) > len(best.cells) {
				best, bestRank, above = r, rank, openings[:i]
				found = header{separator: separator, offset: o.offset, line: o.line}
			}
		}
		if bestRank == certainLogin {
			break
		}
	}
	if bestRank == notLogin {
		return header{}, cmp.Or[error](firstErr, &NoLoginColumnError{Wanted: want.column, Columns: widest.filled()})
	}
	var err error
	if found.columns, err = want.locate(best); err != nil {
		return header{}, err
	}
	return found, found.checkTitles(above)
}

func readOpenings(text string) (openings []opening, separators string) {
	const usualSeparators = ",;\t|"
	separators = usualSeparators
	offset, number := 0, 0
	for line := range strings.Lines(text) {
		number++
		switch match := separatorLine.FindStringSubmatch(strings.TrimSuffix(line, "\n")); {
		case match != nil && len(openings) == 0:
			// Tried first, not alone: the line outlives a change of separator.
			separators = match[1] + usualSeparators
		case ident.Trim(line) != "" && !isComment(line):
			openings = append(openings, opening{text: firstRecord(text[offset:]), offset: offset, line: number})
		}
		if offset += len(line); len(openings) == headerSearchRows {
			break
		}
	}
	return openings, separators
}

// firstRecord is the first line, or the first few if a heading has a line break.
func firstRecord(text string) string {
	const longestHeader = 64 << 10
	text = text[:min(len(text), longestHeader)]
	length, quotes := 0, 0
	for line := range strings.Lines(text) {
		length += len(line)
		if quotes += strings.Count(line, `"`); quotes%2 == 0 {
			return text[:length]
		}
	}
	line, _, _ := strings.Cut(text, "\n")
	return line
}

// checkTitles refuses rows above the header that look like data, as they do
// after a sort that took the header along.
func (h header) checkTitles(above []opening) error {
	words := 0
	for _, o := range above {
		r, _ := o.split(h.separator) // A title need not be valid CSV.
		value := r.cell(h.login)
		if len(r.filled()) == 1 {
			value = r.cells[0]
		} else if len(r.cells) != h.width {
			continue
		}
		if value == "" || r.hashed || strings.HasSuffix(r.cells[0], ":") || strings.ContainsFunc(value, ident.IsPadding) {
			continue
		}
		first, _ := utf8.DecodeRuneInString(value)
		// One word is a title. Two, straight above the header, are a list.
		if unicode.IsLetter(first) && h.line-o.line <= 2 {
			words++
		}
		if words > 1 || unicode.IsLower(first) || strings.Contains(value, "@") || strings.Trim(value, "0123456789") == "" {
			return lineError(o.line, fmt.Sprintf(`is above the header on line %d, but %.60q looks like a login; `+
				`move the header to the top, or start the line with "# " if it is a title`, h.line, value))
		}
	}
	return nil
}
