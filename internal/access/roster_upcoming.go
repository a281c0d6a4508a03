package access

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/logincsv"
)

// Moment is a later time at which some people's access changes.
type Moment struct {
	At time.Time
	// Users has the whole access of each of those people from then on.
	Users map[string]Access
}

// Upcoming is sorted by time. It is nil if a roster does not have the argument.
type Upcoming []Moment

// NewUpcoming sorts the moments, and is never nil.
func NewUpcoming(moments []Moment) Upcoming {
	upcoming := append(Upcoming{}, moments...)
	slices.SortFunc(upcoming, func(a, b Moment) int { return a.At.Compare(b.At) })
	return upcoming
}

const (
	// neverYear is the first year that stands for a date which never comes.
	neverYear = 2099
	// Each of a person's dates repeats all their access, so these two bound what a file can cost.
	maxRowsTimesDates = 20_000_000
	maxUpcomingNames  = 3_000_000
)

// UpcomingAfter returns each later moment at which the result of UsersOn changes.
func UpcomingAfter(rows []logincsv.AccessRow, at time.Time) (Upcoming, error) {
	byTime := map[int64]Moment{}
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
				byTime[later.Unix()] = Moment{At: later, Users: map[string]Access{}}
			}
			byTime[later.Unix()].Users[own[0].Login] = after
			before = after
		}
	}
	return NewUpcoming(slices.Collect(maps.Values(byTime))), nil
}

func tooManyDates(first logincsv.AccessRow, limit string) error {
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

// Passed returns the moments that are no longer ahead.
func (u Upcoming) Passed(now time.Time) Upcoming {
	return slices.DeleteFunc(slices.Clone(u), func(moment Moment) bool { return moment.At.After(now) })
}

// has reports whether there is a moment with the same time and entries.
func (u Upcoming) has(moment Moment) bool {
	position, found := slices.BinarySearchFunc(u, moment.At, func(m Moment, at time.Time) int { return m.At.Compare(at) })
	return found && maps.EqualFunc(u[position].Users, moment.Users, Access.Equal)
}

func (u Upcoming) equal(other Upcoming) bool {
	return len(u) == len(other) && !slices.ContainsFunc(u, func(moment Moment) bool { return !other.has(moment) })
}

// LaterStep is what upcoming gives or takes at a moment. It is part of the state format.
type LaterStep struct {
	At     time.Time `json:"at"`
	Login  string    `json:"login"`
	Give   bool      `json:"give,omitempty"`
	IsRole bool      `json:"is_role,omitempty"`
	// Name is empty for the loss of all access.
	Name string `json:"name,omitempty"`
}

func (s LaterStep) step() Step {
	return Step{Login: s.Login, Give: s.Give, Target: Target{IsRole: s.IsRole, Name: s.Name}}
}

// timeline is one person's access now, and from each of their later moments on.
type timeline struct {
	login string
	now   Access
	later []datedAccess
}

type datedAccess struct {
	from   time.Time
	access Access
}

// timelines has everyone in users or upcoming, by the key of their login.
func (r Roster) timelines() map[string]timeline {
	timelines := make(map[string]timeline, len(r.Users))
	for login, listed := range r.Users {
		timelines[ident.Key(login)] = timeline{login: ident.Trim(login), now: listed}
	}
	for _, moment := range r.Upcoming {
		for login, listed := range moment.Users {
			own, isListed := timelines[ident.Key(login)]
			if !isListed {
				own.login = ident.Trim(login)
			}
			own.later = append(own.later, datedAccess{from: moment.At, access: listed})
			timelines[ident.Key(login)] = own
		}
	}
	return timelines
}

func (t timeline) accessAt(at time.Time) Access {
	held := t.now
	for _, later := range t.later {
		if !later.from.After(at) {
			held = later.access
		}
	}
	return held
}

// laterSteps returns how each entry of upcoming differs from the one before it, by login and time.
func (r Roster) laterSteps() []LaterStep {
	if len(r.Upcoming) == 0 {
		return nil
	}
	var steps []LaterStep
	timelines := r.timelines()
	for _, key := range slices.Sorted(maps.Keys(timelines)) {
		own := timelines[key]
		before := own.now
		for _, later := range own.later {
			differences := Steps{Take(own.login, AllAccess)}
			if !later.access.IsEmpty() {
				differences = stepsBetween(own.login, before, later.access)
			}
			for _, step := range differences {
				steps = append(steps, LaterStep{At: later.from, Login: step.Login, Give: step.Give, IsRole: step.Target.IsRole, Name: step.Target.Name})
			}
			before = later.access
		}
	}
	return steps
}

// stepsBetween returns the steps that turn one entry into another.
func stepsBetween(login string, before, after Access) Steps {
	var steps Steps
	for _, target := range after.without(before).Targets() {
		steps = append(steps, Give(login, target))
	}
	for _, target := range before.without(after).Targets() {
		steps = append(steps, Take(login, target))
	}
	return steps
}
