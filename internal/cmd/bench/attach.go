package main

import (
	"bufio"
	"context"
	"errors"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

var reattachPattern = regexp.MustCompile(`TF_REATTACH_PROVIDERS='(.*)'`)

// attach starts the provider with -debug, and has the workspace use that process.
func (s *site) attach(ctx context.Context, w *sandbox.Workspace) (*exec.Cmd, error) {
	provider := exec.CommandContext(ctx, s.box.Provider, "-debug") //nolint:gosec // Just built.
	provider.Env = w.Env
	stdout, err := provider.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := provider.Start(); err != nil {
		return nil, err
	}
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if address := reattachPattern.FindStringSubmatch(lines.Text()); address != nil {
			w.Env = append(slices.Clone(w.Env), "TF_REATTACH_PROVIDERS="+address[1])
			return provider, nil
		}
	}
	stop(provider)
	return nil, errors.New("the provider did not say how to attach to it")
}

func stop(provider *exec.Cmd) {
	_ = provider.Process.Signal(os.Interrupt)
	_ = provider.Wait()
}

// providerCPU is the processor time of one provider that serves the whole command.
func (s *site) providerCPU(ctx context.Context, workspace *sandbox.Workspace, command []string) (time.Duration, error) {
	w := new(*workspace)
	provider, err := s.attach(ctx, w)
	if err != nil {
		return 0, err
	}
	_, err = timed(ctx, w, command)
	stop(provider)
	return provider.ProcessState.UserTime() + provider.ProcessState.SystemTime(), err
}
