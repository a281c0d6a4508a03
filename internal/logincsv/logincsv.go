// Package logincsv reads logins from CSV files as people save and type them. A
// dropped row is a leaver who keeps access, so whatever it cannot place is an
// error.
package logincsv

import (
	"fmt"

	"terraform-provider-epm/internal/ident"
)

// Logins returns the logins in file order, without repeats. content is the file
// in base64, or its text. column names the login column; "" means the usual ones.
func Logins(content, column string) ([]string, error) {
	var logins []string
	err := read(content, wanted{column: column}, func(login, _ string) { logins = append(logins, login) })
	if err != nil {
		return nil, err
	}
	return ident.NewSet(logins).Names(), nil
}

// LoginsByGroup is Logins for each group that the file names.
func LoginsByGroup(content, column string) (map[string][]string, error) {
	spelling, lists := map[string]string{}, map[string][]string{}
	err := read(content, wanted{column: column, group: true}, func(login, group string) {
		key := ident.Key(group)
		if lists[key] == nil {
			spelling[key] = group
		}
		lists[key] = append(lists[key], login)
	})
	if err != nil {
		return nil, err
	}
	groups := make(map[string][]string, len(lists))
	for key, list := range lists {
		groups[spelling[key]] = ident.NewSet(list).Names()
	}
	return groups, nil
}

func read(content string, want wanted, visit func(login, group string)) error {
	file, err := decode(content, want)
	if err != nil {
		return err
	}
	header, err := findHeader(file.text, want)
	if err != nil {
		return err
	}
	table := table{header: header, want: want, ansi: file.ansi}
	return table.read(file.text[header.offset:], visit)
}

func lineError(line int, problem string) error { return fmt.Errorf("line %d %s", line, problem) }
