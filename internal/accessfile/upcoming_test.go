package accessfile_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/peoplecsv"
)

func TestTodaysUsersWithUpcomingAreTheUsersOfAnyLaterTime(t *testing.T) {
	dates := rapid.SampledFrom([]string{"", "", "2026-12-01", "2027-01-01", "2027-01-02", "2027-01-01T14:00:00+01:00", "2027-03-28", "2098-12-31", "2099-01-01", "9999-12-31"})
	times := rapid.Custom(func(t *rapid.T) time.Time {
		day := rapid.SampledFrom([]string{"2026-12-01", "2027-01-01", "2027-01-02", "2027-03-28", "2098-12-30"}).Draw(t, "day")
		midnight, _ := time.Parse(time.DateOnly, day)
		return midnight.Add(time.Duration(rapid.IntRange(-12, 36).Draw(t, "hours"))*time.Hour - time.Duration(rapid.IntRange(0, 1).Draw(t, "seconds"))*time.Second)
	})
	changed := 0
	rapid.Check(t, func(t *rapid.T) {
		var rows []peoplecsv.AccessRow
		for range rapid.IntRange(1, 8).Draw(t, "rows") {
			line := fmt.Sprintf("%s,%s,%s,%s", rapid.SampledFrom([]string{"amy", "AMY", "bob"}).Draw(t, "login"),
				rapid.SampledFrom([]string{"User,", "Viewer,Fin", ",Fin", ",fin", ",Ops", "Drill Through,"}).Draw(t, "access"), dates.Draw(t, "from"), dates.Draw(t, "until"))
			if read, err := peoplecsv.AccessRows("User Login,Role,Group,From,Until\n" + line); err == nil { // Half end before they start.
				rows = append(rows, read...)
			}
		}
		zone := time.FixedZone("", rapid.SampledFrom([]int{0, -8, 9}).Draw(t, "zone")*3600)
		now, later := times.Draw(t, "now").In(zone), times.Draw(t, "later").In(zone)
		if later.Before(now) {
			now, later = later, now
		}

		upcoming, err := accessfile.UpcomingAfter(rows, now)
		if err != nil {
			t.Fatal(err)
		}
		users := accessfile.UsersOn(rows, now)
		for _, moment := range upcoming {
			if !moment.At.After(now) || moment.At.Year() >= 2099 || moment.At.Location() != zone {
				t.Fatalf("upcoming has %s", moment.At)
			}
			if moment.At.After(later) {
				continue
			}
			for login, held := range moment.Users {
				if held.Equal(users[login]) {
					t.Fatalf("%s does not change at %s", login, moment.At)
				}
				users[login] = held
				changed++
			}
		}
		if want := accessfile.UsersOn(rows, later); later.Year() < 2099 && !maps.EqualFunc(users, want, access.Access.Equal) {
			t.Fatalf("at %s: %q, want %q", later, users, want)
		}
	})
	if changed < 500 {
		t.Errorf("only %d entries were applied", changed)
	}
}

func TestFileWithEndlessDatesIsRefused(t *testing.T) {
	for limit, count := range map[string]int{"20 million": 5000, "3 million": 2500} {
		var file strings.Builder
		file.WriteString("User Login,Group,From\n")
		for i := range count {
			fmt.Fprintf(&file, "amy,Team %d,%s\n", i, time.Date(2030, 1, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
		}
		rows, err := peoplecsv.AccessRows(file.String())
		if err != nil {
			t.Fatal(err)
		}
		if _, err := accessfile.UpcomingAfter(rows, time.Time{}); err == nil || !strings.Contains(err.Error(), limit) {
			t.Errorf("%d dates: %v", count, err)
		}
	}
}
