package peoplecsv_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/peoplecsv"
)

// meaningfulWords are those that the reader gives a meaning to.
var meaningfulWords = strings.Fields("User Users user Login login userlogin Member Account Employee Leaver leavers Row rows Record Item Result " +
	"people entries Total total Count Grand Number no of selected found listed exported Group Role Name Email Status Note Ticket From Until " +
	"Active Keep Viewer sep NULL # ## #1 ##x // //x ``` ```x --- === +")

func anyNumber() *rapid.Generator[string] {
	return rapid.SampledFrom([]string{"1", "2", "3", "100", "234", "1100", "10417", "00123"})
}

func oneWord() *rapid.Generator[string] {
	return rapid.OneOf(anyNumber(), rapid.SampledFrom(meaningfulWords), rapid.SampledFrom([]string{"amy", "employee:10417"}))
}

func anyName() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		return strings.Join(rapid.SliceOfN(oneWord(), 1, 2).Draw(t, "words"), " ")
	})
}

// loginsOf returns the logins that each function finds.
var loginsOf = map[string]func(content string) ([]string, error){
	"Logins": func(content string) ([]string, error) { return peoplecsv.Logins(content, "") },
	"LoginsByGroup": func(content string) ([]string, error) {
		groups, err := peoplecsv.LoginsByGroup(content, "")
		var logins []string
		for _, members := range groups {
			logins = append(logins, members...)
		}
		return logins, err
	},
	"Rows": func(content string) ([]string, error) {
		rows, err := peoplecsv.Rows(content, "")
		var logins []string
		for _, row := range rows {
			logins = append(logins, row["User Login"])
		}
		return logins, err
	},
	"AccessRows": func(content string) ([]string, error) {
		rows, err := peoplecsv.AccessRows(content)
		var logins []string
		for _, row := range rows {
			logins = append(logins, row.Login)
		}
		return logins, err
	},
}

// isNobodysRow is true of the lines that the manual says are skipped, as far as these tables can have them.
func isNobodysRow(cells []string, login int) bool {
	first := cells[0]
	isTurnedOff := login == 0 && (strings.HasPrefix(strings.TrimLeft(first, "#"), " ") || strings.HasPrefix(first, "// "))
	return isTurnedOff || strings.Trim(cells[login], "#`-=+ ") == ""
}

func TestTableOfValidNamesComesBackWholeOrIsRefused(t *testing.T) {
	for function, read := range loginsOf {
		t.Run(function, func(t *testing.T) {
			tablesRead := 0
			rapid.Check(t, func(t *rapid.T) {
				headings := rapid.Permutation([]string{"User Login", "Group", "Ticket"}).Draw(t, "headings")
				login := slices.Index(headings, "User Login")
				separator := rapid.SampledFrom([]string{",", ", ", ";", "; ", "\t", "|"}).Draw(t, "separator")
				file := strings.Join(headings, separator) + "\n"
				logins := rapid.SliceOfNDistinct(oneWord(), 1, 3, ident.Key).Draw(t, "logins")
				for _, name := range logins {
					cells := rapid.SliceOfN(anyName(), 3, 3).Draw(t, "cells")
					if rapid.Bool().Draw(t, "no ticket") {
						cells[slices.Index(headings, "Ticket")] = ""
					}
					cells[login] = name
					if isNobodysRow(cells, login) {
						return
					}
					file += strings.Join(cells, separator) + "\n"
				}
				got, err := read(filebase64(file))
				if err != nil {
					return
				}
				tablesRead++
				if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(logins))) {
					t.Fatalf("%q gave %q", file, got)
				}
			})
			if tablesRead < 300 {
				t.Errorf("only %d tables were read, so the property says little", tablesRead)
			}
		})
	}
}

func TestEveryExportReadsBackAsTheSameAccess(t *testing.T) {
	anyRow := rapid.Custom(func(t *rapid.T) peoplecsv.AccessRow {
		row := peoplecsv.AccessRow{Login: anyName().Draw(t, "login")}
		switch rapid.IntRange(0, 2).Draw(t, "kind") {
		case 0:
			row.Role = anyName().Draw(t, "role")
		case 1:
			row.Group = anyName().Draw(t, "group")
		}
		return row
	})
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOfN(anyRow, 1, 8).Draw(t, "rows")
		file := peoplecsv.WriteAccess(rows)
		if got, err := accessRows(file); err != nil || !slices.Equal(got, rows) {
			t.Fatalf("%q gave %v, %v", file, got, err)
		}
	})
}

func TestRowThatOnlyLooksLikeATotalOrACommentIsKept(t *testing.T) {
	for rows, want := range map[string]string{
		"10234, Leaver,\njdoe, Leaver,\n10235, Leaver,": "10234 10235 jdoe",
		"amy,Tax,\n10417,1100 Users,":                   "10417 amy",
		"10417,100 Users,\namy,Tax,":                    "10417 amy",
		"amy,Tax,\n10417, User,":                        "10417 amy",
		"amy,Tax,\nTotal, 1,":                           "Total amy",
		"```bob,Tax,\namy,Tax,":                         "```bob amy",
	} {
		for function, read := range loginsOf {
			got, err := read("User Login,Group,Ticket\n" + rows)
			slices.Sort(got)
			if strings.Join(got, " ") != want {
				t.Errorf("%s of %q: %q, %v", function, rows, got, err)
			}
		}
	}
}

func TestLineThatMayHoldAPersonIsRefused(t *testing.T) {
	const header = "User Login,Group,Ticket"
	for file, want := range map[string][2]string{
		header + "bob,Tax,HR-2\n":                      {"line 1", "a line end is missing"},
		header + "bob,Tax,HR-2\ncy,Tax,HR-3\n":         {"line 1", "a line end is missing"},
		header + "10417,Tax,\n":                        {"line 1", "a line end is missing"},
		header + "BOB,Tax\n":                           {"line 1", "a line end is missing"},
		"User Login,Groupbob,Tax\n":                    {"line 1", "a line end is missing"},
		"User Login,Group,Notebob\n":                   {"line 1", "a line end is missing"},
		"User Loginbob\n":                              {"line 1", "a line end is missing"},
		"User Login,Group,Jirabob,Tax,HR-2\n":          {"line 1", "Jirabob"},
		header + "\ncy,Tax,HR-2bob,Tax,HR-3\n":         {"line 2", "line end is missing"},
		header + "\ncy,Tax,bob,,\n":                    {"line 2", "line end is missing"},
		"User Login,Group\namy,Tax\ncy,Taxbob,\n":      {"line 3", "line end is missing"},
		header + "\n##bob,Tax,\n":                      {"line 2", "starts with #"},
		header + "\n#,Tax,\n":                          {"line 2", "starts with #"},
		header + "\n#bob smith,Tax,\n":                 {"line 2", "starts with #"},
		header + "\n######,Finance Planners,\n":        {"line 2", "cut short"},
		"Ticket,User Login,Group\n# 12,Bob Ames,Tax\n": {"line 2", "starts as a comment does"},
		header + "\namy,Tax,\n1100 Users,,\n":          {"line 3", "could be a total or a person's row"},
		header + "\namy,Tax,\nemployee:10417\n":        {"line 3", "could be a total or a person's row"},
		"Group,User Login\nTax,amy\nTotal users,1\n":   {"line 3", "could be a total or a person's row"},
		header + "\nTotal: 0\nbob,Tax,\n":              {"line 2", "line 3 has another row"},
		"User,Group\namy,Tax\ngroup,user\n":            {"line 3", "a second header"},
	} {
		for function, read := range loginsOf {
			got, err := read(file)
			if err == nil || !strings.Contains(err.Error(), want[0]) || !strings.Contains(err.Error(), want[1]) {
				t.Errorf("%s of %q: %q, %v; want %q", function, file, got, err, want)
			}
		}
	}
}

func TestHeaderOfAnEmptyOrNarrowTableIsNoJoinedLine(t *testing.T) {
	for _, file := range []string{
		"User Login,Group,Ticket\n", "User Login,Termination Date,Cost Centre\n", "User Login,GroupType,Notes\n", "User Login,Group,Jira\namy,Tax\n",
		"User Login,Role,Group,From,Until\namy,User,Tax\n", "User Login,Namespace,Q1\namy,a,b\n", "User Login,Group\namy,Tax\n1 user\nUser Login,Group\nbob,Tax\n1 user\n",
	} {
		if _, err := peoplecsv.Logins(file, ""); err != nil {
			t.Errorf("%q: %v", file, err)
		}
	}
}

func TestFileThatMixesStayersAndLeaversNeedsDecodeRows(t *testing.T) {
	for _, c := range []struct {
		heading, amy, bob string
		isMixed           bool
	}{
		{"Status", "Active", "Terminated", true},
		{"Employment Status", "Leaver", "ACTIVE", true},
		{"Review Decision", "Keep", "", true},
		{"Status", "Active", "active", false},
		{"Status", "Retired", "Terminated", false},
		{"Ticket Status", "Active", "Closed", false},
		{"Active", "Yes", "No", false},
	} {
		file := fmt.Sprintf("User Login,Group,%s\namy,Tax,%s\n%[1]s,Group,User Login\n%[3]s,Tax,bob\n", c.heading, c.amy, c.bob)
		for _, function := range []string{"Logins", "LoginsByGroup", "Rows"} {
			got, err := loginsOf[function](file)
			if !c.isMixed || function == "Rows" {
				if len(got) != 2 {
					t.Errorf("%s of %q: %q, %v", function, file, got, err)
				}
			} else if err == nil || !strings.Contains(err.Error(), c.heading) || !strings.Contains(err.Error(), "decode_rows") {
				t.Errorf("%s of %q: %q, %v", function, file, got, err)
			}
		}
	}
}
