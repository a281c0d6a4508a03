package accessfile

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/peoplecsv"
)

const (
	// neverYear is the first year that stands for a date which never comes.
	neverYear = 2099
	// Each of a person's dates repeats all their access, so these two bound what a file can cost.
	maxRowsTimesDates = 20_000_000
	maxUpcomingNames  = 3_000_000
)

// UpcomingAfter returns each later moment at which the result of UsersOn changes.
func UpcomingAfter(rows []peoplecsv.AccessRow, at time.Time) (access.Upcoming, error) {
	byTime := map[int64]access.Moment{}
	work := 0
	names := 0
	for _, own := range rowsByPerson(rows) {
		times := own.timesAfter(at)
		work += len(own) * len(times)
		if work > maxRowsTimesDates {
			return nil, tooManyDates(own[0], "20 million, counting each person's rows once for each of their dates")
		}
		before := own.accessAt(at)
		for _, later := range times {
			after := own.accessAt(later)
			if after.Equal(before) {
				continue
			}
			names += 1 + len(after.Groups) + len(after.Roles)
			if names > maxUpcomingNames {
				return nil, tooManyDates(own[0], "3 million names in the result")
			}
			if _, exists := byTime[later.Unix()]; !exists {
				byTime[later.Unix()] = access.Moment{At: later, Users: map[string]access.Access{}}
			}
			byTime[later.Unix()].Users[own[0].Login] = after
			before = after
		}
	}
	return access.NewUpcoming(slices.Collect(maps.Values(byTime))), nil
}

func tooManyDates(first peoplecsv.AccessRow, limit string) error {
	return fmt.Errorf("line %d starts the rows of %q, whose dates take the file over the limit of %s; add far-off rows later", first.Line, first.Login, limit)
}

// timesAfter returns the moments at which a row starts or ends, in order.
func (rows personRows) timesAfter(at time.Time) []time.Time {
	var times []time.Time
	for _, row := range rows {
		if !row.From.IsZero() {
			times = append(times, row.From.Start(at.Location()))
		}
		if !row.Until.IsZero() {
			times = append(times, row.Until.End(at.Location()))
		}
	}
	times = slices.DeleteFunc(times, func(t time.Time) bool { return !t.After(at) || t.Year() >= neverYear })
	slices.SortFunc(times, time.Time.Compare)
	return slices.CompactFunc(times, time.Time.Equal)
}
