package accessfile_test

import (
	"encoding/csv"
	"flag"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/peoplecsv"
)

// TestMain sets defaults that -rapid.seed and -rapid.checks can override.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// people maps a login to what it holds, such as "Audit, User". Audit and Budget are groups.
type people map[string]string

func (p people) users() map[string]access.Access {
	users := map[string]access.Access{}
	for login, names := range p {
		var held access.Access
		for name := range strings.SplitSeq(names, ", ") {
			if name == "Audit" || name == "Budget" {
				held.Groups = append(held.Groups, name)
			} else if name != "" {
				held.Roles = append(held.Roles, name)
			}
		}
		users[login] = held
	}
	return users
}

func TestWhichRowsCount(t *testing.T) {
	rows, err := peoplecsv.AccessRows(`User Login,Role,Group,From,Until
temp,Viewer,,2027-01-11,2027-02-26
TEMP,,Audit
amy,User,Budget
amy,,budget
amy,Power User,Audit,,2027-02-26
idcs,,Audit,,2027-02-26
idcs,,Budget
leaver
`)
	if err != nil {
		t.Fatal(err)
	}
	during := people{"temp": "Audit, Viewer", "amy": "Audit, Budget, Power User, User", "idcs": "Audit, Budget", "leaver": ""}
	for at, want := range map[string]people{
		"2027-01-10T23:59:59Z":      {"temp": "", "amy": during["amy"], "idcs": during["idcs"], "leaver": ""},
		"2027-01-11T00:00:00Z":      during,
		"2027-02-26T23:59:59-08:00": during,
		"2027-02-27T00:00:00+09:00": {"temp": "", "amy": "Budget, User", "idcs": "Budget", "leaver": ""},
	} {
		now, _ := time.Parse(time.RFC3339, at)
		if got := accessfile.UsersOn(rows, now); !reflect.DeepEqual(got, want.users()) {
			t.Errorf("at %s: %v", at, got)
		}
	}
}

func TestRowWithATimeCountsFromAndUntilThatMoment(t *testing.T) {
	rows, err := peoplecsv.AccessRows("User Login,Role,From,Until\namy,User,2027-02-26T09:00:00+01:00,2027-02-26T14:00:00+01:00\n")
	if err != nil {
		t.Fatal(err)
	}
	for at, counts := range map[string]bool{"07:59:59": false, "08:00:00": true, "12:59:59": true, "13:00:00": false} {
		now, _ := time.Parse(time.RFC3339, "2027-02-26T"+at+"Z")
		if got := accessfile.UsersOn(rows, now)["amy"]; got.IsEmpty() == counts {
			t.Errorf("at %s: %v", at, got)
		}
	}
}

func TestLeaversRowMustTakeEverythingNow(t *testing.T) {
	for content, want := range map[string]string{
		"bob,User\namy,User\nBOB,,,,":                         `line 4 lists "BOB" with nothing, as for a leaver, but line 2 still gives`,
		"bob\nbob,User,,2027-04-01,":                          "line 2 lists",
		"bob,User,,,2027-02-26\nbob":                          "line 3 lists",
		"bob,,,,2027-02-26":                                   `put the date under "Until" on the row of the predefined role`,
		"bob,User\nbob,,,,2027-02-25":                         "line 3 lists",
		"bob,User,,,2027-02-25\nbob\nbob,,,,":                 "",
		"bob,,,2020-01-06,2027-02-26":                         "line 2 ends on 2027-02-26, but has no role",
		"bob,,,2020-01-06,2027-02-25":                         "",
		"bob,User,,,2027-02-25\nbob,,Audit\nbob":              "",
		"bob,User,,,2027-02-25\nbob,Viewer,,2027-06-01,\nbob": "line 4 lists",
		"bob,,Audit\nbob":                                     "line 3 lists",
		"bob,,,,2027-02-25":                                   "",
	} {
		rows, err := peoplecsv.AccessRows("User Login,Role,Group,From,Until\n" + content)
		if err != nil {
			t.Fatal(err)
		}
		err = accessfile.CheckLeaversRows(rows, time.Date(2027, 2, 26, 12, 0, 0, 0, time.UTC))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", content, err, want)
		}
		if err := accessfile.CheckLeaversRows(rows, time.Time{}); want == "" && err != nil {
			t.Errorf("%q fails the validation of Terraform 1.8: %v", content, err)
		}
	}
}

// awkwardName draws valid names that a spreadsheet or a reader could take for something else.
func awkwardName() *rapid.Generator[string] {
	awkward := rapid.SampledFrom([]string{
		"=1+1", `="x"`, "+cmd", "-", "---", ":::", "@amy", "# ops", "#", "##", "// x", "```", "uid", "NULL", "User", "User Login", "email", "Role", "Group",
		"00123", "1E5", "3-Mar", "josÃ©", "a?", "a…", "&amp;", "'", "''", "'t Hart", `"`, "a,b", "a;User Login", "sep=;", "#group", "Mar-26", "1.10", "50%", " # left", " // x", ";;", "|", "<<<<<<< ", "a@b.cLogin", "e\u0301", " ", "x", "2 rows selected.",
	})
	return rapid.Custom(func(t *rapid.T) string {
		return strings.Join(rapid.SliceOfN(rapid.OneOf(awkward, awkward, rapid.StringN(1, 4, -1)), 1, 2).Draw(t, "parts"), "")
	}).Filter(func(name string) bool { return ident.Check(name) == nil })
}

func TestFileOfEveryonesAccessReadsBackAsTheSameUsers(t *testing.T) {
	name := awkwardName()
	rapid.Check(t, func(t *rapid.T) {
		logins := rapid.SliceOfNDistinct(name, 1, 4, ident.Key).Draw(t, "logins")
		var users []*directory.User
		for _, login := range logins {
			users = append(users, &directory.User{Login: login, HeldRoles: []directory.HeldRole{{Role: "User"}, {Role: name.Draw(t, "role")}}})
		}
		var groups []*directory.Group
		for _, group := range rapid.SliceOfNDistinct(name, 0, 3, ident.Key).Draw(t, "groups") {
			groups = append(groups, &directory.Group{Name: group, Members: logins})
		}
		want, err := access.Snapshot{Groups: directory.New(groups...), Users: directory.NewUsers(users...)}.PresentUsers()
		if err != nil || len(want) != len(logins) {
			t.Fatalf("%q, %v", want, err)
		}

		file := accessfile.FileOf(want)
		rows, err := peoplecsv.AccessRows(file)
		if got := accessfile.UsersOn(rows, time.Time{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q reads back as %q, %v", file, got, err)
		}
		recordsWithNoFormula(t, file)
	})
}

func recordsWithNoFormula(t *rapid.T, file string) [][]string {
	records, err := csv.NewReader(strings.NewReader(file)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range slices.Concat(records...) {
		if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
			t.Fatalf("a spreadsheet would run %q", cell)
		}
	}
	return records
}
