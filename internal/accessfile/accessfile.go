// Package accessfile turns the rows of an access file into what epm_access takes, and back.
// It also makes the access report.
package accessfile

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/peoplecsv"
)

// UsersOn returns each person's access at the given time. A whole day is one in that time's
// zone. Someone with no row that counts has nothing. So has someone whose predefined
// roles have all ended or not yet begun, so that one date starts or ends all their access.
func UsersOn(rows []peoplecsv.AccessRow, at time.Time) map[string]access.Access {
	people := rowsByPerson(rows)
	users := make(map[string]access.Access, len(people))
	for _, own := range people {
		users[own[0].Login] = own.accessAt(at)
	}
	return users
}

// personRows are the rows of one person in an access file. There is at least one.
type personRows []peoplecsv.AccessRow

// rowsByPerson keeps the file's order.
func rowsByPerson(rows []peoplecsv.AccessRow) []personRows {
	var people []personRows
	positions := map[string]int{}
	for _, row := range rows {
		key := ident.Key(row.Login)
		position, known := positions[key]
		if !known {
			position = len(people)
			positions[key] = position
			people = append(people, nil)
		}
		people[position] = append(people[position], row)
	}
	return people
}

func (rows personRows) accessAt(at time.Time) access.Access {
	var groups, roles []string
	hasPredefinedRow := false
	for _, row := range rows {
		if givesPredefinedRole(row) {
			hasPredefinedRow = true
		}
		if !hasStarted(row, at) || hasEnded(row, at) {
			continue
		}
		if row.Role != "" {
			roles = append(roles, row.Role)
		}
		if row.Group != "" {
			groups = append(groups, row.Group)
		}
	}
	if hasPredefinedRow && !slices.ContainsFunc(roles, directory.IsPredefined) {
		return access.Access{}
	}
	return access.Access{Groups: ident.SortedOnce(groups), Roles: ident.SortedOnce(roles)}
}

func hasStarted(row peoplecsv.AccessRow, at time.Time) bool {
	return row.From.IsZero() || !at.Before(row.From.Start(at.Location()))
}

func hasEnded(row peoplecsv.AccessRow, at time.Time) bool {
	return !row.Until.IsZero() && !at.Before(row.Until.End(at.Location()))
}

// CheckLeaversRows refuses a row with no role and no group that reads as a leaver, and
// would take nothing or take it too soon.
func CheckLeaversRows(rows []peoplecsv.AccessRow, at time.Time) error {
	for _, own := range rowsByPerson(rows) {
		for _, row := range own {
			if err := checkLeaversDate(row, at); err != nil {
				return err
			}
		}
		position := slices.IndexFunc(own, peoplecsv.AccessRow.GivesNothing)
		if position < 0 {
			continue
		}
		if giving, found := own.firstThatGivesNowOrLater(at); found {
			leaver := own[position]
			return fmt.Errorf("line %d lists %q with nothing, as for a leaver, but line %d still gives that person access; "+
				"delete the person's other rows if they are leaving, and otherwise delete line %d", leaver.Line, leaver.Login, giving.Line, leaver.Line)
		}
	}
	return nil
}

// isUnknown is true of the plantimestamp() with which Terraform 1.8 validates. It is in the
// year 1, so it says nothing of which dates have passed.
func isUnknown(at time.Time) bool { return at.Year() <= 1 }

func checkLeaversDate(row peoplecsv.AccessRow, at time.Time) error {
	if !row.GivesNothing() || row.Until.IsZero() || isUnknown(at) || hasEnded(row, at) {
		return nil
	}
	return fmt.Errorf("line %d ends on %s, but has no role and no group, so the date would be ignored; "+
		`put the date under "Until" on the row of the predefined role of %q, which ends all of that person's access, and delete this row`, row.Line, row.Until, row.Login)
}

// firstThatGivesNowOrLater finds no row once all of the person's predefined roles have ended.
func (rows personRows) firstThatGivesNowOrLater(at time.Time) (peoplecsv.AccessRow, bool) {
	mayStillGive := func(row peoplecsv.AccessRow) bool {
		return !row.GivesNothing() && (row.Until.IsZero() || !isUnknown(at) && !hasEnded(row, at))
	}
	lasting := slices.DeleteFunc(slices.Clone(rows), func(row peoplecsv.AccessRow) bool { return !mayStillGive(row) })
	hasLostLastRole := slices.ContainsFunc(rows, givesPredefinedRole) && !slices.ContainsFunc(lasting, givesPredefinedRole)
	if len(lasting) == 0 || hasLostLastRole {
		return peoplecsv.AccessRow{}, false
	}
	return lasting[0], true
}

func givesPredefinedRole(row peoplecsv.AccessRow) bool {
	return row.Role != "" && directory.IsPredefined(row.Role)
}

// FileOf returns an access file with one group or role on each row, sorted by login.
func FileOf(users map[string]access.Access) string {
	var rows []peoplecsv.AccessRow
	for _, login := range slices.Sorted(maps.Keys(users)) {
		for _, role := range users[login].Roles {
			rows = append(rows, peoplecsv.AccessRow{Login: login, Role: role})
		}
		for _, group := range users[login].Groups {
			rows = append(rows, peoplecsv.AccessRow{Login: login, Group: group})
		}
	}
	return peoplecsv.WriteAccess(rows)
}
