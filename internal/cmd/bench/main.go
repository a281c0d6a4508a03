// Command bench measures the provider under the real Terraform against the
// simulator, and prints Markdown tables. Name sections to run only those.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

type bench struct{ box *sandbox.Sandbox }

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
	b := &bench{box: box}

	sections := []section{
		{"job", b.oneJob},
		{"groups", b.manyGroups},
		{"typos", b.typos},
		{"leavers", b.leavers},
		{"access", b.access},
		{"report", b.accessReport},
		{"pipeline", b.pipeline},
		{"example", b.example},
		{"history", b.history},
		{"exclusive", b.exclusiveGroups},
		{"plan", b.unchangedPlans},
		{"small", b.smallPlan},
		{"scale", b.scaling},
		{"growth", b.growth},
		{"memory", b.memory},
	}
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	for _, name := range only {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no table %q; the tables are %s", name, strings.Join(names, ", "))
		}
	}

	fmt.Printf("Against a simulator, on %s/%s with %d cores and %s.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	for _, s := range sections {
		if len(only) > 0 && !slices.Contains(only, s.name) {
			continue
		}
		if err := s.run(ctx); err != nil {
			return err
		}
	}
	return nil
}

type section struct {
	name string
	run  func(context.Context) error
}

func table(title string, headings ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(headings...)
	row(slices.Repeat([]string{"---"}, len(headings))...)
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func seconds(d time.Duration) string { return fmt.Sprintf("%.2f s", d.Seconds()) }

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.0f ms", d.Seconds()*1000) }

func ratio(a, b time.Duration) string { return fmt.Sprintf("%.2f", a.Seconds()/b.Seconds()) }

// medians takes the measurements in turn, so that a busy moment hits all alike.
func medians(runs int, measures ...func() (time.Duration, error)) ([]time.Duration, error) {
	samples := make([][]time.Duration, len(measures))
	for range runs {
		for i, measure := range measures {
			took, err := measure()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], took)
		}
	}
	middle := make([]time.Duration, len(measures))
	for i := range samples {
		slices.Sort(samples[i])
		middle[i] = samples[i][runs/2]
	}
	return middle, nil
}
