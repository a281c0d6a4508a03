package main

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

func (b *bench) unchangedPlans(ctx context.Context) error {
	const runs = 7
	table("A plan with no change", "Resources", "Logins in each", "Requests", "`terraform plan`", "Floor", "Ratio")
	b.sim.SetJobTime(0)
	for _, size := range []struct{ resources, logins int }{{1, 10}, {200, 10}, {1, 5000}} {
		logins := users(0, size.logins)
		b.addGroups("Provider", size.resources, users(0, 2*size.logins))
		ours, _, err := b.apply(ctx, removals("Provider", size.resources, logins))
		if err != nil {
			return err
		}
		theirs, _, err := b.apply(ctx, floor(size.resources, logins))
		if err != nil {
			return err
		}
		b.sim.ClearRequests()
		times := map[*sandbox.Workspace][]time.Duration{}
		for range runs {
			for _, w := range []*sandbox.Workspace{ours, theirs} {
				start := time.Now()
				if _, err := w.Run(ctx, 0, "plan", "-detailed-exitcode"); err != nil {
					return err
				}
				times[w] = append(times[w], time.Since(start))
			}
		}
		provider, least := median(times[ours]), median(times[theirs])
		row(strconv.Itoa(size.resources), strconv.Itoa(size.logins), fmt.Sprint(float64(len(b.sim.Requests()))/runs),
			seconds(provider), seconds(least), fmt.Sprintf("%.2f", provider.Seconds()/least.Seconds()))
	}
	return nil
}
