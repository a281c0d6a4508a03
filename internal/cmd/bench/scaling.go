package main

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"runtime"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/reconcile"
)

func (s *site) environment(transport http.RoundTripper) *reconcile.Environment {
	return reconcile.New(epm.NewClient(epm.Config{
		BaseURL: s.URL, Transport: transport, Version: epm.V2, Credentials: epm.Basic{Username: epmsim.SampleUsername, Password: epmsim.SamplePassword},
	}), concurrentJobs, access.Limit{People: math.MaxInt, Source: "the benchmark"}, audit.Settings{})
}

// scaling grows the company both ways: larger groups, and more of them.
func (b *bench) scaling(ctx context.Context) error {
	const largest = 20_000
	table("The provider's own code", "Work", "2,000 users in 200 groups", "20,000 in 200 groups", "20,000 in 2,000 groups")
	for _, w := range workloads() {
		var runs []*replay
		var measures []func() (time.Duration, error)
		for _, c := range []company{{2000, 200}, {largest, 200}, {largest, 2000}} {
			r, err := b.record(ctx, c, w.run)
			if err != nil {
				return fmt.Errorf("%s: %w", w.name, err)
			}
			// Each measurement does the same amount of work, so that the base is as steady as the rest.
			repeats := largest / c.users
			runs = append(runs, r)
			measures = append(measures, func() (time.Duration, error) { return r.meanOf(ctx, repeats) })
		}
		took, err := medians(7, measures...)
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
		cells := []string{w.name, fmt.Sprintf("%s, %.0f MiB", milliseconds(took[0]), runs[0].mebibytes)}
		for i := 1; i < len(runs); i++ {
			cells = append(cells, fmt.Sprintf("%.1f× time, %.1f× memory", took[i].Seconds()/took[0].Seconds(), runs[i].mebibytes/runs[0].mebibytes))
		}
		row(cells...)
	}
	return nil
}

// replay is a workload with its recorded replies.
type replay struct {
	site      *site
	tape      *tape
	teams     [][]string
	work      work
	mebibytes float64 // Allocated by the last play.
}

func (b *bench) record(ctx context.Context, c company, w work) (*replay, error) {
	site := b.newSite(0)
	defer site.Close()
	site.addCompany(c)
	r := &replay{site: site, tape: newTape(), work: w}
	for i := range c.groups {
		r.teams = append(r.teams, c.members(i))
	}
	_, err := r.meanOf(ctx, 1)
	site.Sim, site.Config.Handler = nil, nil // Or the collector would be timed on it.
	return r, err
}

// meanOf plays the work some times in a row.
func (r *replay) meanOf(ctx context.Context, repeats int) (time.Duration, error) {
	everyone := users(0, len(r.teams)*len(r.teams[0])/10)
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	for range repeats {
		r.tape.rewind()
		if err := r.work(ctx, r.site.environment(r.tape), r.teams, everyone); err != nil {
			return 0, err
		}
	}
	took := time.Since(start)
	runtime.ReadMemStats(&after)
	r.mebibytes = float64(after.TotalAlloc-before.TotalAlloc) / (1 << 20) / float64(repeats)
	return took / time.Duration(repeats), nil
}
