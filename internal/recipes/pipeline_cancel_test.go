//go:build unix

package recipes_test

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"terraform-provider-epm/internal/clitest"
	"terraform-provider-epm/internal/epmsim"
)

// The simulator's job never ends in these tests, so a script that misses its signal would run for ever.
const cancelDeadline = 3 * time.Minute

// job is a script that runs in a process group of its own, as under a CI runner.
type job struct {
	c       *cli
	cmd     *exec.Cmd
	printed *bufio.Reader
	ctx     context.Context
}

func (c *cli) startJob(args ...string) job {
	c.Helper()
	// Under nohup or in the background, a child would ignore these too, unless this process handles them.
	for _, needed := range []os.Signal{syscall.SIGHUP, syscall.SIGINT} {
		if signal.Ignored(needed) {
			signal.Notify(make(chan os.Signal, 1), needed)
		}
	}
	ctx, cancel := context.WithTimeout(c.Context(), cancelDeadline)
	c.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "bash", args...)
	cmd.Dir, cmd.Env = c.Dir, c.Env
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	pipe, err := cmd.StdoutPipe()
	c.Must(err)
	cmd.Stderr = cmd.Stdout
	c.Must(cmd.Start())
	context.AfterFunc(ctx, func() { _ = pipe.Close() })
	return job{c: c, cmd: cmd, printed: bufio.NewReader(pipe), ctx: ctx}
}

func (j job) waitForLine(text string) {
	j.c.Helper()
	for {
		line, err := j.printed.ReadString('\n')
		if err != nil {
			j.c.Fatalf("the script did not print %q within %s: %v", text, cancelDeadline, err)
		}
		if strings.Contains(line, text) {
			return
		}
	}
}

// waitForFailure returns the rest of what the job prints.
func (j job) waitForFailure() string {
	j.c.Helper()
	rest, _ := io.ReadAll(j.printed) // Only the deadline can break the pipe.
	err := j.cmd.Wait()
	if j.ctx.Err() != nil {
		j.c.Fatalf("the script did not end within %s, so it has missed its signal:\n%s", cancelDeadline, rest)
	}
	if err == nil {
		j.c.Error("a cancelled job succeeded")
	}
	return string(rest)
}

// holdTheJob returns a function that waits until the provider polls a job that never ends.
func (c *cli) holdTheJob() (waitForPoll func()) {
	c.Sim.SetJobTime(time.Hour)
	polling := make(chan struct{})
	c.Sim.Inject(epmsim.Fault{Call: epmsim.Poll, Times: 1, Before: func() { close(polling) }})
	return func() {
		select {
		case <-polling:
		case <-time.After(cancelDeadline):
			c.Fatalf("the provider did not poll within %s", cancelDeadline)
		}
	}
}

func TestCancelledPipelineUnlocksTheStateAndLeavesWholeEvidence(t *testing.T) {
	t.Parallel()
	for name, send := range map[string]func(pid int) error{
		"SIGTERM, and then more": func(pid int) error {
			return errors.Join(syscall.Kill(pid, syscall.SIGTERM), syscall.Kill(pid, syscall.SIGINT), syscall.Kill(pid, syscall.SIGHUP))
		},
		"SIGHUP": func(pid int) error { return syscall.Kill(pid, syscall.SIGHUP) },
		"Ctrl-C, again and again": func(pid int) error {
			go func() {
				for range 3000 {
					time.Sleep(5 * time.Millisecond)
					if syscall.Kill(-pid, syscall.SIGINT) != nil {
						return
					}
				}
			}()
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := newPipeline(t, removal(planners, `["jdoe"]`))
			temporary := c.TempDir()
			c.Env = append(c.Env, "TMPDIR="+temporary)
			waitForPoll := c.holdTheJob()
			j := c.startJob(script(), "apply")
			j.waitForLine("Creating...") // The job never ends, so this line can only come while the apply runs.
			waitForPoll()
			c.File("run.json").Says(`"finished": null`, `"passed": false`)
			c.Must(send(j.cmd.Process.Pid))

			clitest.NewOutput(t, j.waitForFailure()).Says("epm-ci.sh failed: The job was cancelled.").Lacks("Planning again")
			c.wantNoFile(".terraform.tfstate.lock.info", "review.md.partial")
			c.WantResults("sending", "unconfirmed")
			c.review().Says("The job was cancelled.", "Interrupted while removing logins")
			c.File("run.json").Says(`"passed": false`, "The job was cancelled.").Lacks(`"finished": null`)
			if left, _ := filepath.Glob(filepath.Join(temporary, "tmp.*")); len(left) > 0 {
				t.Errorf("the folder with the saved plan is left: %q", left)
			}
		})
	}
}

func TestSignalJustAsTheApplyStartsEndsTheScript(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`))
	// This stands in for an apply that the signal kills before it has opened its output. It stays
	// one process, because a shell that is starting a child can swallow an interrupt.
	standIn := c.standIn(`if [ "$1" = apply ]; then exec sh -c 'kill -TERM "$0"; exec sleep 600' $PPID >&-; fi; exec "$CLI" "$@"`)
	c.Env = append(c.Env, "EPM_TERRAFORM="+standIn)
	clitest.NewOutput(t, c.startJob(script(), "apply").waitForFailure()).Says("The job was cancelled.")
	c.WantWrites(0)
}

func TestWorkflowWaitsForTerraformAfterTheRunnerHasKilledItsStep(t *testing.T) {
	c := newCLI(t)
	c.Must(os.MkdirAll(filepath.Join(c.Dir, ".github", "workflows"), 0o700))
	c.Must(c.Write(workflowFile, c.FromCheckout("examples/pipeline/epm.yml")))
	c.Must(c.Write("epm-ci.sh", c.FromCheckout("examples/pipeline/epm-ci.sh")))
	c.usePipeline()
	c.Configure(removal(planners, `["jdoe"]`))
	c.Env = append(c.Env, "EPM_COMMIT=head")
	c.startWorkflow("apply")
	waitForPoll := c.holdTheJob()
	step := c.startJob("-e", "-c", c.workflowStep("epm-ci.sh"))
	step.waitForLine("Creating...")
	waitForPoll()
	c.Must(syscall.Kill(-step.cmd.Process.Pid, syscall.SIGKILL))
	step.waitForFailure()

	c.shell(0, "-e", "-c", c.workflowStep("kill -TERM")).Says("epm-ci.sh failed: The job was cancelled.")
	c.wantNoFile(".terraform.tfstate.lock.info")
	c.WantResults("sending", "unconfirmed")
}

func TestPipelineSaysThatItWaitsForALockedState(t *testing.T) {
	c := newPipeline(t, removal(planners, `["jdoe"]`))
	waitForPoll := c.holdTheJob()
	holder := c.startJob(script(), "apply")
	waitForPoll()
	waiter := c.startJob(script(), "apply")
	waiter.waitForLine("Waiting for the lock on the state")
	for _, j := range []job{waiter, holder} {
		c.Must(syscall.Kill(j.cmd.Process.Pid, syscall.SIGTERM))
		j.waitForFailure()
	}
}
