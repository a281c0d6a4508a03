package peoplecsv

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// table reads the rows from the header on.
type table struct {
	header
	want wanted
	ansi bool
	// firstWidth counts the cells of the first data row.
	firstWidth int
	splitNames splitNames
	// spacesAfterSeparators is true if the header has them.
	spacesAfterSeparators bool

	// These start again at a repeated header. total is nil until the rows have ended in one.
	rowsInTable int
	total       *total
	joined      joinedLines
}

func (t *table) read(text string, reader rowReader) error {
	err := readRows(text, t.separator, t.line, func(r row) error { return t.readLine(r, reader) })
	if err != nil {
		return err
	}
	if err := t.splitNames.check(t.separator, reader.lastColumnRead(t)); err != nil {
		return err
	}
	return t.joined.check(t)
}

func (t *table) readLine(r row, reader rowReader) error {
	if r.comment {
		return t.checkComment(r)
	}
	if err := checkColumns(r); err != nil {
		return err
	}
	if found, isTotal := t.totalIn(r); isTotal {
		t.total = &found
		return t.checkTotal(found)
	}
	isHeader, err := t.takeHeader(r)
	if err != nil {
		return err
	}
	if isHeader {
		return t.startAt(r, reader)
	}
	if r.hashed {
		return t.checkHashed(r)
	}
	if t.total != nil {
		return t.rowsAfterTotal(r)
	}
	if err := t.checkBrokenRow(r); err != nil {
		return err
	}
	t.rowsInTable++
	t.splitNames.add(t, r)
	t.joined.add(t, r)
	if err := reader.readRow(t, r); err != nil {
		return cmp.Or(t.joined.checkHeader(t), err) // A joined header is the cause of what follows.
	}
	return nil
}

// startAt ends the table above a header, if there is one, and starts the next.
func (t *table) startAt(header row, reader rowReader) error {
	if err := t.joined.check(t); err != nil {
		return err
	}
	header.cells = slices.Clone(header.cells)
	t.rowsInTable = 0
	t.total = nil
	t.joined = joinedLines{header: header}
	return reader.useHeader(t, header)
}

// loginOf returns a row's login, which may not be empty.
func (t *table) loginOf(r row) (string, error) {
	login, err := t.markedName(r, t.login, "login")
	if err != nil {
		return "", err
	}
	return login, t.checkDoubtful(r)
}

// takeHeader follows a header that is repeated, as in files that were joined,
// even with its columns in another order.
func (t *table) takeHeader(r row) (isHeader bool, err error) {
	if r.line == t.line {
		return true, t.takeFirstHeader(r)
	}
	cells := r.filled()
	if t.isPlainlyData(r) {
		return false, nil
	}
	named := t.want.bestRank(cells) != unknown
	switch {
	case slices.Equal(cells, t.headings):
		return true, nil
	case named && len(cells) == 1 && len(t.headings) == 1 && headingKey(cells[0]) != "userlogin":
		return false, nil // Under "User", "user" is a login.
	case t.isRespeltHeader(cells):
		t.columns, err = t.want.locate(r)
		return true, err
	case !r.hashed && (named && hasHeading(cells, "userlogin") || isHeading(r, t.login)):
		return true, lineError(r.line, fmt.Sprintf("is a second header, with other columns than the first on line %d; "+
			`give each table a file of its own, and start the lines of a title with "# "`, t.line))
	}
	return false, nil
}

// isRespeltHeader is false where the cells could be someone's row, as "user,group" and "userlogin" could.
func (t *table) isRespeltHeader(cells []string) bool {
	if t.want.bestRank(cells) != sureLogin || len(cells) == 1 && !strings.Contains(cells[0], " ") {
		return false
	}
	return slices.Equal(sortedKeys(cells), sortedKeys(t.headings))
}

// takeFirstHeader has the whole row, of which the search for the header saw only the start.
func (t *table) takeFirstHeader(r row) error {
	if len(columnsBeforeSpace(r.typed, t.separator)) > 0 {
		t.spacesAfterSeparators = true
		t.splitNames.ruledOut = true // A space after the separator is the file's habit.
	}
	if t.want.bestRank(r.cells) == unknown {
		return lineError(r.line, "is a header whose login column cannot be read; check its quotes and its length")
	}
	var err error
	t.columns, err = t.want.locate(r)
	return err
}

// isPlainlyData spares most rows the slower tests for a second header.
func (t *table) isPlainlyData(r row) bool {
	login := r.cell(t.login)
	if meaningOf(login) != unknown || t.keys[headingKey(login)] {
		return false
	}
	return login != "" && !hasHeading(r.cells, "userlogin")
}

// isHeading reports whether a cell is a heading rather than a login. One word,
// such as "user" or "mail", needs another heading beside it.
func isHeading(r row, column int) bool {
	word := meaningOf(r.cell(column))
	return word == maybeLogin || hasKey(r.cell(column), "email") || word != unknown && r.knownHeadings() > 1
}

func sortedKeys(headings []string) []string {
	keys := make([]string, len(headings))
	for i, heading := range headings {
		keys[i] = headingKey(heading)
	}
	slices.Sort(keys)
	return keys
}

// checkDoubtful catches a column headed "User" that holds names or roles.
func (t *table) checkDoubtful(r row) error {
	if login := r.cell(t.login); t.doubtful && (isPersonsName(login, t.hasAddress) || slices.Contains(roleNames, login)) {
		return lineError(r.line, fmt.Sprintf("has %.60q under %q, which looks like a name or a role, not a login. The columns on line %d are %s; %s",
			login, t.headings[t.login], t.line, quoteAll(t.headings), t.want.howToChoose()))
	}
	return nil
}

// checkWidth catches an unquoted separator, which hides a login or moves a
// name into its place. A separator that ends every row does neither.
func (t *table) checkWidth(r row, lastColumnRead int) error {
	if t.firstWidth == 0 {
		t.firstWidth = len(r.cells)
	}
	shifted := len(r.cells) > max(t.width, t.firstWidth) && lastColumnRead > 0
	if shifted || len(r.filled()) > t.width {
		return lineError(r.line, fmt.Sprintf("has %d cells, and the header has %d; give each login its own row, and quote a cell that holds %q. %s",
			len(r.cells), t.width, t.separator, mayLackLineEnd))
	}
	return nil
}

func (t *table) name(r row, column int, kind string) (string, error) {
	name := r.cell(column)
	if name == "" {
		return "", lineError(r.line, fmt.Sprintf("has content but no %s under %q; fill it in or delete the row", kind, t.headings[column]))
	}
	if err := ident.Check(name); err != nil {
		return "", lineError(r.line, fmt.Sprintf("has a %s that %v", kind, cmp.Or(checkDecoding(name, t.ansi), err)))
	}
	if err := cmp.Or(checkDecoding(name, t.ansi), checkDamage(name, kind != "login")); err != nil {
		problem := fmt.Sprintf("has a %s that %v", kind, err)
		if needsTextMark(name, kind) {
			problem += ". " + howToMarkAsText(kind)
		}
		return "", lineError(r.line, problem)
	}
	return name, t.checkNoComment(r, column, kind)
}
