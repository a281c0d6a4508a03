package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const concurrentJobs = 4

// writeTime is the least that some writes take, side by side.
func writeTime(writes int, each time.Duration) time.Duration {
	return time.Duration((writes+concurrentJobs-1)/concurrentJobs) * each
}

// race is the provider and the baseline on the same work.
type race struct {
	jobTime         time.Duration
	prepare         func(*site)
	config, idle    string
	script          func(*script)
	ours, theirs    *site
	provider, floor time.Duration // The floor is without EPM's time so far.
	baseline        time.Duration
}

// run gives each a simulator of its own, and the machine to itself.
func (r *race) run(ctx context.Context, b *bench) (err error) {
	r.ours, r.theirs = b.newSite(r.jobTime), b.newSite(r.jobTime)
	defer r.ours.Close()
	defer r.theirs.Close()
	r.prepare(r.ours)
	r.prepare(r.theirs)
	if _, r.floor, err = r.ours.apply(ctx, r.idle); err != nil {
		return err
	}
	if _, r.provider, err = r.ours.apply(ctx, r.config); err != nil {
		return err
	}
	s := r.theirs.script()
	r.baseline, err = s.time(func() { r.script(s) })
	return err
}

// raceRemovals removes ten logins from each of some groups.
func (b *bench) raceRemovals(ctx context.Context, groups int, jobTime time.Duration) (*race, error) {
	logins := users(0, 10)
	r := &race{
		jobTime: jobTime, prepare: func(s *site) { s.addTeams(groups, users(0, 20)) }, config: removals(groups, logins), idle: floor(groups, logins),
		script: func(s *script) {
			for i := range groups {
				s.remove(ctx, team(i), logins)
			}
		},
	}
	err := r.run(ctx, b)
	r.floor += writeTime(groups, jobTime)
	return r, err
}

// delay is how long after its end the only job was seen to end.
func (s *site) delay() time.Duration {
	polls := s.Requests(epmsim.Poll)
	return polls[len(polls)-1].At.Sub(s.Jobs()[0].End)
}

func (b *bench) oneJob(ctx context.Context) error {
	table("One job", "Job", "Polls", "End noticed after", "By the baseline", "`terraform apply`", "Floor", "Baseline")
	lengths := []float64{1, 2.5, 7, 10, 20, 32.5, 45, 59}
	var sums [5]time.Duration
	for _, length := range lengths {
		r, err := b.raceRemovals(ctx, 1, time.Duration(length*float64(time.Second)))
		if err != nil {
			return err
		}
		cells := []string{fmt.Sprintf("%g s", length), strconv.Itoa(len(r.ours.Requests(epmsim.Poll)))}
		for i, figure := range []time.Duration{r.ours.delay(), r.theirs.delay(), r.provider, r.floor, r.baseline} {
			cells, sums[i] = append(cells, seconds(figure)), sums[i]+figure
		}
		row(cells...)
	}
	cells := []string{"Mean", ""}
	for _, sum := range sums {
		cells = append(cells, seconds(sum/time.Duration(len(lengths))))
	}
	row(cells...)
	return nil
}

func (b *bench) manyGroups(ctx context.Context) error {
	table("40 groups with 1 s jobs", "`terraform apply`", "Floor", "Baseline")
	r, err := b.raceRemovals(ctx, 40, time.Second)
	if err == nil {
		row(seconds(r.provider), seconds(r.floor), seconds(r.baseline))
	}
	return err
}

// leavers are each in 5 of 200 groups, and hold one role.
func (b *bench) leavers(ctx context.Context) error {
	table("Offboarding, with 1 s writes", "Leavers", "Others in each group", "Writes", "Requests", "`terraform apply`", "Rounds of writes", "Ratio", "Floor", "Baseline")
	for _, size := range []struct{ leavers, others, runs int }{{1, 10, 5}, {1, 100, 5}, {500, 100, 1}} {
		var races []*race
		for range size.runs {
			r := offboardingRace(ctx, size.leavers, size.others)
			if err := r.run(ctx, b); err != nil {
				return err
			}
			races = append(races, r)
		}
		slices.SortFunc(races, func(x, y *race) int { return cmp.Compare(x.provider, y.provider) })
		r := races[size.runs/2]
		writing := writeTime(min(leaverGroups, size.leavers*groupsOfALeaver), r.jobTime) + r.jobTime
		row(strconv.Itoa(size.leavers), strconv.Itoa(size.others), strconv.Itoa(len(r.ours.Jobs())), strconv.Itoa(len(r.ours.Requests())),
			seconds(r.provider), seconds(writing), ratio(r.provider, writing), seconds(r.floor+writing), seconds(r.baseline))
	}
	return nil
}

const (
	leaverGroups    = 200
	groupsOfALeaver = 5
)

func offboardingRace(ctx context.Context, count, othersInEachGroup int) *race {
	leavers := users(100_000, count)
	return &race{
		jobTime: time.Second,
		config:  resources("epm_user_offboarding", 1, "logins = "+hclList(leavers)),
		idle:    floor(1, leavers),
		script:  func(s *script) { s.offboard(ctx, leavers) },
		prepare: func(s *site) {
			s.addCompany(company{users: othersInEachGroup * leaverGroups / 10, groups: leaverGroups})
			for i := range count * groupsOfALeaver {
				s.AddMember(team(i%leaverGroups), leavers[i/groupsOfALeaver])
			}
		},
	}
}
