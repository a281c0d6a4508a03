package peoplecsv

import (
	"fmt"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// LoginsByGroup is Logins for each group that the file names.
func LoginsByGroup(content, column string) (map[string][]string, error) {
	reader := groupsReader{byKey: map[string]*groupLogins{}}
	want := wantColumn(column)
	want.otherHeadings = ",Group"
	if err := read(content, want, &reader); err != nil {
		return nil, err
	}
	groups := make(map[string][]string, len(reader.byKey))
	for _, group := range reader.byKey {
		groups[group.name] = group.list.logins
	}
	return groups, nil
}

type groupsReader struct {
	column int
	// secondColumns may hold further groups, so they must be empty.
	secondColumns []int
	byKey         map[string]*groupLogins
	mixed         mixedPeople
	size          resultSize
}

type groupLogins struct {
	name string // As the file first spells it.
	list *loginList
}

func (g *groupsReader) useHeader(_ *table, header row) error {
	g.mixed.useHeader(header)
	columns := header.columnsHeaded(isGroupHeading)
	switch len(columns) {
	case 0:
		if joined := header.columnsHeaded(runsIntoText); len(joined) > 0 && strings.HasPrefix(headingKey(header.cells[joined[0]]), "group") {
			return joinedHeader(header.line, header.cells[joined[0]])
		}
		return lineError(header.line, `has no group column: head one "Group" or "Group Name". Its columns are `+quoteAll(header.filled()))
	case 1:
		g.column = columns[0]
		g.secondColumns = secondGroupColumns(header, g.column)
		return nil
	}
	return lineError(header.line, fmt.Sprintf("has two group columns, %q and %q; rename or delete one", header.cells[columns[0]], header.cells[columns[1]]))
}

func isGroupHeading(heading string) bool {
	key := headingKey(heading)
	return key == "group" || key == "groupname"
}

var (
	// "Group 2" and "Group (B)" name a group. "Group Type" describes one.
	numberedGroup = newPattern(`^groups?(names?)?[^\pL\d]*(\d*|\pL|ii+|iv|two|three|copy|new|other|extra|secondary)[^\pL\d]*(name)?$`)
	// "Second Group" and "EPM Groups" name one too.
	qualifiedGroup = newPattern(`.groups?(names?)?[^\pL]*$`)
	// These are the path of an inherited membership, or an HR category.
	notAnotherGroup = newPattern(`parent|through|via|inherited|from|^(is|in|has)groups?$|^(noof|number|count|pay|age|employee|job|cost|product|customer|holiday)`)
)

// secondGroupColumns finds the columns, other than the given one, that may name a group.
func secondGroupColumns(header row, groupColumn int) []int {
	var columns []int
	for i, heading := range header.cells {
		key := headingKey(heading)
		continuesGroups := key == "" && i == groupColumn+1
		namesAGroup := numberedGroup.matches(key) || qualifiedGroup.matches(key) && !notAnotherGroup.matches(key)
		if i != groupColumn && (namesAGroup || continuesGroups) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (g *groupsReader) checkNoSecondGroup(t *table, r row) error {
	for _, column := range g.secondColumns {
		if r.cell(column) == "" || column == t.login {
			continue
		}
		where := fmt.Sprintf("in column %d", column+1)
		if column < len(t.headings) && t.headings[column] != "" {
			where = fmt.Sprintf("under %q", t.headings[column])
		}
		return lineError(r.line, fmt.Sprintf(`has %.60q %s, which looks like a second group and would be ignored; `+
			`give each group a row of its own, or head that column "Note" if it holds no groups`, r.cell(column), where))
	}
	return nil
}

func (g *groupsReader) lastColumnRead(t *table) int { return max(t.login, g.column) }

func (g *groupsReader) readRow(t *table, r row) error {
	if err := t.checkWidth(r, g.lastColumnRead(t)); err != nil {
		return err
	}
	login, err := t.loginOf(r)
	if err != nil {
		return err
	}
	name, err := t.markedName(r, g.column, "group")
	if err != nil {
		return err
	}
	if err := g.checkNoSecondGroup(t, r); err != nil {
		return err
	}
	if err := g.mixed.add(r); err != nil {
		return err
	}
	key := ident.Key(name)
	if g.byKey[key] == nil {
		g.byKey[key] = &groupLogins{name: name, list: newLoginList()}
	}
	return g.byKey[key].list.add(login, r.line, &g.size)
}
