package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

// The exit codes of plan -detailed-exitcode.
const (
	noChanges  = 0
	hasChanges = 2
)

// The provider fails an apply whose write takes ten seconds to show. Where reads
// are nearly that slow, its promise is that applying again ends right.
const slowLag = 8 * time.Second

const loginVariables = `
variable "first" { type = string }
variable "second" { type = string }
`

type workspace struct {
	*sandbox.Workspace
	suite *suite
}

func (s *suite) newWorkspace(ctx context.Context, variables ...string) (workspace, error) {
	inner, err := s.box.NewWorkspace()
	if err != nil {
		return workspace{}, err
	}
	w := workspace{inner, s}
	// As a variable, a login stays text whatever it holds.
	w.Env = append(append(w.Env, s.variables...), append(variables, "TF_VAR_first="+s.first, "TF_VAR_second="+s.second, "TF_LOG_PROVIDER=info", "TF_LOG_PATH="+w.logPath())...)
	if err := w.Write("versions.tf", sandbox.RequiredProviders+loginVariables); err != nil {
		return w, err
	}
	_, err = w.run(ctx, 0, "init")
	return w, err
}

func (s *suite) cliVersion(ctx context.Context) (string, error) {
	w, err := s.newWorkspace(ctx)
	if err != nil {
		return "", err
	}
	version, err := w.run(ctx, 0, "version")
	version, _, _ = strings.Cut(version, "\n")
	return version, err
}

func (w workspace) logPath() string { return filepath.Join(w.Dir, "provider.log") }

// errorSummary is safe to print: other people's names are only ever in a detail.
var errorSummary = regexp.MustCompile(`(?m)^Error: .*`)

func (w workspace) run(ctx context.Context, wantCode int, subcommand string, args ...string) (string, error) {
	output, err := w.Run(ctx, wantCode, subcommand, args...)
	w.noteFiles()
	if err == nil || ctx.Err() != nil {
		return output, ctx.Err()
	}
	return "", failedRun{subcommand, err.Error()}
}

// failedRun shows only the summaries of what Terraform printed.
type failedRun struct{ subcommand, output string }

func (f failedRun) Error() string {
	return strings.Join(append([]string{"terraform " + f.subcommand + " did not end as it should"}, errorSummary.FindAllString(f.output, -1)...), "\n  ")
}

// keep saves the whole output, and says where.
func (f failedRun) keep() string {
	file, err := os.CreateTemp("", "epm-livetest-*.log")
	if err != nil {
		return ""
	}
	defer file.Close()
	if _, err := file.WriteString(f.output); err != nil {
		return ""
	}
	return fmt.Sprintf("\nThe whole output is in %s. It may name users and groups, so read it before you share it", file.Name())
}

func (w workspace) plan(ctx context.Context, wantCode int, promise string) error {
	_, err := w.run(ctx, wantCode, "plan", "-detailed-exitcode")
	if err != nil {
		return fmt.Errorf("the provider promises that %s, but %w", promise, err)
	}
	return nil
}

func (w workspace) applyOnce(ctx context.Context, config string) error {
	if err := w.Write("main.tf", config); err != nil {
		return err
	}
	_, err := w.run(ctx, 0, "apply", "-auto-approve")
	return err
}

// lagging waits for a slow environment's reads to catch up with a failed apply.
func (w workspace) lagging(ctx context.Context, err error) bool {
	if _, failed := errors.AsType[failedRun](err); !failed || w.suite.lag < slowLag {
		return false
	}
	select {
	case <-time.After(w.suite.lag):
	case <-ctx.Done():
	}
	return true
}

func (w workspace) apply(ctx context.Context, config string) error {
	err := w.applyOnce(ctx, config)
	for again := 0; again < 2 && w.lagging(ctx, err); again++ {
		err = w.applyOnce(ctx, config)
	}
	if err != nil {
		return err
	}
	return w.plan(ctx, noChanges, "the plan after an apply is empty")
}

// create imports a group that was made too slowly to be seen, as the provider advises.
func (w workspace) create(ctx context.Context, config, name string) error {
	err := w.applyOnce(ctx, config)
	if w.lagging(ctx, err) {
		_, err = w.run(ctx, 0, "import", "epm_group.it", name)
	}
	return err
}

var fileEvent = regexp.MustCompile(`(Uploading|Uploaded|Deleted) the file.* file=(terraform-removal-\w+\.csv)`)

// noteFiles learns from the provider's log which of its files may be left.
func (w workspace) noteFiles() {
	log, _ := os.ReadFile(w.logPath()) // There is none before the provider has run.
	for _, event := range fileEvent.FindAllStringSubmatch(string(log), -1) {
		if w.suite.files[event[2]] = event[1] == "Uploaded"; event[1] == "Deleted" {
			delete(w.suite.files, event[2])
		}
	}
}
