package peoplecsv_test

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/peoplecsv"
)

// lines lets " / " stand for a line break.
func lines(text string) string { return filebase64(strings.ReplaceAll(text, " / ", "\n")) }

func TestFileThatCanBeReadTwoWaysIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		// A data row in place of the header.
		"Email,Role / bob@example.com,Power User / amy@example.com,User": `found are "Email", "Role", on line 1`,
		"Who,Level / bob,Admin / amy,User / cy,Admin":                    `found are "Who", "Level", on line 1`,
		"Who,Level /  / amy,User /  / cy,Admin":                          `found are "Who", "Level", on line 1`,
		"Name,Role,Note / bob,Admin,x /  / amy,User, / cy,Admin,":        `found are "Name", "Role", "Note", on line 1`,
		"Who,Level,Contact / amy,User,Email":                             `found are "Who", "Level", "Contact", on line 1`,
		"Time;Event;Account / 10:00;Login;amy / 10:05;Logout;bob":        `found are "Time", "Event", "Account", on line 1`,
		"Event,Email / User Login,amy@example.com / Upload,bob@x.org":    `found are "Event", "Email", on line 1`,
		"Event,Who / User Login,amy / Upload,bob":                        `found are "Event", "Who", on line 1`,
		"Who,Note / amy,\"see / User Login / bob\"":                      `found are "Who", "Note", on line 1`,
		"Who,Roles / amy,Viewer;User":                                    `found are "Who", "Roles", on line 1`,
		"Username / User / amy":                                          `found are "Username", on line 1`,
		"Role,Who / User, / Admin,bob":                                   `found are "Role", "Who", on line 1`,
		"amy@example.com,User / bob@example.com,Admin":                   "no login column",
		"amy,User / bob,Viewer":                                          `line 2 has "Viewer" under "User"`,
		"User,admin / Date,today /  / Email,Name / amy@example.com,Amy":  "line 4 is a second header",
		"User Login / amy / Email / bob@example.com":                     "line 3 is a second header",

		// A weak heading beside another.
		"User,Username / Amy Ames,amy@example.com":     `line 1 has two login columns, "User" and "Username"; give the heading`,
		"UserPrincipalName,Login / amy@example.com,No": "two login columns",
		"User,EPM User ID / Amy,amy":                   "two login columns",
		"User,Email / Amy Ames,amy@example.com":        `line 2 has "Amy Ames" under "User"`,
		"User,E-mail / Amy,amy@example.com":            `line 2 has "Amy" under "User"`,
		"User,Account / amy,1 / \"Ames, Bob\",bob":     `line 3 has "Ames, Bob" under "User"`,

		// A data row that starts as a comment does.
		"Ticket,User Login / # 4711,amy / T-2,bob":                  `line 2 starts as a comment does, but has "amy"`,
		"Ticket,User Login / \"a / b\",bob / # 4711, amy":           "line 4 starts as a comment does",
		"Left on;User Login / ########;amy":                         "line 2 starts as a comment does",
		"Note,User Login,Size / // see \"HR,amy,\"5 / x,bob,":       "line 2 starts as a comment does",
		"Ticket,User Login / # 1,\"Ames, Amy <amy@example.com>\"":   "line 2 starts as a comment does",
		"User Login,Left on / amy,2026-01-02 / ########,2026-01-03": "line 3 has a login that reads \"########\", which is cut short",
	} {
		if got, err := peoplecsv.Logins(lines(content), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %q, %v; want %q", content, got, err, want)
		}
	}
}

func TestOrdinaryFilesStillRead(t *testing.T) {
	for content, column := range map[string]string{
		"User,First Name,Last Name,Email,Direct,Group / amy,Amy,Ames,a@example.com,Yes,G": "",
		"User,Email / amy,amy@example.com":                                                "",
		"Login,Last Login,Manager Username / amy,2026-01-02,boss":                         "",
		"User Login,Username,Role / amy,Amy Ames,User":                                    "",
		"User Login,Role,Contact / amy,User,Email":                                        "",
		"Report,Leavers /  / User,Left on / amy,2026-01-02":                               "",
		"Report,Leavers / User,Group / amy,G":                                             "",
		"Group,Finance Planners / User Login,Left on / amy,today":                         "",
		"Leavers,, / User,Name,Note / amy,,":                                              "",
		"Leavers / User / amy":                                                            "",
		"User Login,Left on / # bob,2026-01-02 / amy,2026-01-02":                          "",
		"Ticket,User Login / # kept for audit, see ticket / 1,amy":                        "",
		"Ticket,User Login / # March,, / ######## / 1,amy / # end":                        "",
		"| Name | User Login | / |---|:---| / | Amy | amy |":                              "",
		"User Login / ---------- / amy":                                                   "",
		"version:v1.0 / User Login / amy":                                                 "",
		"version:v1.0 / User name / amy":                                                  "User name",
		"version:v1.0,, / Name,User name,Block / Amy Ames,amy,No":                         "User name",
		"#TYPE Selected.Microsoft.ADUser / \"Mail\" / \"amy\"":                            "mail",
		"format=csv / Generated,today / Staff ID,Office / amy,Oslo":                       "Staff ID",
		"User,Username / amy,Amy Ames":                                                    "User",
	} {
		if got, err := peoplecsv.Logins(lines(content), column); err != nil || !slices.Equal(got, []string{"amy"}) {
			t.Errorf("%q: %q, %v", content, got, err)
		}
	}
}

func TestRefusalListsTheRealHeadingsAndSuggestsOnlyASureOne(t *testing.T) {
	for content, want := range map[string][2]string{
		"EMAIL,Manager Username / amy@example.com,boss":           {"EMAIL,Manager Username", ""},
		"Last Login,User Type,Username / today,Guest,amy":         {"Last Login,User Type,Username", "Username"},
		"User Name,Email / Amy Ames,amy@example.com":              {"User Name,Email", ""},
		"User ID,Name / 4711,Amy":                                 {"User ID,Name", ""},
		"User ID,User Name / amy,amy2":                            {"User ID,User Name", ""},
		"version:v1.0 / User name / amy@example.com":              {"User name", "User name"},
		"Leavers / User name [userPrincipalName] Required / amy":  {"User name [userPrincipalName] Required", "User name [userPrincipalName] Required"},
		"Run by,admin,on,Monday / Staff;Office / 1;Oslo / 2;Rome": {"Staff,Office", ""},
		"version=2 / Staff / 1":                                   {"Staff", ""},
	} {
		_, err := peoplecsv.Logins(lines(content), "")
		missing, ok := errors.AsType[*peoplecsv.NoLoginColumnError](err)
		if !ok || [2]string{strings.Join(missing.Columns, ","), missing.Suggested} != want {
			t.Errorf("%q: %#v, want %q", content, err, want)
		}
	}
}

func TestDamagedCellIsRefusedWithItsCause(t *testing.T) {
	for want, cells := range map[string][]string{
		"has rounded":         {"1.23457E+11", "1,23457E+11", "1E+11", "1.2e11"},
		"has reformatted":     {"12345.0", "1,234,567"},
		"a date":              {"2-Mar", "Mar-02", "01/02/2024", "2024-03-01 00:00:00", "1.3.24"},
		"cut short":           {"margaret.lee@exa…", "margaret.lee@..."},
		"error of a formula":  {"#N/A", "#REF!", "#NAME?", "#DIV/0!", "#BEZUG!", "Err:502"},
		"rather than its":     {"=A2", "=LOWER(B2)"},
		"in place of a value": {"NULL", "NaN", "System.Object[]"},
		"missing letters":     {"m?ller", "????"},
		"escape codes":        {"o&#39;brien", "amy_x000D_", "amy+AEA-example.com"},
		"in another encoding": {"josÃ©", "oâ€™brien", "m√ºller", "jos├⌐", "РёРІР°РЅ", "dvoĹ™Ăˇk", "ï»¿amy"},
		"wrong encoding":      {"jos\ufffd"},
		"added to a UTF-16":   {"浡䁹硥浡汰⹥潣൭戊扯\u0a0d"},
	} {
		for _, cell := range cells {
			_, err := peoplecsv.Logins("User Login|Note\namy|\n"+cell+"|x\n", "")
			if err == nil || !strings.Contains(err.Error(), "line 3 has a login") || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: %v, want %q", cell, err, want)
			}
		}
	}
}

func TestRealNamesAreNotTakenForDamage(t *testing.T) {
	logins := []string{
		"00123", "12E345", "1.234", "jan-01", "nan", "a+b-c@example.com", `DOM\u1234`, "josé", "JOÃO", "MÍŠA", "d’été", "dvořák", "Łukasz",
		"иван", "Лілія", "山田太郎", "上不", "nguyễn", "Åsa", "mail", "system.admin",
	}
	if got, err := peoplecsv.Logins("User Login\n"+strings.Join(logins, "\n"), ""); err != nil || !slices.Equal(got, logins) {
		t.Errorf("%q, %v", got, err)
	}
	if got, err := peoplecsv.LoginsByGroup("Group,User Login\nMar-24,amy\nWho?,amy\nNone,amy", ""); err != nil || len(got) != 3 {
		t.Errorf("%q, %v", got, err)
	}
}

func TestResultIsTheLoginColumnWholeOrAnError(t *testing.T) {
	otherCell := rapid.OneOf(
		rapid.SampledFrom([]string{
			"User", "Login", "User Login", "Username", "Email", "Group", "Name", "Power User", "", "# 4711", "#12", "## x", "// y", "```", "#",
			"---", "version:v1.0", "Note:", "sep=;", "boss@example.com", "1.2E+11", "a\nUser Login\n", "x\n# y", "a;User", "User|b", "\tUser Login",
		}),
		rapid.StringMatching("[a-zU#/,;|\t\n\" :]{0,6}"))
	read := 0
	rapid.Check(t, func(t *rapid.T) {
		logins := rapid.SliceOfDistinct(rapid.StringMatching(`[a-z]{1,4}\d(@example\.com)?`), rapid.ID).Draw(t, "logins")
		headings := rapid.SliceOfN(rapid.SampledFrom([]string{"Ticket", "Role", "Email", "Manager Username", "Note", "#", "Type"}), 2, 4).Draw(t, "headings")
		column := rapid.IntRange(0, len(headings)-1).Draw(t, "column")
		headings[column] = rapid.SampledFrom([]string{"User Login", "Login", "User", "Staff"}).Draw(t, "heading")
		named := ""
		if rapid.Bool().Draw(t, "named") {
			named = headings[column]
		}
		var text strings.Builder
		writer := csv.NewWriter(&text)
		writer.Comma = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator")
		_ = writer.Write(headings) // A strings.Builder never fails.
		for _, login := range logins {
			cells := rapid.SliceOfN(otherCell, len(headings), len(headings)).Draw(t, "cells")
			cells[column] = login
			_ = writer.Write(cells)
		}
		writer.Flush()
		got, err := peoplecsv.Logins(filebase64(text.String()), named)
		if err == nil && !slices.Equal(got, logins) {
			t.Fatalf("%q with %q gave %q", text.String(), named, got)
		}
		if err == nil && len(got) > 0 {
			read++
		}
	})
	if read < 100 {
		t.Errorf("only %d files were read, so the property says little", read)
	}
}
