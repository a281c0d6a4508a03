//go:build unix

package pipeline

import (
	"os/exec"
	"syscall"
)

// interruptOnCancel gives the CLI a process group of its own, so that no signal but ours reaches
// it. Ours goes to the whole group, since the CLI may be behind a wrapper.
func interruptOnCancel(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGINT) }
}
