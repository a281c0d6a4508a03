package peoplecsv_test

import (
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/peoplecsv"
)

func filebase64(content string) string { return base64.StdEncoding.EncodeToString([]byte(content)) }

func sample(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return filebase64(string(content))
}

func TestSampleFiles(t *testing.T) {
	for name, column := range map[string]string{
		"plain.csv": "", "excel-utf8.csv": "", "excel-ansi-semicolons.csv": "", "excel-unicode-text.txt": "",
		"title-above-header.csv": "", "user-group-report.csv": "", "iam-export.csv": "User Name",
	} {
		if got, err := peoplecsv.Logins(sample(t, name), column); err != nil || !slices.Equal(got, []string{"jdoe", "john.doe@example.com"}) {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
	_, err := peoplecsv.Logins(sample(t, "iam-export.csv"), "")
	if missing, ok := errors.AsType[*peoplecsv.NoLoginColumnError](err); !ok || missing.Suggested != "User Name" {
		t.Errorf("iam-export.csv: %v", err)
	}
}

func TestUntidyFilesReadAsACleanOne(t *testing.T) {
	for name, content := range map[string]string{
		"carriage returns":        "User Login\rjdoe\r00123",
		"sep line":                "sep=;\nName;User Login\nDoe, J;jdoe\nX;00123\n",
		"stale sep line":          "sep=,\nName;User Login\nDoe;jdoe\nX;00123\n",
		"pipes":                   "Name|USER_LOGIN\na,b;c|jdoe\n|00123\n",
		"empty tab cell":          "Name\tLogin\tNote\n\tjdoe\tasmith\n \t 00123\t\n",
		"spaces round quotes":     "Name, \"User-Login\" \n\"Doe, J\" , \"jdoe\" \nX,\u00a0\"00123\"\n",
		"line breaks in cells":    "\"Full\nname\",User Login\n\"a\n# b\n\",jdoe\nX,\"00123\n\"\n",
		"bare quotes":             "The \"leavers\nUser Login,Note\njdoe,5\" disk\n00123,Pat \"P\" Doe\n",
		"titles":                  "Leavers\nExported:,admin\nUser,Pat Doe\n\nUser Login,Note\njdoe,\n00123,\n",
		"comments":                "# it's \"odd\n#User Login\nName,User Login\n# kept for audit, see ticket\nJ,jdoe\n#gone\n// more later\nX,00123\n",
		"comment in one column":   "User Login\njdoe\n#left in March\n#\n00123\n",
		"Markdown fence":          "```csv\nUser Login\njdoe\n00123\n```\n",
		"row numbers":             "#,User Login\n1,jdoe\n2,00123\n",
		"joined files":            "User Login,Note\njdoe,x\n\ufeff\"note\",\"user login\"\nx,00123\n\x1a",
		"invisible padding":       "\u200bUser\u00a0Login\n\u202ajdoe\u202c\n\u3000\n\t00123\u2060\n",
		"repeats":                 "User\njdoe\nUser\nJDOE\n00123\n jdoe\n",
		"Excel's text formula":    "User Login\njdoe\n=\"00123\"\n",
		"separator ends each row": "Name,User Login\nJ,jdoe,\nX,00123,\n",
		"User Login beats User":   "User,User Login\nJ Doe,jdoe\nX,00123\n",
		"Cyrillic ANSI elsewhere": "Name;User Login\n\xc8\xe2\xe0\xed;jdoe\n\x81;00123\n",
	} {
		if got, err := peoplecsv.Logins(filebase64(content), ""); err != nil || !slices.Equal(got, []string{"jdoe", "00123"}) {
			t.Errorf("%s: %q, %v", name, got, err)
		}
	}
}

func TestOddLoginsAreKept(t *testing.T) {
	for content, want := range map[string][]string{
		"User Login\n\"#hash\"\n\"a,b\"\na;b\no\"x\n": {"#hash", "a,b", "a;b", `o"x`},
		"User\nuser\nlogin\n":                         {"user", "login"},
		"User\njdoe\n":                                {"jdoe"}, // Valid base64, but for its line feeds.
		filebase64("User Login\njos\xe9\nm\xfcller"):  {"josé", "müller"},
		"User":           {},
		"User Login\n\n": {},
	} {
		if got, err := peoplecsv.Logins(content, ""); err != nil || got == nil || !slices.Equal(got, want) {
			t.Errorf("%q: %q, %v", content, got, err)
		}
	}
}

func TestNothingIsDroppedInSilence(t *testing.T) {
	for _, c := range [][2]string{
		{"", "the file is empty"},
		{"\xef\xbb\xbf\r\n", "the file is empty"},
		{"PK\x03\x04", "Excel workbook"},
		{"\xd0\xcf\x11\xe0\xa1\xb1", "Save As"},
		{"\x89PNG\r\n\x1a\n\x00\x00\x00\r", "binary"},
		{"%PDF-1.7", "binary"},
		{"U\x00s\x00e\x00r\x00\n\x00a\x00", "UTF-16 with no byte-order mark; save it as UTF-8"},
		{"\x00U\x00s\x00e\x00r\x00\n\x00a", "UTF-16 with no byte-order mark; save it as UTF-8"},
		{"jdoe\nasmith\n", `The columns found are "jdoe"`},
		{"Title\nName;Mail\n", `The columns found are "Name", "Mail"`},
		{"\nUser Login,user_login\n", `line 2 has two login columns, "User Login" and "user_login"`},
		{"Login,User\n", "two login columns"},
		{"Name,User Login\nJ,jdoe\n\nSmith,\n", "line 4 has content but no login"},
		{"Name,User Login\nSmith\n", "line 2 has content but no login"},
		{"User Login\n\"jdoe\nasmith\n", "line 2 has a quote that is not closed"},
		{"Title here\nUser Login\n\"jdoe\n\"asmith\"\n", "line 3 has a quote that is not closed"},
		{"\"User Login\njdoe\n", "line 1 has a quote that is not closed"},
		{"User Login\n\"jdoe\" \"asmith\"\n", "line 2 has a quote"},
		{"User Login\n\"jdoe\nasmith\"\n", "line 2 has a login that holds a control character"},
		{"User Login\n" + strings.Repeat("x", 257), "line 2 has a login that has 257 characters"},
		{"User Login\njdoe,asmith\n", "line 2 has 2 cells, and the header has 1"},
		{"Name,User Login,Note\nX,x,\nDoe, John,jdoe,\n", "line 3 has 4 cells"},
		{"User Login\n#jdoe\n", "line 2 starts with #"},
		{"Ticket,User Login\n#12,jdoe\n", "line 2 starts with #"},
		{"asmith\nUser Login\nzed\n", `line 1 is above the header on line 2, but "asmith" looks like a login`},
		{"ASMITH\nJDOE\nUser Login\n", "line 2 is above the header"},
		{"Login\njdoe\n\nUser Login,Note\nasmith,\n", "line 2 is above the header"},
		{"User Login,Name\njdoe,J\nEmail,User Login\na@example.com,asmith\n", "line 3 is a second header"},
		{"User Login\ndvo\xf8\xe1k\n", `line 2 has a login that reads "dvoøák" in Windows-1252`},
		{"User Login\n\xe2\xee\xe4\xe5\n", "other code pages"},
		{"User Login\njos\xc3\xa9\nzo\xeb\n", "line 2 has a login that reads"},
		{"\xef\xbb\xbfUser Login\njos\xe9\n", "wrong encoding"},
		{"User Login\n" + strings.Repeat("\n", peoplecsv.MaxBytes), "larger than 32 MiB"},
	} {
		if got, err := peoplecsv.Logins(filebase64(c[0]), ""); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.60q: %q, %v; want %q", c[0], got, err, c[1])
		}
	}
}

func TestLoginsByGroup(t *testing.T) {
	want := map[string][]string{"Planners": {"jdoe", "john.doe@example.com"}, "FP&A (EU)": {"jdoe"}}
	for _, content := range []string{
		sample(t, "user-group-report.csv"),
		"User, First Name, Direct, Group\njdoe, J, Yes, Planners\njdoe, J, No, FP&A (EU)\njohn.doe@example.com, John, Yes, Planners\n",
		"group_name;login\nPlanners;jdoe\nPLANNERS ;john.doe@example.com\nplanners;JDOE\nFP&A (EU);jdoe\n",
	} {
		if got, err := peoplecsv.LoginsByGroup(content, ""); err != nil || !maps.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%q: %q, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"User Login,Team\n":             `line 1 has no group column: head one "Group" or "Group Name". Its columns are "User Login", "Team"`,
		"User Login,Group,Group Name\n": "two group columns",
		"User Login,Group\njdoe,\n":     "line 2 has content but no group",
	} {
		if _, err := peoplecsv.LoginsByGroup(content, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", content, err, want)
		}
	}
}

func TestSecondGroupColumnIsNeverIgnored(t *testing.T) {
	for _, heading := range []string{"Group 2", "group_3", "Group (2)", "Group.1", "Group B", "Groups", "Group Name 2", "Group 2 Name", "Second Group", "Backup group", "EPM Groups"} {
		header := "User Login,Group," + heading + "\n"
		if _, err := peoplecsv.LoginsByGroup(header+"amy,A,\nbob,A,B\n", ""); err == nil || !strings.Contains(err.Error(), fmt.Sprintf(`line 3 has "B" under %q`, heading)) {
			t.Errorf("%s: %v", heading, err)
		}
		if _, err := peoplecsv.LoginsByGroup(header+"amy,A,\n", ""); err != nil {
			t.Errorf("an empty %s: %v", heading, err)
		}
	}
	if _, err := peoplecsv.LoginsByGroup("User Login,Group,\namy,A,B\n", ""); err == nil || !strings.Contains(err.Error(), "in column 3") {
		t.Errorf("under no heading: %v", err)
	}
	for _, heading := range []string{"Group Type", "Group ID", "Group Description", "Group Owner", "Parent Group", "Granted Through Group", "Pay Group", "Note"} {
		if got, err := peoplecsv.LoginsByGroup("User Login,Group,"+heading+"\namy,A,x\n", ""); err != nil || len(got) != 1 {
			t.Errorf("%s: %q, %v", heading, got, err)
		}
	}
}

func TestMigrationsExportIsNamed(t *testing.T) {
	const groups = "#group\r\nid,provider,name,description,internal_id\r\nPlanners,Native Directory,Planners,,\r\n"
	const children = "#group_children,,,,\r\nid,group_id,group_provider,user_id,user_provider\r\nPlanners,,,amy,Native Directory\r\n"
	for _, content := range []string{groups + children + children, groups, children, "#user\nid,login_name\namy,amy\n" + groups} {
		for _, column := range []string{"", "user_id"} {
			_, plainErr := peoplecsv.Logins(content, column)
			_, groupErr := peoplecsv.LoginsByGroup(content, column)
			_, rowsErr := peoplecsv.Rows(content, column)
			_, accessErr := peoplecsv.AccessRows(content)
			for _, err := range []error{plainErr, groupErr, rowsErr, accessErr} {
				if err == nil || !strings.Contains(err.Error(), "Migration's export") || !strings.Contains(err.Error(), "User Group Report") {
					t.Errorf("%q with %q: %v", content, column, err)
				}
			}
		}
	}
}

func TestIdentifierAboveTheUserLoginReportIsPassedOver(t *testing.T) {
	for _, identifier := range []string{"q1Zk+3/9aLw0PbXy7TnVdA==", "9f86d081884c7d659a2feaa0c55ad015", "12345678901234567890", "{AES}x7Yt5rE3wQ1zAs9d"} {
		got, err := peoplecsv.Logins(`"`+identifier+"\"\r\nUser Login ID,IP Address,Date\r\namy,192.0.2.1,2027-02-26\r\n", "User Login ID")
		if err != nil || !slices.Equal(got, []string{"amy"}) {
			t.Errorf("%s: %q, %v", identifier, got, err)
		}
	}
	if got, err := peoplecsv.Logins("\"9f86d081884c7d659a2feaa0c55ad015x\"\n\"averyveryverylonglogin\"\nUser Login\namy\n", ""); err == nil {
		t.Errorf("a login above a header of one column was dropped: %q", got)
	}
}
