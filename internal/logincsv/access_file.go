package logincsv

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"time"
)

// AccessRow is one row of an access file. Role and Group may be empty, and From and
// Until may be zero. A date is midnight in UTC.
type AccessRow struct {
	Line               int
	Login, Role, Group string
	From, Until        time.Time
}

// AccessRows reads an access file. content is as for Logins.
func AccessRows(content string) ([]AccessRow, error) {
	var reader accessReader
	if err := read(content, wanted{cannotNameColumn: true}, &reader); err != nil {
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
}

var ignoredHeadings = []string{"name", "firstname", "lastname", "email", "ticket"}

func (a *accessReader) useHeader(t *table, header row) error {
	a.role, a.group, a.from, a.until = noColumn, noColumn, noColumn, noColumn
	columnOf := map[string]*int{
		"role": &a.role, "rolename": &a.role,
		"group": &a.group, "groupname": &a.group,
		"from": &a.from, "until": &a.until,
	}
	if err := checkHeadingsDiffer(header); err != nil {
		return err
	}
	for i, heading := range header.cells {
		key := headingKey(heading)
		column := columnOf[key]
		switch {
		case i == t.login || heading == "" || slices.Contains(ignoredHeadings, key) || strings.HasPrefix(key, "note"):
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
	read.Login, err = t.markedName(r, t.login, "login")
	if err != nil {
		return err
	}
	if err := t.checkDoubtful(r); err != nil {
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
	if !read.Until.IsZero() && read.Until.Before(read.From) {
		return lineError(r.line, fmt.Sprintf("ends on %s, before it starts on %s; correct one of the dates",
			read.Until.Format(time.DateOnly), read.From.Format(time.DateOnly)))
	}
	a.rows = append(a.rows, read)
	return nil
}

// checkShape catches a cell that may be under the wrong heading.
func (a *accessReader) checkShape(t *table, r row) error {
	for i, cell := range r.cells {
		if cell != "" && (i >= len(t.headings) || t.headings[i] == "") {
			return lineError(r.line, fmt.Sprintf("has %.60q in column %d, which has no heading; "+
				"give each group and role a row of its own, and quote a cell that holds %q", cell, i+1, t.separator))
		}
	}
	last := len(r.cells) - 1
	if last == a.from && r.cells[last] != "" && a.until > last {
		return lineError(r.line, fmt.Sprintf("ends with a date under %q, which may have been meant for %q; "+
			"add a %q after the date if access starts then, or before it if access ends then", t.headings[a.from], t.headings[a.until], t.separator))
	}
	a.widths.add(t, r)
	return nil
}
