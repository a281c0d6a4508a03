package logincsv

import (
	"fmt"

	"terraform-provider-epm/internal/ident"
)

// LoginsByGroup is Logins for each group that the file names.
func LoginsByGroup(content, column string) (map[string][]string, error) {
	reader := groupsReader{byKey: map[string]*groupLogins{}}
	if err := read(content, wantColumn(column), &reader); err != nil {
		return nil, err
	}
	groups := make(map[string][]string, len(reader.byKey))
	for _, group := range reader.byKey {
		groups[group.name] = ident.NewSet(group.logins).Names()
	}
	return groups, nil
}

type groupsReader struct {
	column int
	byKey  map[string]*groupLogins
}

type groupLogins struct {
	name   string // As the file first spells it.
	logins []string
}

func (g *groupsReader) useHeader(_ *table, header row) error {
	columns := header.columnsHeaded(isGroupHeading)
	switch len(columns) {
	case 0:
		return lineError(header.line, `has no group column: head one "Group" or "Group Name". Its columns are `+quoteAll(header.filled()))
	case 1:
		g.column = columns[0]
		return nil
	}
	return lineError(header.line, fmt.Sprintf("has two group columns, %q and %q; rename or delete one", header.cells[columns[0]], header.cells[columns[1]]))
}

func isGroupHeading(heading string) bool {
	key := headingKey(heading)
	return key == "group" || key == "groupname"
}

func (g *groupsReader) readRow(t *table, r row) error {
	if err := t.checkWidth(r, max(t.login, g.column)); err != nil {
		return err
	}
	login, err := t.loginOf(r)
	if err != nil {
		return err
	}
	name, err := t.name(r, g.column, "group")
	if err != nil {
		return err
	}
	key := ident.Key(name)
	if g.byKey[key] == nil {
		g.byKey[key] = &groupLogins{name: name}
	}
	g.byKey[key].logins = append(g.byKey[key].logins, login)
	return nil
}
