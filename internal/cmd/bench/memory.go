package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"

	"terraform-provider-epm/internal/sandbox"
)

var (
	reattachPattern = regexp.MustCompile(`TF_REATTACH_PROVIDERS='(.*)'`)
	peakPattern     = regexp.MustCompile(`VmHWM:\s+(\d+) kB`)
)

func (b *bench) memory(ctx context.Context) error {
	table("The provider's peak memory over a `terraform apply`", "Configuration", "2,000 users", "20,000 users")
	source := func(kind, body string) func(company) string {
		return func(company) string {
			return fmt.Sprintf(`%sdata %q "it" { %s }`, sandbox.RequiredProviders, kind, body)
		}
	}
	for _, c := range []struct {
		name   string
		config func(company) string
	}{
		{"A removal of half of one group", func(c company) string { return removals(1, users(0, c.users/40)) }},
		{"An offboarding of a tenth of the users", func(c company) string {
			return resources("epm_user_offboarding", 1, "logins = "+hclList(users(0, c.users/10)))
		}},
		{"Every group, exclusively", func(c company) string { return exclusiveTeams(c) + teamLists(c, unchanged) }},
		{"A role for a quarter of the users", func(c company) string {
			return resources("epm_role_assignment_exclusive", 1, `role_name = "Viewer"`, "logins = "+hclList(users(0, c.users/4)))
		}},
		{"`epm_group`", source("epm_group", `name = "Team 0"`)},
		{"`epm_groups`", source("epm_groups", "")},
		{"`epm_users`", source("epm_users", "")},
		{"The last two together", func(c company) string { return source("epm_groups", "")(c) + "\n" + `data "epm_users" "it" {}` }},
	} {
		cells := []string{c.name}
		for _, size := range []company{{2000, 200}, {20_000, 200}} {
			peak, err := b.peakMemoryOfApply(ctx, size, c.config(size))
			if err != nil {
				return err
			}
			cells = append(cells, peak)
		}
		row(cells...)
	}
	return nil
}

func (b *bench) peakMemoryOfApply(ctx context.Context, c company, config string) (string, error) {
	site := b.newSite(0)
	defer site.Close()
	site.addCompany(c)
	w, err := site.workspace(ctx, config)
	if err != nil {
		return "", err
	}
	return site.peakMemory(ctx, w, applyCommand)
}

// peakMemory is the largest resident size of one provider that serves the whole
// command, and so can be asked afterwards.
func (s *site) peakMemory(ctx context.Context, workspace *sandbox.Workspace, command []string) (string, error) {
	w := new(*workspace)
	pid, stop, err := s.attach(ctx, w)
	if err != nil {
		return "", err
	}
	defer stop()
	if _, err := timed(ctx, w, command); err != nil {
		return "", err
	}
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	peak := peakPattern.FindSubmatch(status)
	if peak == nil {
		return "measured only on Linux", nil
	}
	kibibytes, err := strconv.Atoi(string(peak[1]))
	return fmt.Sprintf("%d MiB", kibibytes>>10), err
}

// attach starts the provider with -debug, and has the workspace use that process.
func (s *site) attach(ctx context.Context, w *sandbox.Workspace) (pid int, stop func(), err error) {
	provider := exec.CommandContext(ctx, s.box.Provider, "-debug") //nolint:gosec // Just built.
	provider.Env = w.Env
	stdout, err := provider.StdoutPipe()
	if err != nil {
		return 0, nil, err
	}
	if err := provider.Start(); err != nil {
		return 0, nil, err
	}
	stop = func() {
		_ = provider.Process.Signal(os.Interrupt)
		_ = provider.Wait()
	}
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if address := reattachPattern.FindStringSubmatch(lines.Text()); address != nil {
			w.Env = append(slices.Clone(w.Env), "TF_REATTACH_PROVIDERS="+address[1])
			return provider.Process.Pid, stop, nil
		}
	}
	stop()
	return 0, nil, errors.New("the provider did not say how to attach to it")
}
