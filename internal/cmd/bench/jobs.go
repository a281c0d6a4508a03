package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-epm/internal/epmsim"
)

type race struct{ floor, provider, baseline time.Duration }

// race removes ten logins from each of some groups. The provider and the
// baseline run side by side, on groups of their own: both mostly wait.
func (b *bench) race(ctx context.Context, groups int, jobTime time.Duration) (r race, err error) {
	const concurrentJobs = 4
	logins := users(0, 10)
	if _, r.floor, err = b.apply(ctx, floor(groups, logins)); err != nil {
		return r, err
	}
	r.floor += jobTime * time.Duration((groups+concurrentJobs-1)/concurrentJobs)

	b.sim.SetJobTime(jobTime)
	b.sim.ClearRequests()
	b.addGroups("Provider", groups, users(0, 20))
	scripted := b.addGroups("Script", groups, users(0, 20))
	var both errgroup.Group
	both.Go(func() (err error) {
		_, r.provider, err = b.apply(ctx, removals("Provider", groups, logins))
		return err
	})
	both.Go(func() (err error) {
		r.baseline, err = b.baseline(ctx, scripted, logins)
		return err
	})
	err = both.Wait()
	return r, err
}

func (b *bench) oneJob(ctx context.Context) error {
	table("One job", "Job", "End noticed after", "Allowed", "Polls", "`terraform apply`", "Floor", "Baseline")
	for _, length := range []time.Duration{time.Second, 2500 * time.Millisecond, 7 * time.Second, 20 * time.Second, 59 * time.Second} {
		r, err := b.race(ctx, 1, length)
		if err != nil {
			return err
		}
		polls := slices.DeleteFunc(b.sim.Requests(epmsim.Poll), func(r epmsim.Request) bool { return r.UserAgent == baselineAgent })
		jobs := slices.DeleteFunc(b.sim.Jobs(), func(j epmsim.Job) bool { return !strings.HasPrefix(j.Target, "Provider") })
		late := polls[len(polls)-1].At.Sub(jobs[len(jobs)-1].End)
		row(fmt.Sprintf("%g s", length.Seconds()), seconds(late), seconds(max(length*15/100, 250*time.Millisecond)),
			strconv.Itoa(len(polls)), seconds(r.provider), seconds(r.floor), seconds(r.baseline))
	}
	return nil
}

func (b *bench) manyGroups(ctx context.Context) error {
	table("40 groups with 1 s jobs", "`terraform apply`", "Allowed", "Floor", "Baseline")
	r, err := b.race(ctx, 40, time.Second)
	if err == nil {
		row(seconds(r.provider), seconds(13*time.Second), seconds(r.floor), seconds(r.baseline))
	}
	return err
}
