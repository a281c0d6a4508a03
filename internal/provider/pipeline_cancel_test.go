//go:build unix

package provider_test

import (
	"bufio"
	"errors"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

func TestCancelledPipelineUnlocksTheStateAndLogsEachResult(t *testing.T) {
	t.Parallel()
	for name, send := range map[string]func(pid int) error{
		"SIGTERM, and then more": func(pid int) error {
			return errors.Join(syscall.Kill(pid, syscall.SIGTERM), syscall.Kill(pid, syscall.SIGINT), syscall.Kill(pid, syscall.SIGHUP))
		},
		"SIGHUP": func(pid int) error { return syscall.Kill(pid, syscall.SIGHUP) },
		"Ctrl-C": func(pid int) error { return syscall.Kill(-pid, syscall.SIGINT) },
	} {
		t.Run(name, func(t *testing.T) {
			c := newPipeline(t, removal(planners, `["jdoe"]`))
			c.sim.SetJobTime(time.Hour)
			polling := make(chan struct{})
			c.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Times: 1, Before: func() { close(polling) }})

			cmd := exec.CommandContext(c.Context(), "bash", script(), "apply")
			cmd.Dir, cmd.Env = c.Dir, c.Env
			cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			pipe, err := cmd.StdoutPipe()
			c.must(err)
			cmd.Stderr = cmd.Stdout
			c.must(cmd.Start())

			// The job never ends, so this line can only come while the apply runs.
			printed := bufio.NewReader(pipe)
			for line := ""; !strings.Contains(line, "Creating..."); {
				line, err = printed.ReadString('\n')
				c.must(err)
			}
			<-polling
			c.must(send(cmd.Process.Pid))
			rest, err := io.ReadAll(printed)
			c.must(err)
			if cmd.Wait() == nil {
				t.Error("a cancelled job succeeded")
			}

			newOutput(t, string(rest)).says("epm-ci.sh failed: The job was cancelled.").lacks("Planning again")
			c.wantNoFile(".terraform.tfstate.lock.info")
			c.wantResults("sending", "unconfirmed")
			c.review().says("Interrupted while removing logins")
		})
	}
}
