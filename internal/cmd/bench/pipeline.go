package main

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

// pipeline uses the terraform on PATH, as a runner would.
func (b *bench) pipeline(ctx context.Context) error {
	const groups, runs = 100, 5
	table("The pipeline with 100 removals", "`epm-ci.sh apply`", "Its plan, apply and plan alone", "Ratio")
	config := removals(groups, users(0, 10)) + "terraform {\nbackend \"local\" {}\n}\n"
	measure := func(commands string) func() (time.Duration, error) {
		return func() (time.Duration, error) {
			site := b.newSite(0)
			defer site.Close()
			site.addTeams(groups, users(0, 20))
			w, err := site.workspace(ctx, config)
			if err != nil {
				return 0, err
			}
			return b.timeShell(ctx, w, commands)
		}
	}
	took, err := medians(runs,
		measure(`bash "$SCRIPT" apply`),
		measure("terraform plan -out=saved && terraform apply saved && EPM_STRICT=true terraform plan -out=saved"))
	if err != nil {
		return err
	}
	row(seconds(took[0]), seconds(took[1]), ratio(took[0], took[1]))
	return nil
}

// example plans examples/removals, in which one file serves every group.
func (b *bench) example(ctx context.Context) error {
	const few, many, runs = 200, 800, 3
	table("The first plan of `examples/removals`, with 5 logins for each group", "200 groups", "800 groups", "Ratio")
	site := b.newSite(0)
	defer site.Close()
	site.addTeams(many, users(0, 10))
	var measures []func() (time.Duration, error)
	for _, groups := range []int{few, many} {
		w, err := site.removalsExample(ctx, groups)
		if err != nil {
			return err
		}
		measures = append(measures, func() (time.Duration, error) { return timed(ctx, w, []string{"plan"}) })
	}
	took, err := medians(runs, measures...)
	if err != nil {
		return err
	}
	row(seconds(took[0]), seconds(took[1]), ratio(took[1], took[0]))
	return nil
}

func (s *site) removalsExample(ctx context.Context, groups int) (*sandbox.Workspace, error) {
	w, err := s.workspace(ctx, "")
	if err != nil {
		return nil, err
	}
	if err := w.Copy(filepath.Join(s.box.Checkout, "examples", "removals")); err != nil {
		return nil, err
	}
	w.Dir = filepath.Join(w.Dir, "environments", "production")
	rows := []string{"User Login,Group"}
	for group := range groups {
		for _, login := range users(0, 5) {
			rows = append(rows, login+","+team(group))
		}
	}
	if err := w.Write("removals.csv", strings.Join(rows, "\n")); err != nil {
		return nil, err
	}
	_, err = w.Run(ctx, 0, "init")
	return w, err
}

func (b *bench) timeShell(ctx context.Context, w *sandbox.Workspace, commands string) (time.Duration, error) {
	shell := exec.CommandContext(ctx, "bash", "-c", commands) //nolint:gosec // Our own commands.
	shell.Dir = w.Dir
	shell.Env = append(w.Env, "EPM_AUDIT_LOG=audit.jsonl", "SCRIPT="+filepath.Join(b.box.Checkout, "examples", "pipeline", "epm-ci.sh")) //nolint:gocritic // The workspace is used once.
	start := time.Now()
	if output, err := shell.CombinedOutput(); err != nil {
		return 0, fmt.Errorf("%s: %w\n%s", commands, err, output)
	}
	return time.Since(start), nil
}
