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

// startFrom makes an example the whole configuration.
func (c *cli) startFrom(dir string) {
	c.Helper()
	c.must(c.Write("versions.tf", ""))
	c.copyExample(dir)
}

func TestEveryExampleIsValid(t *testing.T) {
	t.Parallel()
	examples, found := os.DirFS(filepath.Join(box.Checkout, "examples")), 0
	isTested := map[string]bool{}
	err := fs.WalkDir(examples, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".tf" {
			return err
		}
		// The folders of the organisation need each other, and have tests of their own.
		if isTested[filepath.Dir(name)] || strings.HasPrefix(name, "organisation/") {
			return nil
		}
		isTested[filepath.Dir(name)] = true
		found++
		mainFile, _ := fs.ReadFile(examples, filepath.Dir(name)+"/main.tf") // Not every example has one.
		content, err := fs.ReadFile(examples, name)
		t.Run(name, func(t *testing.T) {
			c := newCLI(t)
			if strings.Contains(string(content)+string(mainFile), "required_providers") {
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
		"leavers-by-group": {planners: {"asmith", "john.doe@example.com", "mlee"}, "FP&A (EU)": {"asmith"}, "EU Analysts": {"mlee"}},
		"access-review":    {planners: {"asmith", "john.doe@example.com", "mlee"}, "FP&A (EU)": {"asmith", "pnovak"}, "EU Analysts": {"mlee"}},
	} {
		t.Run(dir, func(t *testing.T) {
			c := newCLI(t)
			c.startFrom(dir)
			c.apply().lacks("Warning")
			for group, members := range want {
				c.wantMembers(group, members...)
			}
			c.emptyPlan()
		})
	}
}

func TestResourceExamplesApplyAndSettle(t *testing.T) {
	t.Parallel()
	dirs, err := os.ReadDir(filepath.Join(box.Checkout, "examples", "resources"))
	if err != nil || len(dirs) != 8 {
		t.Fatalf("%d examples: %v", len(dirs), err)
	}
	for _, dir := range dirs {
		t.Run(dir.Name(), func(t *testing.T) {
			c := newCLI(t)
			c.copyExample(filepath.Join("resources", dir.Name()))
			c.apply()
			c.strictly(0, "plan", "-detailed-exitcode").lacks("Warning")
		})
	}
}

func TestOffboardingExampleStartsFromAnHRList(t *testing.T) {
	c := newCLI(t)
	c.startFrom("offboarding")
	c.apply().says(`rehires = [ "mlee", ]`)
	c.wantRemoved("pnovak: groups: FP&A (EU) roles: User rkhan: groups: EU Analysts roles: User")
	c.wantHolders("User", "asmith", "jdoe", "john.doe@example.com", "mlee")
	c.emptyPlan()
}

func TestOrderOfTheResourcesServesAJoinerAndALeaver(t *testing.T) {
	c := newCLI(t)
	c.startFrom("joiners-and-leavers")
	c.apply()
	c.wantGroups("nbaker", planners)
	c.wantRoles("nbaker", "User")
	c.run(0, "apply", "-auto-approve", "-var=planners=[]", `-var=leavers=["nbaker"]`)
	c.wantGroups("nbaker")
	c.wantRoles("nbaker")
}
