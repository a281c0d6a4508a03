// Package peoplecsv reads logins from CSV files as people save and type them. A
// dropped row is a leaver who keeps access, so whatever it cannot place is an
// error.
package peoplecsv

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"terraform-provider-epm/internal/ident"
)

// rowReader is the part of reading that differs between the kinds of file.
type rowReader interface {
	// useHeader is called for the header, and again each time that it is repeated.
	useHeader(t *table, header row) error
	readRow(t *table, r row) error
	// lastColumnRead is the rightmost column that reaches the result.
	lastColumnRead(t *table) int
}

func read(content string, want wanted, reader rowReader) error {
	file, err := decode(content, want)
	if err != nil {
		return err
	}
	if isMigrationExport(file.text) {
		return errMigrationExport
	}
	if err := checkConflicts(file.text, conflictMarker); err != nil {
		return err
	}
	if err := checkCommentCount(file.text); err != nil {
		return err
	}
	header, err := findHeader(file.text, want)
	if missing, isMissing := errors.AsType[*NoLoginColumnError](err); isMissing {
		for _, heading := range missing.Columns {
			if strings.HasPrefix(heading, cmp.Or(want.column, "User Login")) && runsIntoText(heading) {
				return joinedHeader(missing.Line, heading)
			}
		}
		missing.MayBePath = missing.MayLackHeader && file.text == content && !strings.Contains(content, "\n")
	}
	if err != nil {
		return err
	}
	if header.separator != '|' {
		if err := checkConflicts(file.text, baseMarker); err != nil {
			return err
		}
	}
	table := table{header: header, want: want, ansi: file.ansi}
	return table.read(file.text[header.offset:], reader)
}

// Logins returns the logins in file order, without repeats. content is the file
// in base64, or its text. column names the login column; "" means the usual ones.
func Logins(content, column string) ([]string, error) {
	reader := loginsReader{list: newLoginList()}
	if err := read(content, wantColumn(column), &reader); err != nil {
		return nil, err
	}
	return reader.list.logins, nil
}

// loginList keeps the first spelling of each login.
type loginList struct {
	logins []string
	keys   map[string]bool
}

func newLoginList() *loginList { return &loginList{logins: []string{}, keys: map[string]bool{}} }

func (l *loginList) add(login string, line int, size *resultSize) error {
	key := ident.Key(login)
	if l.keys[key] {
		return nil
	}
	l.keys[key] = true
	l.logins = append(l.logins, login)
	return size.add(line, 1, len(login), "logins")
}

type loginsReader struct {
	list  *loginList
	mixed mixedPeople
	size  resultSize
}

func (l *loginsReader) useHeader(_ *table, header row) error {
	l.mixed.useHeader(header)
	return nil
}

func (*loginsReader) lastColumnRead(t *table) int { return t.login }

func (l *loginsReader) readRow(t *table, r row) error {
	if err := t.checkWidth(r, l.lastColumnRead(t)); err != nil {
		return err
	}
	login, err := t.loginOf(r)
	if err != nil {
		return err
	}
	if err := l.mixed.add(r); err != nil {
		return err
	}
	return l.list.add(login, r.line, &l.size)
}

func lineError(line int, problem string) error { return fmt.Errorf("line %d %s", line, problem) }
