// Command demo runs two examples with the real Terraform against the simulator.
package main

import (
	"context"
	"fmt"
	"io"
	"net/http/httptest"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer) error {
	fmt.Fprintln(out, "This demo runs the real terraform against a simulator of Oracle Cloud EPM.\nBuilding the provider…")
	box, err := sandbox.New(ctx)
	if err != nil {
		return err
	}
	defer box.Close()
	for _, a := range acts() {
		if err := a.play(ctx, out, box); err != nil {
			return err
		}
	}
	fmt.Fprintln(out, "\nThat was a simulator: no real environment was contacted.")
	return nil
}

func (a act) play(ctx context.Context, out io.Writer, box *sandbox.Sandbox) error {
	sim := epmsim.NewSample()
	sim.SetJobTime(time.Second)
	server := httptest.NewServer(sim)
	defer server.Close()
	workspace, err := box.NewWorkspace()
	if err != nil {
		return err
	}
	workspace.Env = append(workspace.Env, sandbox.SampleEnv(server.URL)...)
	workspace.Env = append(workspace.Env, "EPM_AUDIT_LOG="+auditLog)
	if err := workspace.Copy(filepath.Join(box.Checkout, "examples", a.example)); err != nil {
		return err
	}

	fmt.Fprintf(out, "\n$ terraform init    # in a copy of examples/%s\n", a.example)
	if _, err := workspace.Run(ctx, 0, "init"); err != nil {
		return err
	}
	showStatus := func() { fmt.Fprintf(out, "\n%s\n", a.status(sim)) }
	showStatus()
	for _, s := range a.steps {
		fmt.Fprintf(out, "\n%s\n", s.story)
		if s.byHand != nil {
			before := a.status(sim)
			s.byHand(sim)
			if a.status(sim) != before {
				showStatus()
			}
		}
		if err := s.editFile(out, workspace, a.file); err != nil {
			return err
		}
		fmt.Fprintf(out, "\n$ terraform %s\n", strings.Join(s.args, " "))
		output, err := workspace.Run(ctx, s.exitCode, s.args[0], s.args[1:]...)
		if err != nil {
			return err
		}
		if s.quiet {
			output = output[strings.LastIndex(strings.TrimSpace(output), "\n")+1:]
		}
		fmt.Fprint(out, abridge(output))
		if s.showsAuditLog {
			if err := showAuditLog(out, workspace); err != nil {
				return err
			}
		}
		if s.outcome != "" {
			showStatus()
		}
		if !strings.HasSuffix(a.status(sim), s.outcome) {
			return fmt.Errorf("that should have ended in %q", s.outcome)
		}
	}
	return nil
}

const auditLog = "audit.jsonl"

func showAuditLog(out io.Writer, workspace *sandbox.Workspace) error {
	content, err := os.ReadFile(filepath.Join(workspace.Dir, auditLog))
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n$ grep %s %s | grep done\n\n", leaver, auditLog)
	for line := range strings.Lines(string(content)) {
		if strings.Contains(line, leaver) && strings.Contains(line, "done") {
			fmt.Fprint(out, "    ", line)
		}
	}
	return nil
}

// editFile shows its edits as a diff.
func (s step) editFile(out io.Writer, workspace *sandbox.Workspace, name string) error {
	if len(s.addRows) == 0 {
		return nil
	}
	content, err := os.ReadFile(filepath.Join(workspace.Dir, name)) //nolint:gosec // Our own paths.
	if err != nil {
		return err
	}
	file := string(content)
	fmt.Fprintln(out)
	for _, row := range s.dropRows {
		file = strings.Replace(file, row+"\n", "", 1)
		fmt.Fprintln(out, "    -", row)
	}
	for _, row := range s.addRows {
		file += row + "\n"
		fmt.Fprintln(out, "    +", row)
	}
	return workspace.Write(name, file)
}

// diffAndProgress starts the lines that every run has. They would bury the provider's messages.
var diffAndProgress = regexp.MustCompile(`^((Terraform|OpenTofu) (used|will perform)|  # |  with |Note: |You didn't use|─|\(and |module\.|data\.|epm_)`)

// abridge indents Terraform's output, and keeps only its messages and its totals.
func abridge(output string) string {
	var kept strings.Builder
	output = withoutRepeatedWarnings(output)
	for paragraph := range strings.SplitSeq(strings.Trim(output, "\n"), "\n\n") {
		paragraph = strings.Trim(paragraph, "\n")
		if strings.HasPrefix(paragraph, "Plan: ") {
			paragraph, _, _ = strings.Cut(paragraph, "\n")
		}
		if !diffAndProgress.MatchString(paragraph) {
			kept.WriteString("\n    " + strings.ReplaceAll(paragraph, "\n", "\n    ") + "\n")
		}
	}
	return kept.String()
}

// withoutRepeatedWarnings cuts from a failed apply the plan's warnings, which Terraform prints again before the error.
func withoutRepeatedWarnings(output string) string {
	repeat := strings.LastIndex(output, "\nWarning: ")
	failure := strings.Index(output, "\nError: ")
	if failure < repeat || repeat == strings.Index(output, "\nWarning: ") {
		return output
	}
	return output[:repeat] + output[failure:]
}
