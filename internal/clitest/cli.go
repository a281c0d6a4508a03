// Package clitest lets a test act as a user with the real CLI, the built provider, a folder
// and a simulator. Unlike terraform-plugin-testing, it sees warnings and exit codes.
package clitest

import (
	"context"
	"log"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

// Box is shared by all tests of a package. Main sets it.
var Box *sandbox.Sandbox

// Main builds the provider, and runs the tests apart from the user's own variables.
func Main(m *testing.M) {
	var err error
	Box, err = sandbox.New(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	defer Box.Close()
	// terraform-plugin-testing runs the provider in this process.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); sandbox.IsAmbient(name) {
			_ = os.Unsetenv(name)
		}
	}
	_ = os.Setenv("TF_ACC_TERRAFORM_PATH", Box.Terraform)
	// The provider's real address means the same to Terraform and to OpenTofu.
	_ = os.Setenv("TF_ACC_PROVIDER_HOST", "terraform.local")
	_ = os.Setenv("TF_ACC_PROVIDER_NAMESPACE", "local")
	m.Run()
}

// CLI is one user, signed in to a sample simulator.
type CLI struct {
	*testing.T
	*sandbox.Workspace
	Sim *epmsim.Sim
	URL string
}

// New makes the test parallel, and gives it a folder in which terraform init has been run.
func New(t *testing.T) *CLI {
	t.Helper()
	t.Parallel()
	sim := epmsim.NewSample()
	server := httptest.NewServer(sim)
	t.Cleanup(server.Close)
	c := &CLI{T: t, Sim: sim, URL: server.URL}
	c.Workspace = c.NewWorkspace()
	c.Env = append(c.Env, sandbox.SampleEnv(server.URL)...)
	return c
}

// NewWorkspace returns another folder, which is not signed in.
func (c *CLI) NewWorkspace() *sandbox.Workspace {
	workspace, err := Box.NewWorkspace()
	c.Must(err)
	c.Must(workspace.Write("versions.tf", sandbox.RequiredProviders))
	_, err = workspace.Run(c.Context(), 0, "init")
	c.Must(err)
	return workspace
}

// Must ends the test on an error.
func (c *CLI) Must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

// Terraform runs a command, which must end with the exit code.
func (c *CLI) Terraform(exitCode int, subcommand string, args ...string) Output {
	c.Helper()
	printed, err := c.Workspace.Run(c.Context(), exitCode, subcommand, args...)
	c.Must(err)
	return NewOutput(c.T, printed)
}

// Strictly runs a command under strict.
func (c *CLI) Strictly(exitCode int, subcommand string, args ...string) Output {
	c.Helper()
	defer func(env []string) { c.Env = env }(c.Env)
	c.Env = append(c.Env, "EPM_STRICT=1")
	return c.Terraform(exitCode, subcommand, args...)
}

// Apply must succeed.
func (c *CLI) Apply() Output { c.Helper(); return c.Terraform(0, "apply", "-auto-approve") }

// FailingApply must fail.
func (c *CLI) FailingApply() Output { c.Helper(); return c.Terraform(1, "apply", "-auto-approve") }

// EmptyPlan must have no change.
func (c *CLI) EmptyPlan() Output { c.Helper(); return c.Terraform(0, "plan", "-detailed-exitcode") }

// ChangingPlan must have a change.
func (c *CLI) ChangingPlan() Output { c.Helper(); return c.Terraform(2, "plan", "-detailed-exitcode") }

// FailingPlan must fail.
func (c *CLI) FailingPlan() Output { c.Helper(); return c.Terraform(1, "plan") }

// Configure replaces main.tf.
func (c *CLI) Configure(blocks ...string) {
	c.Helper()
	c.Must(c.Write("main.tf", strings.Join(blocks, "\n")))
}

// Read returns a file of the folder.
func (c *CLI) Read(name string) string {
	c.Helper()
	content, err := os.ReadFile(filepath.Join(c.Dir, name)) //nolint:gosec // The test's own file.
	c.Must(err)
	return string(content)
}

// File returns a file of the folder, to be checked like output.
func (c *CLI) File(name string) Output { c.Helper(); return NewOutput(c.T, c.Read(name)) }

// Edit changes the first place in a file that has the old text.
func (c *CLI) Edit(name, old, replacement string) {
	c.Helper()
	content := c.Read(name)
	if !strings.Contains(content, old) {
		c.Fatalf("%s lacks %q", name, old)
	}
	c.Must(c.Write(name, strings.Replace(content, old, replacement, 1)))
}

// AddRow adds a line to a file.
func (c *CLI) AddRow(name, row string) { c.Helper(); c.Must(c.Write(name, c.Read(name)+row+"\n")) }

// FromCheckout returns a file of the project.
func (c *CLI) FromCheckout(path string) string {
	c.Helper()
	content, err := os.ReadFile(filepath.Join(Box.Checkout, path)) //nolint:gosec // The project's own file.
	c.Must(err)
	return string(content)
}

// CopyExample adds the files of a folder in examples.
func (c *CLI) CopyExample(dir string) {
	c.Helper()
	c.Must(c.Copy(filepath.Join(Box.Checkout, "examples", dir)))
}

// StartFrom makes an example the whole configuration.
func (c *CLI) StartFrom(dir string) {
	c.Helper()
	c.Must(c.Write("versions.tf", ""))
	c.CopyExample(dir)
}
