package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"runtime"
	"strconv"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

type workload struct{ logins, memberships int }

const topGroup = "Top 0"

// populate replaces the simulator's groups with a tree of 100-member groups
// under one top group, and returns logins of which one in ten is no member.
func (b *bench) populate(w workload) (logins []string) {
	const groupSize, fanOut = 100, 4
	for name := range b.sim.Groups() {
		b.sim.DeleteGroup(name)
	}
	topMembers := 2 * w.logins
	count := (w.memberships - topMembers) / groupSize
	name := func(i int) string { return fmt.Sprint("Nested ", i) }
	for i := range count {
		group := epmsim.Group{Name: name(i), Members: users(i*groupSize%(w.memberships/4), groupSize)}
		for child := i*fanOut + 1; child <= (i+1)*fanOut && child < count; child++ {
			group.Groups = append(group.Groups, name(child))
		}
		b.sim.SetGroup(group)
	}
	// The first tenth of the top group's members are in the nested groups too.
	members := append(users(0, w.logins/10), users(500_000, topMembers-w.logins/10)...)
	b.sim.SetGroup(epmsim.Group{Name: topGroup, Members: members, Groups: []string{name(0)}})
	return append(members[:w.logins*9/10:w.logins*9/10], users(900_000, w.logins/10)...)
}

func (b *bench) scaling(ctx context.Context) error {
	table("The provider's own code", "Logins", "Memberships", "Time", "Allocated", "Against the row above", "Provider's peak memory")
	b.sim.SetJobTime(0)
	b.sim.SetQuirks(epmsim.Quirks{FinalStatusAtOnce: true}) // So that no wait is timed.
	for _, pair := range [][2]workload{
		{{1000, 20_000}, {10_000, 200_000}},
		{{1000, 2200}, {10_000, 22_000}},
		{{100, 20_000}, {100, 200_000}},
	} {
		var smaller cost
		for i, w := range pair {
			c, err := b.ownCost(ctx, w)
			if err != nil {
				return err
			}
			peak, err := b.peakMemory(ctx, removals("Top", 1, b.populate(w)))
			if err != nil {
				return err
			}
			var ratios string
			if i == 1 {
				ratios = fmt.Sprintf("%.1f× time, %.1f× memory", c.time.Seconds()/smaller.time.Seconds(), c.mebibytes/smaller.mebibytes)
			}
			row(strconv.Itoa(w.logins), strconv.Itoa(w.memberships), fmt.Sprintf("%.0f ms", c.time.Seconds()*1000),
				fmt.Sprintf("%.1f MiB", c.mebibytes), ratios, peak)
			smaller = c
		}
	}
	return nil
}

type cost struct {
	time      time.Duration
	mebibytes float64
}

// ownCost times a preview, an apply and a refresh in this process. The replies
// are recorded once and replayed, which leaves the simulator's work out.
func (b *bench) ownCost(ctx context.Context, w workload) (cost, error) {
	const runs = 9
	logins, tape := b.populate(w), &tape{}
	if err := b.previewApplyRefresh(ctx, tape, logins); err != nil {
		return cost{}, err
	}
	var times []time.Duration
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		tape.position = 0
		runtime.GC()
		start := time.Now()
		if err := b.previewApplyRefresh(ctx, tape, logins); err != nil {
			return cost{}, err
		}
		times = append(times, time.Since(start))
	}
	runtime.ReadMemStats(&after)
	return cost{median(times), float64(after.TotalAlloc-before.TotalAlloc) / runs / (1 << 20)}, nil
}

func (b *bench) previewApplyRefresh(ctx context.Context, transport http.RoundTripper, logins []string) error {
	env := reconcile.New(epm.NewClient(epm.Config{
		BaseURL: b.url, Transport: transport, Credentials: epm.Basic{Username: epmsim.SampleUsername, Password: epmsim.SamplePassword},
	}), 1)
	groups, err := env.Directory(ctx, time.Minute)
	if err != nil {
		return err
	}
	listed := ident.NewSet(logins)
	preview := access.PreviewRemoval(groups, groups.Group(topGroup), listed, listed)
	result := env.Remove(ctx, reconcile.RemovalRequest{
		Group: topGroup, Logins: logins, FailOn: access.FailOnRemainingMembers, JobTimeout: time.Minute, ReadTimeout: time.Minute,
	})
	if result.Failed || len(result.State.Job.Removed) != len(preview.Members) {
		return fmt.Errorf("the removal did not do what the preview said (job error: %w)", result.JobErr)
	}
	result.State.Refreshed(groups, topGroup)
	return nil
}

// tape records replies in order, and plays them again once it is rewound.
type tape struct {
	replies  [][]byte
	position int
}

func (t *tape) RoundTrip(req *http.Request) (*http.Response, error) {
	if t.position == len(t.replies) {
		resp, err := http.DefaultTransport.RoundTrip(req)
		if err != nil {
			return nil, err
		}
		defer resp.Body.Close()
		body, err := io.ReadAll(resp.Body)
		if err != nil {
			return nil, err
		}
		t.replies = append(t.replies, body)
	}
	t.position++
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(bytes.NewReader(t.replies[t.position-1]))}, nil
}
