package logincsv

import (
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// The header must be among this many rows, not counting blanks and comments.
const headerSearchRows = 100

var (
	separatorLine = newPattern(`(?i)^"?sep=([,;|\t:^~ ])"?[,; ]*$`)
	setting       = newPattern(`^\pL[\pL _-]*[:=][^@]*$`) // Such as version:v1.0.
	capitalised   = newPattern(`^\p{Lu}`)
	uncapitalised = newPattern(`^[\p{Ll}\d]`)
)

// outline is the top of a file, as one separator splits it.
type outline struct {
	separator byte
	rows      []opening
}

// opening is a row that may be the header.
type opening struct {
	row
	offset int
	// afterGap means that a blank row comes before it.
	afterGap bool
	// badQuote is set if the row's own quotes are not balanced.
	badQuote error
}

const usualSeparators = ",;\t|"

func readOutlines(text string) []outline {
	outlines := make([]outline, len(usualSeparators))
	for i := range outlines {
		outlines[i].separator = usualSeparators[i]
	}
	next, count, lastLine := opening{}, 0, 0
	for line := range strings.Lines(text) {
		next.line++
		switch match := separatorLine().FindStringSubmatch(strings.TrimSuffix(line, "\n")); {
		case next.line <= lastLine: // Inside a quoted cell.
		case match != nil && count == 0:
			// Tried first, not alone: the line outlives a change of separator.
			outlines = slices.DeleteFunc(outlines, func(o outline) bool { return o.separator == match[1][0] })
			outlines = slices.Insert(outlines, 0, outline{separator: match[1][0]})
		case ident.Trim(strings.Trim(ident.Trim(line), usualSeparators)) == "":
			next.afterGap = true
		case isComment(line):
			for i := 0; i < len(outlines) && strings.Contains(line, `"`); i++ {
				lastLine = max(lastLine, comment{text: firstRecord(text[next.offset:])}.row(outlines[i].separator, next.line).lastLine)
			}
		default:
			for i := range outlines {
				lastLine = max(lastLine, outlines[i].add(next, firstRecord(text[next.offset:])))
			}
			next.afterGap, count = false, count+1
		}
		if next.offset += len(line); count == headerSearchRows {
			break
		}
	}
	return outlines
}

// add splits the record that starts at a place, and returns its last line.
func (o *outline) add(place opening, record string) (lastLine int) {
	var err error
	if place.row, err = firstRow(record, o.separator, place.line); strings.Count(record, `"`)%2 == 1 {
		place.badQuote = err
	}
	if len(place.cells) > 0 || place.badQuote != nil {
		o.rows = append(o.rows, place)
	}
	return place.lastLine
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

// isPreamble reports whether a row is plainly a tool's or a person's note.
func (r row) isPreamble() bool {
	return r.hashed && r.cells[0] != "#" || // "#" heads row numbers.
		strings.HasSuffix(r.cell(0), ":") || len(r.filled()) == 1 && setting.matches(r.cells[0])
}

// isData reports whether a row that holds a heading's word is data all the same.
// An address says so, and so does a row of the same shape above it, unless this
// one is the more like a header. sure means that the word is unlikely in data.
func (o outline) isData(i int, sure bool) bool {
	r := o.rows[i]
	if slices.ContainsFunc(r.cells, emailAddress.matches) {
		return true
	}
	width, known := len(r.filled()), r.knownHeadings()
	setApart := r.afterGap && o.joinsNext(i)
	return slices.ContainsFunc(o.rows[:i], func(above opening) bool {
		switch {
		case len(above.filled()) < width || above.isPreamble():
			return false
		case len(above.filled()) == 1: // In one column, a title has the shape of a header.
			return !setApart && above.headsPeople()
		case sure:
			return !setApart && (above.headsPeople() || r.hasValues() && !slices.Contains(above.filled(), ""))
		}
		return above.knownHeadings() >= known || !setApart && (known < width || width == 1)
	})
}

// splitsACell reports whether another separator makes the row part of a table, as
// the comma does "amy,Viewer;User" under "Who,Roles".
func (o outline) splitsACell(i int, outlines []outline) bool {
	return slices.ContainsFunc(outlines, func(other outline) bool {
		at := slices.IndexFunc(other.rows, func(r opening) bool { return r.line == o.rows[i].line })
		return other.separator != o.separator && at > 0 && len(other.rows[at].cells) > 1 &&
			slices.ContainsFunc(other.rows[:at], func(above opening) bool { return len(above.filled()) == len(other.rows[at].cells) })
	})
}

// hasValues reports whether a row mixes capitalised cells with others, as a row of
// headings seldom does.
func (r row) hasValues() bool {
	return slices.ContainsFunc(r.cells, capitalised.matches) && slices.ContainsFunc(r.cells, uncapitalised.matches)
}

// joinsNext reports whether the next row follows without a gap.
func (o outline) joinsNext(i int) bool {
	return i+1 < len(o.rows) && !o.rows[i+1].afterGap
}

// table returns the rows from i on that follow without a gap, and have its width.
func (o outline) table(i int) []opening {
	end := i
	for o.joinsNext(end) && len(o.rows[end+1].cells) == len(o.rows[i].cells) {
		end++
	}
	return o.rows[i : end+1]
}
