// Command demo runs the quickstart with the real Terraform against the simulator.
package main

import (
	"context"
	"fmt"
	"io"
	"net/http/httptest"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

const group = "Finance Planners"

type step struct {
	story    string
	byHand   func(*epmsim.Sim)
	args     []string
	exitCode int
	// members, if set, is who must be in the group afterwards.
	members []string
}

func steps() []step {
	stayers := []string{"asmith", "mlee"}
	return []step{
		{
			story: "1. A pull request lists two leavers, one of them mistyped. The plan notices.",
			args:  []string{"plan", `-var=logins=["jdoee", "john.doe@example.com"]`},
		},
		{
			story: "2. The typo is mended, and an intern whose account is gone joins the list.\n" +
				"   Apply removes the two members and reports the record that failed.",
			args: []string{"apply", "-auto-approve"}, members: stayers,
		},
		{
			story:  "3. Someone adds jdoe back by hand. The next plan catches it, and exits with 2.",
			byHand: func(sim *epmsim.Sim) { sim.AddMember(group, "jdoe") },
			args:   []string{"plan", "-detailed-exitcode", "-out=drift.tfplan"}, exitCode: 2,
		},
		{story: "4. Apply removes jdoe again, and nobody else.", args: []string{"apply", "drift.tfplan"}, members: stayers},
	}
}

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
	sim := epmsim.NewSample()
	sim.SetJobTime(time.Second)
	server := httptest.NewServer(sim)
	defer server.Close()

	workspace, err := box.NewWorkspace()
	if err != nil {
		return err
	}
	workspace.Env = append(workspace.Env, sandbox.SampleEnv(server.URL)...)
	if err := workspace.Copy(filepath.Join(box.Checkout, "examples", "quickstart")); err != nil {
		return err
	}
	fmt.Fprintln(out, "\n$ terraform init    # in a copy of examples/quickstart")
	if _, err := workspace.Run(ctx, 0, "init"); err != nil {
		return err
	}
	showMembers(out, sim)
	for _, s := range steps() {
		if err := s.play(ctx, out, sim, workspace); err != nil {
			return err
		}
	}
	fmt.Fprintln(out, "\nThat was a simulator: no real environment was contacted.")
	return nil
}

func (s step) play(ctx context.Context, out io.Writer, sim *epmsim.Sim, workspace *sandbox.Workspace) error {
	fmt.Fprintf(out, "\n%s\n", s.story)
	if s.byHand != nil {
		s.byHand(sim)
		showMembers(out, sim)
	}
	fmt.Fprintf(out, "\n$ terraform %s\n", shellWords(s.args))
	output, err := workspace.Run(ctx, s.exitCode, s.args[0], s.args[1:]...)
	if err != nil {
		return err
	}
	fmt.Fprint(out, abridge(output))
	if s.members != nil {
		showMembers(out, sim)
		if !slices.Equal(sim.Members(group), s.members) {
			return fmt.Errorf("the group should hold only %q", s.members)
		}
	}
	return nil
}

func showMembers(out io.Writer, sim *epmsim.Sim) {
	fmt.Fprintf(out, "\nMembers of %q: %s\n", group, strings.Join(sim.Members(group), ", "))
}

func shellWords(args []string) string {
	words := slices.Clone(args)
	for i, word := range words {
		if strings.ContainsAny(word, ` "`) {
			words[i] = "'" + word + "'"
		}
	}
	return strings.Join(words, " ")
}

// abridge indents Terraform's output and drops the paragraphs that every run has.
func abridge(output string) string {
	routine := []string{"Terraform used the selected", "Terraform will perform", "Changes to Outputs", "  with epm_"}
	var kept strings.Builder
	for paragraph := range strings.SplitSeq(strings.Trim(output, "\n"), "\n\n") {
		paragraph = strings.Trim(paragraph, "\n")
		if slices.ContainsFunc(routine, func(start string) bool { return strings.HasPrefix(paragraph, start) }) {
			continue
		}
		kept.WriteString("\n    " + strings.ReplaceAll(paragraph, "\n", "\n    ") + "\n")
	}
	return kept.String()
}
