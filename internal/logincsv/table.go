package logincsv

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
}

func (t *table) read(text string, visit func(login, group string)) error {
	return readRows(text, t.separator, t.line, func(r row) error {
		if isHeader, err := t.takeHeader(r); isHeader || err != nil {
			return err
		}
		if r.hashed {
			return t.checkComment(r)
		}
		if err := t.checkWidth(r); err != nil {
			return err
		}
		login, err := t.name(r, t.login, "login")
		var group string
		if err == nil && t.want.group {
			group, err = t.name(r, t.group, "group")
		}
		if err == nil {
			visit(login, group)
		}
		return err
	})
}

// takeHeader follows a header that is repeated, as in files that were joined,
// even with its columns in another order.
func (t *table) takeHeader(r row) (isHeader bool, err error) {
	if r.line == t.line {
		return true, nil
	}
	switch cells := r.filled(); {
	case t.want.bestRank(cells) == notLogin:
		return false, nil
	case len(cells) == 1 && len(t.headings) == 1 && headingKey(cells[0]) != "userlogin":
		return cells[0] == t.headings[0], nil // Under "User", "user" is a login.
	case len(cells) == len(t.headings) && slices.Equal(sortedKeys(cells), sortedKeys(t.headings)):
		t.columns, err = t.want.locate(r)
		return true, err
	case slices.ContainsFunc(cells, func(cell string) bool { return headingKey(cell) == "userlogin" }):
		return true, lineError(r.line, "is a second header, with other columns than the first; give each table a file of its own")
	}
	return false, nil
}

func sortedKeys(headings []string) []string {
	keys := make([]string, len(headings))
	for i, heading := range headings {
		keys[i] = headingKey(heading)
	}
	slices.Sort(keys)
	return keys
}

// checkComment passes a row that starts with # only if it cannot be data, since
// a login or a ticket number may start with # too.
func (t *table) checkComment(r row) error {
	login := r.cell(t.login)
	if login == "" || login == "#" || t.login == 0 && strings.ContainsFunc(login, ident.IsPadding) {
		return nil
	}
	return lineError(r.line, fmt.Sprintf(`starts with #, and could be a comment or the login %.60q; `+
		`put a space after the # for a comment, or quote the first cell for a login`, login))
}

// checkWidth catches an unquoted separator, which hides a login or moves a
// name into its place. A separator that ends every row does neither.
func (t *table) checkWidth(r row) error {
	if t.firstWidth == 0 {
		t.firstWidth = len(r.cells)
	}
	shifted := len(r.cells) > max(t.width, t.firstWidth) && max(t.login, t.group) > 0
	if shifted || len(r.filled()) > t.width {
		return lineError(r.line, fmt.Sprintf("has %d cells, and the header %d; give each login its own row, and quote a cell that holds %q",
			len(r.cells), t.width, t.separator))
	}
	return nil
}

func (t *table) name(r row, column int, kind string) (string, error) {
	name := r.cell(column)
	if name == "" {
		return "", lineError(r.line, fmt.Sprintf("has content but no %s under %q; fill it in or delete the row", kind, t.headings[column]))
	}
	err := ident.Check(name)
	if t.ansi {
		err = cmp.Or(checkCodePage(name), err)
	}
	if err != nil {
		return "", lineError(r.line, fmt.Sprintf("has a %s that %v", kind, err))
	}
	return name, nil
}
