package peoplecsv

import (
	"errors"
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
	// overLimit is set if the row has too many cells.
	overLimit error
}

const usualSeparators = ",;\t|"

func readOutlines(text string) []outline {
	outlines := make([]outline, len(usualSeparators))
	for i := range outlines {
		outlines[i].separator = usualSeparators[i]
	}
	var place opening
	rowsSeen := 0
	lastLineOfRecord := 0
	for line := range strings.Lines(text) {
		place.line++
		rest := text[place.offset:]
		declared, declaresSeparator := declaredSeparator(line)
		switch {
		case place.line <= lastLineOfRecord: // Inside a quoted cell.
		case declaresSeparator && rowsSeen == 0:
			// Tried first, not alone: the line outlives a change of separator.
			outlines = slices.DeleteFunc(outlines, func(o outline) bool { return o.separator == declared })
			outlines = slices.Insert(outlines, 0, outline{separator: declared})
		case isBlankRow(line):
			place.afterGap = true
		case isComment(line):
			if strings.Contains(line, `"`) {
				lastLineOfRecord = lastLineOfComment(firstRecord(rest), place.line, outlines)
			}
		default:
			for i := range outlines {
				lastLine := outlines[i].add(place, firstRecord(rest))
				lastLineOfRecord = max(lastLineOfRecord, lastLine)
			}
			place.afterGap = false
			rowsSeen++
		}
		if rowsSeen == headerSearchRows {
			break
		}
		place.offset += len(line)
	}
	return outlines
}

// declaredSeparator reads Excel's line "sep=;".
func declaredSeparator(line string) (separator byte, found bool) {
	match := separatorLine().FindStringSubmatch(strings.TrimSuffix(line, "\n"))
	if match == nil {
		return 0, false
	}
	return match[1][0], true
}

func isBlankRow(line string) bool {
	withoutSeparators := strings.Trim(ident.Trim(line), usualSeparators)
	return ident.Trim(withoutSeparators) == ""
}

// lastLineOfComment is past the first line if some separator gives the comment a quoted cell with a line break.
func lastLineOfComment(record string, line int, outlines []outline) int {
	lastLine := line
	for _, o := range outlines {
		split := comment{text: record}.row(o.separator, line)
		lastLine = max(lastLine, split.lastLine)
	}
	return lastLine
}

// add splits the record that starts at a place, and returns its last line.
func (o *outline) add(place opening, record string) (lastLine int) {
	var err error
	place.row, err = firstRow(record, o.separator, place.line)
	if _, isOverLimit := errors.AsType[*limitError](err); isOverLimit {
		place.overLimit = err
	} else if strings.Count(record, `"`)%2 == 1 {
		place.badQuote = err
	}
	if len(place.cells) > 0 || place.badQuote != nil || place.overLimit != nil {
		o.rows = append(o.rows, place)
	}
	return place.lastLine
}

// firstRecord is the first line, or the first few if a heading has a line break.
func firstRecord(text string) string {
	const longestHeader = 64 << 10
	text = text[:min(len(text), longestHeader)]
	length := 0
	quotes := 0
	for line := range strings.Lines(text) {
		length += len(line)
		quotes += strings.Count(line, `"`)
		if quotes%2 == 0 {
			return text[:length]
		}
	}
	line, _, _ := strings.Cut(text, "\n")
	return line
}

// isPreamble reports whether a row is plainly a tool's or a person's note.
func (r row) isPreamble() bool {
	if r.hashed && r.cells[0] != "#" { // "#" heads row numbers.
		return true
	}
	isSetting := len(r.filled()) == 1 && setting.matches(r.cells[0])
	return isSetting || strings.HasSuffix(r.cell(0), ":")
}

// isData reports whether a row that holds a heading's word is data all the same.
// An address says so, and so does a row of the same shape above it, unless this
// one is the more like a header. sure means that the word is unlikely in data.
func (o outline) isData(i int, sure bool) bool {
	r := o.rows[i]
	if slices.ContainsFunc(r.cells, emailAddress.matches) {
		return true
	}
	width := len(r.filled())
	known := r.knownHeadings()
	setApart := r.afterGap && o.joinsNext(i)
	return slices.ContainsFunc(o.rows[:i], func(above opening) bool {
		switch {
		case len(above.filled()) < width || above.isPreamble():
			return false
		case len(above.filled()) == 1: // In one column, a title has the shape of a header.
			return !setApart && above.headsPeople()
		case sure:
			isUnderFullRow := r.hasValues() && !slices.Contains(above.filled(), "")
			return !setApart && (above.headsPeople() || isUnderFullRow)
		case above.knownHeadings() >= known:
			return true
		}
		hasOnlyHeadings := known >= width && width > 1
		return !setApart && !hasOnlyHeadings
	})
}

// splitsACell reports whether another separator makes the row part of a table, as
// the comma does "amy,Viewer;User" under "Who,Roles".
func (o outline) splitsACell(i int, outlines []outline) bool {
	for _, other := range outlines {
		at := slices.IndexFunc(other.rows, func(r opening) bool { return r.line == o.rows[i].line })
		if other.separator == o.separator || at <= 0 {
			continue
		}
		width := len(other.rows[at].cells)
		hasSameWidth := func(above opening) bool { return len(above.filled()) == width }
		if width > 1 && slices.ContainsFunc(other.rows[:at], hasSameWidth) {
			return true
		}
	}
	return false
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
