package pipeline

import "os/exec"

// interruptOnCancel sends nothing, since Windows gives Ctrl-C to every process of the console.
func interruptOnCancel(cmd *exec.Cmd) {
	cmd.Cancel = nil
}
