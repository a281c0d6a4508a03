package sandbox

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

// RequiredProviders is the block that every configuration needs.
const RequiredProviders = `terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}
`

// Workspace is a Terraform working directory.
type Workspace struct {
	Dir string
	// Env holds NAME=value entries. A later one beats an earlier one.
	Env []string

	terraform string
}

// NewWorkspace returns an empty workspace.
func (s *Sandbox) NewWorkspace() (*Workspace, error) {
	dir, err := os.MkdirTemp(s.dir, "workspace-")
	return &Workspace{Dir: dir, Env: s.environ(), terraform: s.Terraform}, err
}

// SampleEnv returns the variables that sign in to a sample simulator at url.
func SampleEnv(url string) []string {
	return []string{"EPM_URL=" + url, "EPM_USERNAME=" + epmsim.SampleUsername, "EPM_PASSWORD=" + epmsim.SamplePassword}
}

// Write adds or replaces a file.
func (w *Workspace) Write(name, content string) error {
	return os.WriteFile(filepath.Join(w.Dir, name), []byte(content), 0o600)
}

// Copy adds a folder's configuration and CSV files, but not the state or lock file of
// anyone who has run Terraform there.
func (w *Workspace) Copy(dir string) error {
	files := os.DirFS(dir)
	return fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if ext := filepath.Ext(name); err != nil || ext != ".tf" && ext != ".csv" {
			return err
		}
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		if err := os.MkdirAll(filepath.Join(w.Dir, filepath.Dir(name)), 0o750); err != nil {
			return err
		}
		return w.Write(name, string(content))
	})
}

// Command prepares "terraform subcommand -no-color args". The end of the context
// interrupts it as Ctrl-C would, so that it stops the provider too.
func (w *Workspace) Command(ctx context.Context, subcommand string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, w.terraform, append([]string{subcommand, "-no-color"}, args...)...) //nolint:gosec // Our own arguments.
	cmd.Dir, cmd.Env = w.Dir, w.Env
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 20 * time.Second
	return cmd
}

// Run returns what Terraform printed. Any exit code but wantCode is an error.
func (w *Workspace) Run(ctx context.Context, wantCode int, subcommand string, args ...string) (string, error) {
	cmd := w.Command(ctx, subcommand, args...)
	output, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		return "", err
	}
	if code := cmd.ProcessState.ExitCode(); code != wantCode {
		return "", fmt.Errorf("terraform %s exited with %d, not %d:\n%s", subcommand, code, wantCode, output)
	}
	return string(output), nil
}
