package peoplecsv_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/peoplecsv"
)

func accessRows(content string) ([]peoplecsv.AccessRow, error) {
	rows, err := peoplecsv.AccessRows(filebase64(content))
	for i := range rows {
		rows[i].Line = 0
	}
	return rows, err
}

var lastDay = peoplecsv.Date{Time: time.Date(2027, 2, 26, 0, 0, 0, 0, time.UTC)}

func TestUntidyAccessFilesReadAsACleanOne(t *testing.T) {
	want := []peoplecsv.AccessRow{{Login: "amy", Role: "User"}, {Login: "amy", Group: "'t Hart", Until: lastDay}, {Login: "bob"}}
	for name, content := range map[string]string{
		"clean":                   "User Login,Role,Group,From,Until\namy,User,,,\namy,,'t Hart,,2027-02-26\nbob,,,,\n",
		"short rows":              "User Login,Role,Group,From,Until\namy,User\namy,,'t Hart,,2027-02-26\nbob\n",
		"German Excel":            "\xef\xbb\xbfsep=;\r\nUSER LOGIN;role name;Group_Name;until\r\namy;User;;\r\n;;;\r\namy;;'t Hart;26.02.2027\r\nbob;;;\r\n",
		"title and notes":         "Access list\n\nName,Login,Role,Group,Until,Ticket,Note 1\nA,amy,User,,,T-1,\n# moved\nA,amy,,'t Hart,2/26/2027,,x\nB,bob,,,,,\n",
		"separator ends each row": "User Login\tRole\tGroup\tUntil\namy\tUser\t\t\t\namy\t\t't Hart\t26-Feb-2027\t\nbob\t\t\t\t\n",
		"joined files":            "User Login,Role,Group,Until\namy,User\nUntil,Group,Role,User Login\n2027-02-26,'t Hart,,amy\n,,,bob\n",
	} {
		if got, err := accessRows(content); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestDatesThatCanBeReadOnlyOneWay(t *testing.T) {
	for _, date := range []string{
		"2027-02-26", "2027/2/26", "26.02.2027", "26.2.2027", "26-Feb-2027", "26-FEB-2027", "26 February 2027", `"Feb 26, 2027"`, "2/26/2027", "26/02/2027", "02-26-2027",
		"2027-02-26T00:00:00Z", "2027-02-26 00:00:00.000", "2/26/2027 0:00", "2/26/2027 12:00:00 AM", "26.02.2027 00:00",
		"2027-02-26 23:59:59", "2027-02-26T23:59:59.999Z", "2/26/2027 11:59:59 PM", "20270226", "26th of Feb. 2027", "26FEB2027", "2027-Feb-26", `"Friday, February 26, 2027"`,
	} {
		if got, err := accessRows("User Login,Role,Until\namy,User," + date); err != nil || got[0].Until != lastDay {
			t.Errorf("%s: %v, %v", date, got, err)
		}
	}
	for date, want := range map[string]string{
		"03.04.2027": "2027-04-03", "4/4/2027": "2027-04-04", "30 Sept 2027": "2027-09-30",
		"2027-02-26T14:00:00+01:00": "2027-02-26T13:00:00Z", "2027-02-26T00:00:00+01:00": "2027-02-25T23:00:00Z", "26.02.2027 2:30 PM UTC": "2027-02-26T14:30:00Z",
		"9999-12-31": "9999-12-31", "4712-12-31": "4712-12-31", "2154-12-31": "2154-12-31", "2222-02-22": "2222-02-22", "3000-01-01": "3000-01-01", "2998-01-01": "2998-01-01",
	} {
		if got, err := accessRows("User Login,Role,Until\namy,User," + date); err != nil || got[0].Until.String() != want {
			t.Errorf("%s: %v, %v", date, got, err)
		}
	}
}

func TestMistakesInAnAccessFile(t *testing.T) {
	const header = "User Login,Role,Group,From,Until\n"
	for _, c := range [][2]string{
		{header + "amy,User,,,03/04/2027\n", `line 2 has "03/04/2027" under "Until", which could be 3 April 2027 or 4 March 2027; write it as year-month-day`},
		{header + "amy,User,,,26-Feb-27\n", "a year of two digits"},
		{header + "amy,User,,,46444\n", "is a number"},
		{header + "amy,User,,,2027-02-30\n", "not a date in the calendar"},
		{header + "amy,User,,,0001-01-01\n", "is in the year 1"},
		{header + "amy,User,,2027-03-01,2027-02-26\n", "line 2 ends on 2027-02-26, before it starts on 2027-03-01"},
		{header + "amy,User,,2027-02-26\n", `line 2 ends with a date under "From", which may have been meant for "Until"`},
		{header + ",User\n", "line 2 has content but no login"},
		{header + "NULL,User\n", "line 2 has a login that reads"},
		{header + "amy,#N/A\n", "line 2 has a role that reads"},
		{header + "#amy,User\n", "line 2 starts with #"},
		{"User Login,Group\namy,Audit,Budget\n", `line 2 has "Budget" in column 3, which has no heading`},
		{"User Login,,Group\namy,User,Audit\n", "column 2, which has no heading"},
		{"User Login,Name,Role,Group\namy,Doe, Amy,User,\nbob,Bob,User,\n", "line 2 has 5 cells, and the header has 4"},
		{"User Login,Group,Group 2\n", `line 1 has the heading "Group 2", which an access file does not have`},
		{"User Login,Role,End Date\n", `rename it to "Note End Date"`},
		{"User Login,Group,group\n", `has the heading "group" twice`},
		{"User Login,Note,Role,Note\n", `has the heading "Note" twice`},
		{"User Login,Group,Group Name\n", "which mean the same"},
		{"User Login,Until\n", `neither a "Role" nor a "Group" column`},
		{"User,Role\nAmy Doe,User\n", `head the one that holds the logins "User Login"`},
	} {
		if got, err := accessRows(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q: %v, %v; want %q", c[0], got, err, c[1])
		}
	}
}

// checkAccessFile is the fuzzer's check that whatever is read as an access file reads
// the same once it is written out.
func checkAccessFile(t *testing.T, content string) {
	rows, err := accessRows(content)
	if err != nil {
		return
	}
	for i, row := range rows {
		if !row.Until.IsZero() && !row.Until.End(time.UTC).After(row.From.Start(time.UTC)) {
			t.Fatalf("%v ends before it starts", row)
		}
		rows[i].From, rows[i].Until = peoplecsv.Date{}, peoplecsv.Date{}
	}
	if again, err := accessRows(peoplecsv.WriteAccess(rows)); err != nil || !slices.Equal(again, rows) {
		t.Fatalf("%v reads again as %v, %v", rows, again, err)
	}
}
