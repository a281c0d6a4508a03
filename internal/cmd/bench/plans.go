package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/provider"
	"terraform-provider-epm/internal/sandbox"
)

// applied returns a workspace of removals and one of its floor, with nothing to do.
func (s *site) applied(ctx context.Context, resources, logins int) (ours, theirs *sandbox.Workspace, err error) {
	s.addTeams(resources, users(0, 2*logins))
	if ours, _, err = s.apply(ctx, removals(resources, users(0, logins))); err == nil {
		theirs, _, err = s.apply(ctx, floor(resources, users(0, logins)))
	}
	s.ClearRequests()
	return ours, theirs, err
}

func planning(ctx context.Context, w *sandbox.Workspace) func() (time.Duration, error) {
	return func() (time.Duration, error) { return timed(ctx, w, planCommand) }
}

func (b *bench) unchangedPlans(ctx context.Context) error {
	const runs = 7
	table("A plan with no change", "Removals", "Logins in each", "Requests", "`terraform plan`", "Floor", "Ratio")
	site := b.newSite(0)
	defer site.Close()
	for _, size := range []struct{ resources, logins int }{{1, 10}, {200, 10}, {1, 5000}} {
		ours, theirs, err := site.applied(ctx, size.resources, size.logins)
		if err != nil {
			return err
		}
		took, err := medians(runs, planning(ctx, ours), planning(ctx, theirs))
		if err != nil {
			return err
		}
		row(strconv.Itoa(size.resources), strconv.Itoa(size.logins), fmt.Sprint(float64(len(site.Requests()))/runs),
			seconds(took[0]), seconds(took[1]), ratio(took[0], took[1]))
	}
	return nil
}

// smallPlan takes the plan of one removal apart. A provider that is running already
// has no start-up, and our own code is timed in this process.
func (b *bench) smallPlan(ctx context.Context) error {
	const runs, starts = 21, 3
	site := b.newSite(0)
	defer site.Close()
	ours, theirs, err := site.applied(ctx, 1, 10)
	if err != nil {
		return err
	}
	attached := *ours
	running, err := site.attach(ctx, &attached)
	if err != nil {
		return err
	}
	defer stop(running)
	took, err := medians(runs, planning(ctx, ours), planning(ctx, &attached), planning(ctx, theirs),
		func() (time.Duration, error) { return ownStartUp(ctx, b.box.Provider) },
		func() (time.Duration, error) { return schemas(ctx) },
		func() (time.Duration, error) { return site.ownPlan(ctx) })
	if err != nil {
		return err
	}
	whole, started, least, ownStart, schema, own := took[0], took[1], took[2], starts*took[3], starts*took[4], took[5]
	table("Where a small plan's time goes", "Part", "Time", "Share")
	for _, part := range []struct {
		name string
		time time.Duration
	}{
		{"Terraform itself (the floor)", least},
		{"Starting the provider three times, with a TLS handshake each", whole - started - ownStart},
		{"Checking the binary, gRPC and the framework", started - least - schema - own},
		{"Ours: schemas", schema},
		{"Ours: start-up", ownStart},
		{"Ours: refresh and plan, with the request", own},
		{"The whole plan", whole},
	} {
		row(part.name, fmt.Sprintf("%.1f ms", part.time.Seconds()*1000), fmt.Sprintf("%.1f%%", 100*part.time.Seconds()/whole.Seconds()))
	}
	return nil
}

var ownInit = regexp.MustCompile(`init terraform-provider-epm\S* @\S+ ms, (\S+) ms clock`)

// ownStartUp is what the Go runtime says that our packages' initialisers take.
func ownStartUp(ctx context.Context, binary string) (total time.Duration, err error) {
	cmd := exec.CommandContext(ctx, binary)
	cmd.Env = []string{"GODEBUG=inittrace=1"}
	trace, _ := cmd.CombinedOutput() // Outside Terraform it ends with an error.
	for _, match := range ownInit.FindAllSubmatch(trace, -1) {
		took, err := time.ParseDuration(string(match[1]) + "ms")
		if err != nil {
			return 0, err
		}
		total += took
	}
	if total == 0 {
		err = errors.New("the provider's start was not traced")
	}
	return total, err
}

// schemas builds and encodes them all, which is the most that one start does.
func schemas(ctx context.Context) (time.Duration, error) {
	start := time.Now()
	_, err := providerserver.NewProtocol6(provider.New("bench")())().GetProviderSchema(ctx, &tfprotov6.GetProviderSchemaRequest{})
	return time.Since(start), err
}

func (s *site) ownPlan(ctx context.Context) (time.Duration, error) {
	start := time.Now()
	transport, err := epm.NewTransport("")
	if err != nil {
		return 0, err
	}
	defer transport.CloseIdleConnections()
	env, state := s.environment(transport), access.RemovalState{Logins: users(0, 10)}
	refreshed := env.RefreshRemoval(ctx, team(0), state, time.Minute)
	message.RemovalRefresh(refreshed)
	message.RemovalPlan(env.PlanRemoval(ctx, refreshed.State.Watched(team(0)), access.Planning{}, time.Minute))
	return time.Since(start), refreshed.ReadErr
}
