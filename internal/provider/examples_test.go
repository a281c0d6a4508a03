package provider_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func (c *cli) copyExample(dir string) {
	c.Helper()
	c.must(c.Copy(filepath.Join(box.Checkout, "examples", dir)))
}

func TestEveryExampleIsValid(t *testing.T) {
	t.Parallel()
	examples, found := os.DirFS(filepath.Join(box.Checkout, "examples")), 0
	err := fs.WalkDir(examples, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".tf" {
			return err
		}
		found++
		content, err := fs.ReadFile(examples, name)
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			if strings.Contains(string(content), "required_providers") {
				c.must(c.Write("versions.tf", ""))
			}
			c.copyExample(filepath.Dir(name))
			c.run(0, "validate").lacks("Warning")
		})
		return err
	})
	if err != nil || found == 0 {
		t.Fatalf("%d examples: %v", found, err)
	}
}

func TestExamplesRemoveWhomTheySay(t *testing.T) {
	t.Parallel()
	for dir, want := range map[string]map[string][]string{
		"leavers-from-csv": {planners: {"asmith", "mlee"}, "FP&A (EU)": {"asmith", "jdoe", "pnovak"}},
		"access-review":    {planners: {"asmith", "john.doe@example.com", "mlee"}, "FP&A (EU)": {"asmith", "pnovak"}, "EU Analysts": {"mlee"}},
	} {
		t.Run(dir, func(t *testing.T) {
			c := newCLI(t)
			c.must(c.Write("versions.tf", ""))
			c.copyExample(dir)
			c.apply().lacks("Warning")
			for group, members := range want {
				c.wantMembers(group, members...)
			}
			c.emptyPlan()
		})
	}
}
