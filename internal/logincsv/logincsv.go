// Package logincsv reads logins from CSV files as people save and type them. A
// dropped row is a leaver who keeps access, so whatever it cannot place is an
// error.
package logincsv

import (
	"fmt"

	"terraform-provider-epm/internal/ident"
)

// rowReader is the part of reading that differs between the kinds of file.
type rowReader interface {
	// useHeader is called for the header, and again each time that it is repeated.
	useHeader(t *table, header row) error
	readRow(t *table, r row) error
}

func read(content string, want wanted, reader rowReader) error {
	file, err := decode(content, want)
	if err != nil {
		return err
	}
	if isMigrationExport(file.text) {
		return errMigrationExport
	}
	header, err := findHeader(file.text, want)
	if err != nil {
		return err
	}
	table := table{header: header, want: want, ansi: file.ansi}
	return table.read(file.text[header.offset:], reader)
}

// Logins returns the logins in file order, without repeats. content is the file
// in base64, or its text. column names the login column; "" means the usual ones.
func Logins(content, column string) ([]string, error) {
	var reader loginsReader
	if err := read(content, wantColumn(column), &reader); err != nil {
		return nil, err
	}
	return ident.NewSet(reader.logins).Names(), nil
}

type loginsReader struct{ logins []string }

func (*loginsReader) useHeader(*table, row) error { return nil }

func (l *loginsReader) readRow(t *table, r row) error {
	if err := t.checkWidth(r, t.login); err != nil {
		return err
	}
	login, err := t.loginOf(r)
	if err != nil {
		return err
	}
	l.logins = append(l.logins, login)
	return nil
}

func lineError(line int, problem string) error { return fmt.Errorf("line %d %s", line, problem) }
