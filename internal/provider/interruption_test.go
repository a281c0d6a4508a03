//go:build unix

package provider_test

import (
	"bytes"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

// applyUntilPolling starts an apply whose job will not end, and returns once
// the provider is waiting for it.
func (c *cli) applyUntilPolling() (*exec.Cmd, *bytes.Buffer) {
	c.Helper()
	c.sim.SetJobTime(time.Hour)
	polling := make(chan struct{})
	c.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Times: 1, Before: func() { close(polling) }})
	var printed bytes.Buffer
	cmd := c.Command(c.Context(), "apply", "-auto-approve")
	cmd.Stdout, cmd.Stderr = &printed, &printed
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	c.must(cmd.Start())
	select {
	case <-polling:
	case <-time.After(time.Minute):
		c.Fatal("the job was never polled")
	}
	return cmd, &printed
}

func (c *cli) wantOneMoreApplyToConverge() {
	c.Helper()
	c.sim.ClearFaults()
	c.sim.SetJobTime(0)
	c.apply()
	c.wantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	c.emptyPlan()
}

func TestFirstCtrlCNamesTheJobAndItsFile(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `["jdoe"]`))
	cmd, printed := c.applyUntilPolling()
	c.must(cmd.Process.Signal(os.Interrupt))
	if cmd.Wait() == nil {
		c.Error("an interrupted apply succeeded")
	}
	newOutput(t, printed.String()).says(`Error: Interrupted while removing logins from "Finance Planners"`, "job 4711", c.wantFiles(1)[0])
	c.wantOneMoreApplyToConverge()
}

func TestKilledApplyIsSafeToRepeat(t *testing.T) {
	c := newCLI(t)
	c.configure(removal(planners, `["jdoe"]`))
	cmd, _ := c.applyUntilPolling()
	c.must(syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)) // With the provider, as when a runner dies.
	if cmd.Wait() == nil {
		c.Error("a killed apply succeeded")
	}
	c.wantOneMoreApplyToConverge()
}

func TestTimeoutNamesTheJobAndItsFile(t *testing.T) {
	c := newCLI(t)
	c.sim.SetJobTime(time.Hour)
	c.configure(removal(planners, `["jdoe"]`, `timeouts = { create = "2s" }`, `fail_on = "never"`))
	c.failingApply().says(`Error: Timed out removing logins from "Finance Planners"`, "job 4711", "timeouts.create", c.wantFiles(1)[0])
	c.wantOneMoreApplyToConverge()
}

func TestForgottenJobSaysToApplyAgain(t *testing.T) {
	c := newCLI(t)
	c.sim.SetJobTime(time.Hour)
	c.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Before: c.sim.ForgetJobs})
	c.configure(removal(planners, `["jdoe"]`))
	c.failingApply().says("no longer knows this job", "job 4711", "Apply again")
	c.wantOneMoreApplyToConverge()
}

func TestLostRepliesLeaveTheRightResult(t *testing.T) {
	inEachVersion(t, func(c *cli) {
		for _, call := range []epmsim.Call{epmsim.Upload, c.removalCall(), epmsim.Delete} {
			c.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.Respond(504, ""), AfterActing: true})
		}
		c.configure(removal(planners, `["jdoe"]`))
		c.apply().lacks("Warning")
		c.wantJobs("jdoe", "jdoe")
		c.wantState("leavers", `removed_logins=["jdoe"]`)
		c.wantFiles(0)
	})
}

func TestKilledOffboardingEndsRightOnTheNextApply(t *testing.T) {
	c := newCLI(t)
	c.configure(offboarding("rkhan"))
	cmd := c.Command(c.Context(), "apply", "-auto-approve")
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	unassigning := make(chan struct{})
	c.sim.Inject(epmsim.Fault{Call: epmsim.Unassign, Times: 1, Reply: epmsim.Stall, Before: func() { close(unassigning) }})
	c.must(cmd.Start())
	<-unassigning
	c.must(syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL))
	if cmd.Wait() == nil {
		c.Error("a killed apply succeeded")
	}
	c.apply()
	c.wantGroups("rkhan")
	c.wantRoles("rkhan")
}
