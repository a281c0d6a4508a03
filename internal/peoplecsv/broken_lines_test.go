package peoplecsv_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/peoplecsv"
)

const (
	accessHeader = "User Login,Role,Group,From,Until\n"
	noteHeader   = "User Login,Role,Group,Note\n"
)

// readers returns the error of each function that reads a file.
func readers(content string) map[string]error {
	errs := map[string]error{}
	_, errs["logins"] = peoplecsv.Logins(content, "")
	_, errs["by group"] = peoplecsv.LoginsByGroup(content, "")
	_, errs["rows"] = peoplecsv.Rows(content, "")
	_, errs["access"] = peoplecsv.AccessRows(content)
	return errs
}

// brokenFiles are refused by every function. The fuzzer starts from them too.
var brokenFiles = [][2]string{
	{noteHeader + "<<<<<<< HEAD\namy,User,Fin,\n=======\namy,User,Ops,\n>>>>>>> move-amy\n", `line 2 is "<<<<<<< HEAD", the marker of a merge conflict`},
	{"<<<<<<< HEAD\n" + noteHeader, "line 1 is"},
	{noteHeader + "amy,User,Fin,\n>>>>>>> move-amy,,,\n", "merge conflict"},
	{noteHeader + "||||||| base\n", "merge conflict"},
	{noteHeader + "bob;User;Fin;\n", `line 2 has "bob;User;Fin;" in one cell, which looks like a row that is separated by ';'`},
	{noteHeader + "bob|User|Fin|,,,\n", "separated by '|'"},
	{noteHeader + "bob;User;Fin, EU;\n", "separated by ';'"},
	{"User Login;Role;Group\nbob, User\n", "separated by ','"},
	{noteHeader + "amy,User,Fin,\"\nbob,User,Fin,\"\n", `line 2 opens a quote (") that makes line 3 part of its cell`},
	{"User Login,Note,Group\namy,\",Fin\n\nbob,\",Fin\n", "makes line 4 part"},
	{noteHeader + "amy,User,\"Fin,Ops\",\"as above\nbob,User,Fin,5 inches\"\n", "opens a quote"},
	{noteHeader + "bobUser Login,Role,Group,Note\n", "joined to the header of the next"},
	{noteHeader + "bob,User,Fin," + noteHeader, "line 2 is a second header"},
	{"User,Role,Group\nbobUser,Role,Group\n", "joined to the header of the next"},
	{noteHeader + "bob # left in May, I think\n", `line 2 has the login "bob # left in May", which holds a comment`},
	{noteHeader + "bob // left,User,Fin,\n", "holds a comment"},
	{"Name,User Login,Group,Note\nDoe, Jane,jdoe,Fin,\nAmes, Amy,amy,Fin,\n", "line 2 has one cell more than the header"},
}

func TestBrokenLineIsNeverReadAsAPerson(t *testing.T) {
	for _, file := range brokenFiles {
		for function, err := range readers(file[0]) {
			if err == nil || !strings.Contains(err.Error(), file[1]) {
				t.Errorf("%s, %q: %v; want %q", function, file[0], err, file[1])
			}
		}
	}
}

var brokenAccessFiles = [][2]string{
	{accessHeader + "amy,User,Fin # from May,,\n", `the group "Fin # from May", which holds a comment; move the comment to a line of its own. If that really is the group, put an apostrophe before it`},
	{accessHeader + "amy,User, // no group\n", "holds a comment"},
	{accessHeader + "amy,User,,,2027-02-26 # last day\n", "holds a comment"},
	{accessHeader + "\"bob;User;Fin;;\"\n", "put an apostrophe before it"},
	{accessHeader + "NULL,User\n", "put an apostrophe before it"},
	{accessHeader + "bob,,,2020-01-01,\n", "line 2 starts on 2020-01-01, but has no role and no group"},
	{"User Login,Role,Not Effective After\n", `has the heading "Not Effective After"`},
	{"User Login,Role,NotEffectiveAfter\n", `has the heading "NotEffectiveAfter"`},
	{"User Login,Role,Group,Ticket,Until\namy,User,,2026-01-31\n", `line 2 ends with a date under "Ticket", which may have been meant for "Until"`},
	{accessHeader + "amy,User,03/04/2027\n", `ends with a date under "Group"`},
	{accessHeader + "amy,User,,,31/1/2570\n", "is in the year 2570"},
	{accessHeader + "amy,User,,,never\n", "leave the cell empty"},
	{accessHeader + "amy,User,,,1601-01-01 01:00:00\n", "leave the cell empty"},
	{accessHeader + "amy,User,,,2027-02-26 17:00\n", "add the zone"},
	{accessHeader + "amy,User,,,2027-02-26 00:00 CST\n", "add the zone"},
	{accessHeader + "amy,User,,,Monday 26 February 2027\n", "not a date in the calendar"},
	{"\n", `keep the header "User Login,Role,Group"`},
}

func TestBrokenLinesOfAnAccessFile(t *testing.T) {
	for _, file := range brokenAccessFiles {
		if got, err := accessRows(file[0]); err == nil || !strings.Contains(err.Error(), file[1]) {
			t.Errorf("%q: %v, %v; want %q", file[0], got, err, file[1])
		}
	}
}

func TestListsJoinedWithNoLineEnd(t *testing.T) {
	for _, content := range []string{"User Login\nbobUser Login\namy", "\"User Login\"\n\"bob\"\"User Login\"\n", "Login\nbob@example.comLogin\n", "UserLogin\nbobUserLogin\n"} {
		if got, err := peoplecsv.Logins(content, ""); err == nil || !strings.Contains(err.Error(), "line 2") || !strings.Contains(err.Error(), "double quotes") {
			t.Errorf("%q: %q, %v", content, got, err)
		}
	}
}

func TestFilesThatOnlyLookBrokenAreRead(t *testing.T) {
	for _, content := range []string{
		noteHeader + "=======\namy,User,Fin,\n",
		noteHeader + "a;b,User,Store # 12,moved # in May\nsvc_user_login,User,Team #1,\n",
		noteHeader + "amy,User,Fin,\"Approved.\nbob, cy, dee, and eve agree\"\n",
		noteHeader + "amy,User,Fin,,\nbob,User,Fin,,\n",
		"User, Role, Group\nTestUser, User, Fin,\n",
		"Name,User Login,Group\n\"Doe, Jane\",jdoe,Fin,\n",
		"User Login,Group,Approver,Approved By,Reason,Justification,Comment,Remarks,Manager,Department,Employee ID,Noted By\namy,Fin,a,b,c,d,e,f,g,h,i,j\n",
		noteHeader + "amy,User,Fin," + strings.Repeat(",", 16_380) + "\n",
	} {
		for function, err := range readers(content) {
			if err != nil {
				t.Errorf("%s, %.200q: %v", function, content, err)
			}
		}
	}
	if got, err := peoplecsv.Logins("User Login,Name,Note\n\"a # b\",Doe, Jane,\n\"c;d;e\",Ames, Amy,\n", ""); err != nil || len(got) != 2 {
		t.Errorf("quoted logins before a split name: %q, %v", got, err)
	}
	rows, err := accessRows("User Login,Role,Group,Ticket,Until\n'a;b\n'xUser Login,User,'Fin # and Ops,20260131\n")
	if err != nil || fmt.Sprintf("%s|%s|%s", rows[0].Login, rows[1].Login, rows[1].Group) != "a;b|xUser Login|Fin # and Ops" {
		t.Errorf("marked names: %v, %v", rows, err)
	}
}

func TestNamesThatASpreadsheetWouldChangeAreMarked(t *testing.T) {
	for name, marked := range map[string]bool{
		"Mar-26": true, "1.10": true, "50%": true, "SEPT2": true, "1/2": true, "$5": true, "10:30": true, "true": true,
		"2027": false, "Q1 2027": false, "Marketing 2": false, "May": false,
	} {
		file := peoplecsv.WriteAccess([]peoplecsv.AccessRow{{Login: "amy", Group: name}})
		if strings.Contains(file, "'") != marked {
			t.Errorf("%q is written as %q", name, file)
		}
	}
}
