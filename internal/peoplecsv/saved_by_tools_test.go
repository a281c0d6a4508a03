package peoplecsv_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/peoplecsv"
)

// loginsByEachReader reads rows under the header "User Login,Group". It gives the logins, or the error.
func loginsByEachReader(rows string) map[string]string {
	content := "User Login,Group\n" + rows
	results := map[string]string{}
	note := func(reader string, logins []string, err error) {
		results[reader] = strings.Join(logins, "|")
		if err != nil {
			results[reader] = "error: " + err.Error()
		}
	}

	logins, err := peoplecsv.Logins(content, "")
	note("Logins", logins, err)
	groups, err := peoplecsv.LoginsByGroup(content, "")
	note("LoginsByGroup", groups["Fin"], err)

	wholeRows, err := peoplecsv.Rows(content, "")
	logins = nil
	for _, row := range wholeRows {
		logins = append(logins, row["User Login"])
	}
	note("Rows", logins, err)

	accessRows, err := peoplecsv.AccessRows(content)
	logins = nil
	for _, row := range accessRows {
		logins = append(logins, row.Login)
	}
	note("AccessRows", logins, err)
	return results
}

func TestEveryReaderRefusesAWholeRowInOneCell(t *testing.T) {
	for _, row := range []string{`"bob,Fin"`, `"bob,Fin",`, `"bob,"`, `"Doe, John,Fin"`, `"bob,""Fin"""`} {
		for reader, got := range loginsByEachReader("amy,Fin\n" + row) {
			if !strings.Contains(got, "line 3") || !strings.Contains(got, "a whole row in quotes") {
				t.Errorf("%s of %s: %s", reader, row, got)
			}
		}
	}
}

func TestSeparatorInALoginIsNoWholeRow(t *testing.T) {
	for content, want := range map[string]string{
		"User Login\n\"bob,Fin\"":          "bob,Fin",
		"User Login,Note\n\"Doe, John\"":   "Doe, John",
		"User Login,Note\n\"bob,x\",left":  "bob,x",
		"User Login,Note\n\"'bob,x\"":      "bob,x",
		"User Login,Note\n'bob;x;y":        "bob;x;y",
		"User Login\n\"2 rows selected.\"": "2 rows selected.",
	} {
		if got, err := peoplecsv.Logins(content, ""); err != nil || len(got) != 1 || got[0] != want {
			t.Errorf("%q: %q, %v", content, got, err)
		}
	}
}

func TestEveryReaderSkipsALineThatCountsTheRows(t *testing.T) {
	for _, line := range []string{
		"2 rows selected.", "1 row selected.", "(2 rows)", "(2 rows affected)", "(2 row(s) affected)", "  2 record(s) selected.",
		"2 rows in set (0.00 sec)", "1,234 rows selected.", "2 rows selected.,", "no rows selected",
	} {
		for reader, got := range loginsByEachReader("amy,Fin\nbob,Fin\n\n" + line + "\r\n") {
			if got != "amy|bob" {
				t.Errorf("%s with %q: %s", reader, line, got)
			}
		}
	}
}

func TestEveryReaderDropsAnApostropheOnlyBeforeANameThatNeedsIt(t *testing.T) {
	for reader, got := range loginsByEachReader("'=amy,Fin\n'00123,Fin\n't Hart,Fin\n'2 rows,Fin\n''+x,Fin") {
		if got != "=amy|00123|'t Hart|2 rows|'+x" {
			t.Errorf("%s: %s", reader, got)
		}
	}
	if groups, err := peoplecsv.LoginsByGroup("User Login,Group\namy,'=Fin", ""); fmt.Sprint(groups) != "map[=Fin:[amy]]" {
		t.Errorf("groups = %q, %v", groups, err)
	}
}

func TestNoteOfSeveralLinesIsNoDittoMark(t *testing.T) {
	got, err := peoplecsv.Logins("User Login,Note\namy,\"Left in May.\nThanks,\nHR\"\nbob,\n", "")
	if err != nil || strings.Join(got, "|") != "amy|bob" {
		t.Errorf("a note: %q, %v", got, err)
	}
	if got, err := peoplecsv.Logins("User Login,Note\namy,\"\nbob,left\ncy,\"\n", ""); err == nil {
		t.Errorf("ditto marks: %q", got)
	}
}

func TestOnlyACellThatIsNoDateIsToldToBeEmpty(t *testing.T) {
	for cell, isTold := range map[string]bool{
		"00.00.0000": true, "00.00.00": true, "00000000": true, "99/99/99": true, "tbd": true,
		"03/04/2027": false, "03.04.27": false, "46444": false,
	} {
		_, err := peoplecsv.AccessRows("User Login,Role,Until\namy,User," + cell)
		if err == nil || strings.Contains(err.Error(), "leave the cell empty") != isTold {
			t.Errorf("%s: %v", cell, err)
		}
	}
}
