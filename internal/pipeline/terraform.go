package pipeline

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"terraform-provider-epm/internal/message"
)

// terraform runs the CLI. The library terraform-exec would drop TF_WORKSPACE, and would kill the CLI after a cancel.
type terraform struct {
	program string
	// workDir holds the saved plan, which can have secrets, and the CLI's output.
	workDir string
	// variables are added to those of this process.
	variables []string
}

// exit is how a run of the CLI has ended.
type exit struct {
	succeeded bool
	stderr    string
}

// run passes on each line of the standard output as it comes. A cancel interrupts the CLI once, after
// which it saves and unlocks the state. A second interrupt would kill it.
//
// The CLI writes to files. A write to a pipe would kill it in the middle of an apply if this process were killed.
func (t terraform) run(ctx context.Context, onLine func(string), args ...string) (exit, error) {
	stdout, err := os.CreateTemp(t.workDir, "stdout")
	if err != nil {
		return exit{}, err
	}
	defer stdout.Close()
	stderr, err := os.CreateTemp(t.workDir, "stderr")
	if err != nil {
		return exit{}, err
	}
	defer stderr.Close()

	cmd := exec.CommandContext(ctx, t.program, args...) //nolint:gosec // The user names the CLI.
	cmd.Env = append(os.Environ(), "TF_INPUT=0", "TF_IN_AUTOMATION=1", "EPM_STRICT=false", message.FindingsVariable+"=1")
	cmd.Env = append(cmd.Env, t.variables...)
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	interruptOnCancel(cmd)
	if err := cmd.Start(); err != nil {
		return exit{}, err
	}
	ended := make(chan struct{})
	go func() {
		_ = cmd.Wait() // ProcessState has the result.
		close(ended)
	}()
	followErr := follow(stdout.Name(), ended, onLine)
	<-ended
	printed, err := os.ReadFile(stderr.Name())
	return exit{succeeded: cmd.ProcessState.Success(), stderr: string(printed)}, errors.Join(followErr, err)
}

// follow reads a file as it grows, until its writer has ended.
func follow(path string, ended <-chan struct{}, onLine func(string)) error {
	file, err := os.Open(path) //nolint:gosec // Our own file.
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(growingFile{file: file, ended: ended})
	lines.Buffer(nil, math.MaxInt) // A whole plan is one line.
	for lines.Scan() {
		onLine(lines.Text())
	}
	return lines.Err()
}

type growingFile struct {
	file  *os.File
	ended <-chan struct{}
}

func (g growingFile) Read(buffer []byte) (int, error) {
	const pause = 100 * time.Millisecond
	for {
		count, err := g.file.Read(buffer)
		if !errors.Is(err, io.EOF) {
			return count, err
		}
		select {
		case <-g.ended:
			return g.file.Read(buffer)
		case <-time.After(pause):
		}
	}
}

// show returns the lines of terraform show.
func (t terraform) show(ctx context.Context, option, savedPlan string) ([]string, error) {
	var lines []string
	ended, err := t.run(ctx, func(line string) { lines = append(lines, line) }, "show", option, savedPlan)
	if err != nil {
		return nil, err
	}
	if !ended.succeeded {
		return nil, fmt.Errorf("%s show has failed: %s", t.program, ended.stderr)
	}
	return lines, nil
}

// hasBackend goes by what terraform init has recorded of a backend or cloud block.
func hasBackend() bool {
	text, err := os.ReadFile(filepath.Join(cmp.Or(os.Getenv("TF_DATA_DIR"), ".terraform"), "terraform.tfstate")) //nolint:gosec // The user names the folder.
	if err != nil {
		return false
	}
	var recorded struct{ Backend struct{ Type string } }
	return json.Unmarshal(text, &recorded) == nil && recorded.Backend.Type != ""
}
