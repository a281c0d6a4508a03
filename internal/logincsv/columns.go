package logincsv

import (
	"fmt"
	"slices"
	"strings"
)

// wanted is the columns that a call needs.
type wanted struct {
	column string // The login column's heading, if the caller names it.
	group  bool
}

// rank is sureLogin, weakLogin, or unknown for a heading that will not do.
func (w wanted) rank(heading string) meaning {
	switch key := headingKey(heading); {
	case w.column != "":
		if key != "" && key == headingKey(w.column) {
			return sureLogin
		}
	case key == "userlogin":
		return sureLogin
	case key == "login" || key == "user":
		return weakLogin
	}
	return unknown
}

func (w wanted) bestRank(headings []string) meaning {
	best := unknown
	for _, heading := range headings {
		best = max(best, w.rank(heading))
	}
	return best
}

// columns is a header row and where its wanted cells are.
type columns struct {
	headings     []string // Up to the last that is not empty.
	width        int
	login, group int
	// doubtful means that the login column is headed "User", which also heads
	// names and roles, and that neither the caller nor the file vouches for it.
	doubtful   bool
	hasAddress bool
}

func (w wanted) locate(header row) (columns, error) {
	found := columns{headings: slices.Clone(header.filled()), width: len(header.cells)}
	best := w.bestRank(header.cells)
	var err error
	found.login, err = onlyColumn(header, "login", func(heading string) bool {
		return w.rank(heading) == best || best == weakLogin && meaningOf(heading) == maybeLogin
	})
	if err == nil && w.group {
		found.group, err = onlyColumn(header, "group", func(heading string) bool {
			return headingKey(heading) == "group" || headingKey(heading) == "groupname"
		})
	}
	isUserGroupReport := hasHeading(header.cells, "direct") && hasHeading(header.cells, "group")
	found.doubtful = best == weakLogin && hasHeading(header.cells, "user") && !isUserGroupReport
	found.hasAddress = slices.ContainsFunc(header.cells, func(heading string) bool { return meaningOf(heading) == address })
	return found, err
}

func onlyColumn(header row, kind string, matches func(heading string) bool) (int, error) {
	first := slices.IndexFunc(header.cells, matches)
	if first < 0 {
		return 0, lineError(header.line, fmt.Sprintf(`has no %s column: head one "Group" or "Group Name". Its columns are %s`, kind, quoteAll(header.filled())))
	}
	next := slices.IndexFunc(header.cells[first+1:], matches)
	if next < 0 {
		return first, nil
	}
	one, other, fix := header.cells[first], header.cells[first+1+next], "rename or delete one"
	if kind == "login" && headingKey(one) != headingKey(other) {
		fix = nameTheColumn
	}
	return 0, lineError(header.line, fmt.Sprintf("has two %s columns, %q and %q; %s", kind, one, other, fix))
}

const nameTheColumn = "give the heading of the one that holds the logins as the function's second argument"

func quoteAll(cells []string) string {
	const most = 30
	if len(cells) == 0 {
		return "none"
	}
	var quoted []string
	for _, cell := range cells[:min(most, len(cells))] {
		quoted = append(quoted, fmt.Sprintf("%.60q", cell))
	}
	if len(cells) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
