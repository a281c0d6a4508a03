package logincsv

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"terraform-provider-epm/internal/ident"
)

// wanted is the columns that a call needs.
type wanted struct {
	column string // The login column's heading, if the caller names it.
	group  bool
}

// rank is how sure it is that a heading is the login column's.
type rank int

const (
	notLogin rank = iota
	likelyLogin
	certainLogin
)

func (w wanted) rank(heading string) rank {
	switch key := headingKey(heading); {
	case w.column != "":
		if key != "" && key == headingKey(w.column) {
			return certainLogin
		}
	case key == "userlogin":
		return certainLogin
	case key == "login" || key == "user":
		return likelyLogin
	}
	return notLogin
}

func (w wanted) bestRank(headings []string) rank {
	best := notLogin
	for _, heading := range headings {
		best = max(best, w.rank(heading))
	}
	return best
}

func headingKey(heading string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || unicode.Is(unicode.Pd, r) || ident.IsPadding(r) {
			return -1
		}
		return r
	}, ident.Key(heading))
}

// columns is a header row and where its wanted cells are.
type columns struct {
	headings     []string // Up to the last that is not empty.
	width        int
	login, group int
}

func (w wanted) locate(header row) (columns, error) {
	found := columns{headings: slices.Clone(header.filled()), width: len(header.cells)}
	best := w.bestRank(header.cells)
	var err error
	found.login, err = onlyColumn(header, "login", func(heading string) bool { return w.rank(heading) == best })
	if err == nil && w.group {
		found.group, err = onlyColumn(header, "group", func(heading string) bool {
			return headingKey(heading) == "group" || headingKey(heading) == "groupname"
		})
	}
	return found, err
}

func onlyColumn(header row, kind string, matches func(heading string) bool) (int, error) {
	first := slices.IndexFunc(header.cells, matches)
	if first < 0 {
		return 0, lineError(header.line, fmt.Sprintf(`has no %s column: head one "Group" or "Group Name". Its columns are %s`, kind, quoteAll(header.filled())))
	}
	if next := slices.IndexFunc(header.cells[first+1:], matches); next >= 0 {
		return 0, lineError(header.line, fmt.Sprintf("has two %s columns, %q and %q; rename or delete one", kind, header.cells[first], header.cells[first+1+next]))
	}
	return first, nil
}

// NoLoginColumnError is a file in which no row heads a login column.
type NoLoginColumnError struct {
	Wanted  string   // The heading that the caller named, if any.
	Columns []string // Of the row most like a header.
}

func (e *NoLoginColumnError) Error() string {
	wanted := `"User Login", "Login" or "User"`
	if e.Wanted != "" {
		wanted = strconv.Quote(e.Wanted)
	}
	return fmt.Sprintf("the file has no login column headed %s. The columns found are %s", wanted, quoteAll(e.Columns))
}

// Likeliest is the column that most probably holds logins, or "" if none seems to.
func (e *NoLoginColumnError) Likeliest() string {
	for _, hint := range []string{"login", "username", "userid", "user", "mail"} {
		for _, column := range e.Columns {
			if strings.Contains(headingKey(column), hint) && !strings.ContainsAny(column, "@.") {
				return column
			}
		}
	}
	return ""
}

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
