package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"

	"terraform-provider-epm/internal/sandbox"
)

var (
	reattachPattern = regexp.MustCompile(`TF_REATTACH_PROVIDERS='(.*)'`)
	peakPattern     = regexp.MustCompile(`VmHWM:\s+(\d+) kB`)
)

func (b *bench) dataSources(ctx context.Context) error {
	table("Data sources", "Data source", "Memberships", "`terraform apply`", "Provider's peak memory")
	for _, source := range []struct{ name, body string }{{"epm_group", `name = "` + topGroup + `"`}, {"epm_groups", ""}} {
		for _, memberships := range []int{20_000, 200_000} {
			b.populate(workload{logins: 100, memberships: memberships})
			config := fmt.Sprintf(`%sdata %q "it" { %s }`, sandbox.RequiredProviders, source.name, source.body)
			_, took, err := b.apply(ctx, config)
			if err != nil {
				return err
			}
			peak, err := b.peakMemory(ctx, config)
			if err != nil {
				return err
			}
			row("`"+source.name+"`", strconv.Itoa(memberships), seconds(took), peak)
		}
	}
	return nil
}

// peakMemory applies a configuration and returns the provider's largest resident
// size. The provider runs with -debug, so that one process outlives both the
// plan and the apply and can be asked.
func (b *bench) peakMemory(ctx context.Context, config string) (string, error) {
	w, err := b.workspace(ctx, config)
	if err != nil {
		return "", err
	}
	provider := exec.CommandContext(ctx, b.box.Provider, "-debug") //nolint:gosec // Just built.
	provider.Env = w.Env
	stdout, err := provider.StdoutPipe()
	if err != nil {
		return "", err
	}
	if err := provider.Start(); err != nil {
		return "", err
	}
	defer func() {
		_ = provider.Process.Signal(os.Interrupt)
		_ = provider.Wait()
	}()

	var address []string
	for lines := bufio.NewScanner(stdout); address == nil && lines.Scan(); {
		address = reattachPattern.FindStringSubmatch(lines.Text())
	}
	if address == nil {
		return "", errors.New("the provider did not say how to attach to it")
	}
	w.Env = append(w.Env, "TF_REATTACH_PROVIDERS="+address[1])
	if _, err := w.Run(ctx, 0, "apply", "-auto-approve"); err != nil {
		return "", err
	}
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", provider.Process.Pid))
	peak := peakPattern.FindSubmatch(status)
	if peak == nil {
		return "measured only on Linux", nil
	}
	kibibytes, err := strconv.Atoi(string(peak[1]))
	return fmt.Sprintf("%d MiB", kibibytes>>10), err
}
