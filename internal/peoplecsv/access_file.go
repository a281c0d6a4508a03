package peoplecsv

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/ident"
)

// AccessRow is one row of an access file. Role and Group may be empty, and From and
// Until may be zero.
type AccessRow struct {
	Line               int
	Login, Role, Group string
	From, Until        Date
}

// GivesNothing is true of a leaver's row.
func (r AccessRow) GivesNothing() bool { return r.Role == "" && r.Group == "" }

// AccessRows reads an access file. content is as for Logins.
func AccessRows(content string) ([]AccessRow, error) {
	reader := accessReader{people: map[string]bool{}}
	want := wanted{cannotNameColumn: true, quotesDoNotVouch: true, otherHeadings: ",Role,Group"}
	if err := read(content, want, &reader); err != nil {
		return nil, err
	}
	if err := reader.widths.checkLongRows(); err != nil {
		return nil, err
	}
	return reader.rows, nil
}

// WriteAccess returns a file that AccessRows reads back as the same logins, roles and groups.
func WriteAccess(rows []AccessRow) string {
	var file strings.Builder
	writer := csv.NewWriter(&file)
	// Writing to a strings.Builder never fails.
	_ = writer.Write([]string{"User Login", "Role", "Group"})
	for _, r := range rows {
		_ = writer.Write([]string{markAsText(r.Login, "login"), markAsText(r.Role, "role"), markAsText(r.Group, "group")})
	}
	writer.Flush()
	return file.String()
}

const noColumn = -1

type accessReader struct {
	role, group, from, until int
	widths                   rowWidths
	rows                     []AccessRow
	// people holds the key of each login.
	people map[string]bool
	size   resultSize
}

var (
	ignoredHeadings = []string{
		"name", "firstname", "lastname", "email", "employeeid", "manager", "department",
		"ticket", "approver", "approvedby", "reason", "justification", "comment", "comments", "remark", "remarks",
	}
	noteInWords = newPattern(`^Notes?(\p{Lu}\p{Ll}+)+$`)
	// startsWithNot finds such as NotEffectiveAfter, which starts as "Note" does.
	startsWithNot = newPattern(`(?i)^not(effective|expir|end|earlier|eligible|enabled|entitled|exceed)`)
)

func isIgnoredHeading(heading string) bool {
	isNote := strings.HasPrefix(ident.Key(heading), "note") && !startsWithNot.matches(heading)
	return isNote || slices.Contains(ignoredHeadings, headingKey(heading))
}

// isNoteInWords is true of a heading such as NoteOwner or NotEffectiveAfter, whose capitals set its words apart.
func isNoteInWords(heading string) bool {
	return noteInWords.matches(heading) || startsWithNot.matches(heading)
}

func (a *accessReader) lastColumnRead(t *table) int {
	return max(t.login, a.role, a.group, a.from, a.until)
}

func (a *accessReader) useHeader(t *table, header row) error {
	a.role, a.group, a.from, a.until = noColumn, noColumn, noColumn, noColumn
	columnOf := map[string]*int{
		"role": &a.role, "rolename": &a.role,
		"group": &a.group, "groupname": &a.group,
		"from": &a.from, "until": &a.until,
	}
	// A leaver's row can be a login alone, so the width of the other rows proves nothing here.
	for _, heading := range header.cells {
		if runsIntoText(heading) && !isNoteInWords(heading) {
			return joinedHeader(header.line, heading)
		}
	}
	if err := checkHeadingsDiffer(header); err != nil {
		return err
	}
	for i, heading := range header.cells {
		column := columnOf[headingKey(heading)]
		switch {
		case i == t.login || heading == "" || isIgnoredHeading(heading):
		case column == nil:
			return lineError(header.line, fmt.Sprintf(`has the heading %.60q, which an access file does not have. It could be a second group or an end date. `+
				`Rename it to "Role", "Group", "From" or "Until" if it is one of those, and give each group a row of its own. `+
				`To keep the column as a note, rename it to %.70q`, heading, "Note "+heading))
		case *column != noColumn:
			return lineError(header.line, fmt.Sprintf("has the headings %q and %q, which mean the same; "+
				"keep one column, and give each value a row of its own", header.cells[*column], heading))
		default:
			*column = i
		}
	}
	if a.role == noColumn && a.group == noColumn {
		return lineError(header.line, `has neither a "Role" nor a "Group" column; add one. Its columns are `+quoteAll(header.filled()))
	}
	return nil
}

func (a *accessReader) readRow(t *table, r row) error {
	if err := a.checkShape(t, r); err != nil {
		return err
	}
	read := AccessRow{Line: r.line}
	var err error
	read.Login, err = t.loginOf(r)
	if err != nil {
		return err
	}
	if r.cell(a.role) != "" {
		read.Role, err = t.markedName(r, a.role, "role")
		if err != nil {
			return err
		}
	}
	if r.cell(a.group) != "" {
		read.Group, err = t.markedName(r, a.group, "group")
		if err != nil {
			return err
		}
	}
	read.From, err = t.date(r, a.from)
	if err != nil {
		return err
	}
	read.Until, err = t.date(r, a.until)
	if err != nil {
		return err
	}
	if err := checkDates(read); err != nil {
		return err
	}
	return a.add(read)
}

// checkDates leaves a leaver's row with a date under Until to the caller, who knows whether that has passed.
func checkDates(r AccessRow) error {
	if r.GivesNothing() && !r.From.IsZero() && r.Until.IsZero() {
		return lineError(r.Line, fmt.Sprintf("starts on %s, but has no role and no group, so the date would be ignored; "+
			`put it under "From" on the row of the predefined role if access starts then, or put the last day under "Until" on that row if the person leaves`, r.From))
	}
	if !r.From.IsZero() && !r.Until.IsZero() && !r.Until.End(time.UTC).After(r.From.Start(time.UTC)) {
		return lineError(r.Line, fmt.Sprintf("ends on %s, before it starts on %s; correct one of the dates", r.Until, r.From))
	}
	return nil
}

func (a *accessReader) add(r AccessRow) error {
	a.rows = append(a.rows, r)
	a.people[ident.Key(r.Login)] = true
	if len(a.people) > maxPeople {
		return overResultLimit(r.Line, "50,000 people")
	}
	const namesInRow = 3
	return a.size.addCells(r.Line, namesInRow, len(r.Login)+len(r.Role)+len(r.Group))
}

// checkShape catches a cell that may be under the wrong heading.
func (a *accessReader) checkShape(t *table, r row) error {
	for i, cell := range r.cells {
		if cell != "" && (i >= len(t.headings) || t.headings[i] == "") {
			return lineError(r.line, fmt.Sprintf("has %.60q in column %d, which has no heading; "+
				"give each group and role a row of its own, and quote a cell that holds %q. %s", cell, i+1, t.separator, mayLackLineEnd))
		}
	}
	last := len(r.cells) - 1
	if last == a.from && r.cells[last] != "" && a.until > last {
		return lineError(r.line, fmt.Sprintf("ends with a date under %q, which may have been meant for %q; "+
			"add a %q after the date if access starts then, or before it if access ends then", t.headings[a.from], t.headings[a.until], t.separator))
	}
	dateColumn := max(a.from, a.until)
	endsEarly := last < dateColumn && !slices.Contains([]int{t.login, a.from, a.until}, last)
	if endsEarly && looksLikeDate(r.cells[last]) {
		return lineError(r.line, fmt.Sprintf("ends with a date under %q, which may have been meant for %q; "+
			"add a %q before the date for each column that it is off, or after it if it belongs there", t.headings[last], t.headings[dateColumn], t.separator))
	}
	a.widths.add(t, r)
	return nil
}
