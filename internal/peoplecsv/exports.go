package peoplecsv

import (
	"errors"
	"strings"
)

// This file knows two of EPM's own exports.

var (
	errMigrationExport = errors.New(`the file is Migration's export Groups.csv, which holds several tables and mixes users with nested groups; ` +
		`export the User Group Report from Access Control instead`)
	migrationSection = newPattern(`(?im)^"?#group(_children)?"?[,;\t ]*\n"?id"?[,;\t]`)

	// encryptedIdentifier is long, quoted and has the characters of base64 or hex.
	encryptedIdentifier = newPattern(`^"[\w+/={}:-]{16,}"[,;\t ]*\n`)
)

func isMigrationExport(text string) bool {
	// The first test spares most files the slower second one.
	return strings.Contains(text, "#") && migrationSection.matches(text)
}

// startsWithIdentifier reports whether the text opens as the User Login Report does
// when it comes from the REST API. In a file of one column, such a line could be a login.
func startsWithIdentifier(text string, found header) bool {
	return len(found.headings) > 1 && encryptedIdentifier.matches(text)
}
