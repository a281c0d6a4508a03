// Command bench measures the provider under the real Terraform against the
// simulator, and prints Markdown tables. Name sections to run only those.
package main

import (
	"context"
	"errors"
	"fmt"
	"net/http/httptest"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

type bench struct {
	box *sandbox.Sandbox
	sim *epmsim.Sim
	url string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, only []string) error {
	box, err := sandbox.New(ctx)
	if err != nil {
		return err
	}
	defer box.Close()
	sim := epmsim.NewSample()
	server := httptest.NewServer(sim)
	defer server.Close()
	b := &bench{box: box, sim: sim, url: server.URL}

	fmt.Printf("Against a simulator, on %s/%s with %d cores and %s.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	ran := false
	for _, section := range []struct {
		name string
		run  func(context.Context) error
	}{
		{"job", b.oneJob}, {"groups", b.manyGroups}, {"plan", b.unchangedPlans}, {"scale", b.scaling}, {"data", b.dataSources},
	} {
		if len(only) > 0 && !slices.Contains(only, section.name) {
			continue
		}
		ran = true
		if err := section.run(ctx); err != nil {
			return err
		}
	}
	if !ran {
		return errors.New("the sections are job, groups, plan, scale and data")
	}
	return nil
}

// workspace returns an initialised workspace with the given configuration.
func (b *bench) workspace(ctx context.Context, config string) (*sandbox.Workspace, error) {
	w, err := b.box.NewWorkspace()
	if err != nil {
		return nil, err
	}
	w.Env = append(w.Env, sandbox.SampleEnv(b.url)...)
	if err := w.Write("main.tf", config); err != nil {
		return nil, err
	}
	_, err = w.Run(ctx, 0, "init")
	return w, err
}

// apply returns the workspace and how long its first apply took.
func (b *bench) apply(ctx context.Context, config string) (*sandbox.Workspace, time.Duration, error) {
	w, err := b.workspace(ctx, config)
	if err != nil {
		return nil, 0, err
	}
	start := time.Now()
	_, err = w.Run(ctx, 0, "apply", "-auto-approve")
	return w, time.Since(start), err
}

// removals removes the logins from the groups "<prefix> 0" to "<prefix> <count-1>".
func removals(prefix string, count int, logins []string) string {
	return fmt.Sprintf(`%sresource "epm_group_user_removal" "it" {
  count      = %d
  group_name = "%s ${count.index}"
  logins     = %s
}`, sandbox.RequiredProviders, count, prefix, hclList(logins))
}

// floor is the same lists in Terraform's own resource, which does no work.
func floor(count int, logins []string) string {
	return fmt.Sprintf("resource \"terraform_data\" \"it\" {\n  count = %d\n  input = %s\n}", count, hclList(logins))
}

func hclList(values []string) string { return `["` + strings.Join(values, `", "`) + `"]` }

// addGroups makes the groups that removals names.
func (b *bench) addGroups(prefix string, count int, members []string) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(prefix, " ", i))
		b.sim.SetGroup(epmsim.Group{Name: names[i], Members: members})
	}
	return names
}

func users(from, count int) []string {
	logins := make([]string, count)
	for i := range logins {
		logins[i] = fmt.Sprintf("user%06d@example.com", from+i)
	}
	return logins
}

func table(title string, headings ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(headings...)
	row(slices.Repeat([]string{"---"}, len(headings))...)
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func median(samples []time.Duration) time.Duration {
	slices.Sort(samples)
	return samples[len(samples)/2]
}
