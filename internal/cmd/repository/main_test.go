package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/hashicorp/go-version"
)

// releaseOf builds a stand-in for the provider. The tests in recipes run the real one.
func releaseOf(number string) release {
	return release{
		version:   version.Must(version.NewVersion(number)),
		examples:  os.DirFS(filepath.Join("..", "..", "..", "examples")),
		platforms: []platform{{system: "linux", processor: "amd64"}},
		build:     func(p platform) ([]byte, error) { return []byte(number + p.String()), nil },
	}
}

func folderWith(t *testing.T, contents map[string]string) string {
	t.Helper()
	files := fstest.MapFS{}
	for name, content := range contents {
		files[name] = &fstest.MapFile{Data: []byte(content)}
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, files); err != nil {
		t.Fatal(err)
	}
	return folder
}

func contentsOf(t *testing.T, folder string) map[string]string {
	t.Helper()
	contents := map[string]string{}
	err := filepath.WalkDir(folder, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		contents[filepath.ToSlash(strings.TrimPrefix(path, folder)[1:])] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func mustSetUp(t *testing.T, r release, example, folder string) string {
	t.Helper()
	var printed strings.Builder
	if err := r.setUp(&printed, example, folder); err != nil {
		t.Fatal(err)
	}
	return printed.String()
}

const (
	oldLinux = packageFolder + "/terraform-provider-epm_0.6.0_linux_amd64.zip"
	oldLock  = `provider "registry.terraform.io/hashicorp/time" {
  version = "0.13.0"
  hashes = [
    "h1:other",
  ]
}

provider "terraform.local/local/epm" {
  version     = "0.6.0"
  constraints = "~> 0.6"
  hashes = [
    "h1:old",
  ]
}
`
)

func pinned(constraint string) string {
	return `terraform {
  backend "local" {}
  required_providers {
    time = { source = "hashicorp/time", version = "0.13.0" }
    old  = "1.0"
    epm  = { source = "terraform.local/local/epm", version = "` + constraint + `", configuration_aliases = [epm.other] }
  }
}
resource "epm_group" "one" { name = "One" }
`
}

func TestNewRepositoryHasEverythingAndKeepsWhatWasThere(t *testing.T) {
	folder := folderWith(t, map[string]string{".git/HEAD": "main", "README.md": "ours", "LICENSE": "ours"})
	mustSetUp(t, releaseOf("0.7.0"), "organisation", folder)
	contents := contentsOf(t, folder)
	for _, name := range []string{
		".git/HEAD", "README.md", "LICENSE", ".gitignore", ".github/workflows/epm.yml", "CODEOWNERS", "epm-ci.sh", "unmanaged_users.csv",
		"modules/access/rules.tf", "environments/test/access.csv", packageFolder + "/terraform-provider-epm_0.7.0_linux_amd64.zip",
		"adoption/.terraform.lock.hcl", "environments/test/.terraform.lock.hcl", "environments/production/.terraform.lock.hcl",
	} {
		if contents[name] == "" {
			t.Errorf("%s is missing from %q", name, slices.Sorted(maps.Keys(contents)))
		}
	}
	printed := mustSetUp(t, releaseOf("0.7.0"), "organisation", folder)
	if !maps.Equal(contentsOf(t, folder), contents) || !strings.HasSuffix(printed, "already has the release 0.7.0.\n") {
		t.Errorf("the second run changed something:\n%s", printed)
	}
}

func TestWhatSomeoneLeftInTheExampleIsNotCopied(t *testing.T) {
	r := releaseOf("0.7.0")
	examples := map[string]string{"pipeline/epm-ci.sh": "x", "pipeline/epm.yml": "x", "removals/one/main.tf": "x"}
	for _, left := range []string{"terraform.tfstate", "access-before.csv", "audit.jsonl", ".terraform/modules/main.tf", lockFileName} {
		examples["removals/one/"+left] = "left"
	}
	r.examples = os.DirFS(folderWith(t, examples))
	folder := filepath.Join(t.TempDir(), "new $(folder)")
	mustSetUp(t, r, "removals", folder)
	for name, content := range contentsOf(t, folder) {
		if content == "left" {
			t.Errorf("%s was copied", name)
		}
	}
}

func TestUpgradeReplacesOnlyTheScriptTheProvidersAndTheirEntries(t *testing.T) {
	kept := map[string]string{
		"environments/one/main.tf":    pinned("~> 0.6"),
		"environments/one/access.csv": "User Login\n",
		"other/" + lockFileName:       "provider \"example.com/a/b\" {\nversion=\"1.0.0\"\n}\n",
		".github/workflows/other.yml": "name: other\n",
		".github/workflows/epm.yml":   "run: bash epm-ci.sh\n",
		"modules/removals/main.tf":    "# allow_unknown_logins\n",
	}
	before := maps.Clone(kept)
	before[scriptName] = "old"
	before[".gitattributes"] = "*.csv merge=union"
	before[oldLinux] = "old"
	before[packageFolder+"/terraform-provider-epm_0.4.0_linux_amd64.zip"] = "old"
	before[packageFolder+"/terraform-provider-epm_0.6.0_windows_arm64.zip"] = "old"
	before["environments/one/"+lockFileName] = oldLock
	folder := folderWith(t, before)

	onAMac := releaseOf("0.7.0")
	onAMac.platforms = []platform{{system: "darwin", processor: "arm64"}}
	printed := mustSetUp(t, onAMac, "", folder)
	if !strings.Contains(printed, workflowName+" still works. Replace it") || strings.Contains(printed, "other") || strings.Contains(printed, "modules") {
		t.Errorf("it printed:\n%s", printed)
	}
	after := contentsOf(t, folder)
	lock := after["environments/one/"+lockFileName]
	start, _, _ := strings.Cut(strings.Replace(oldLock, `"0.6.0"`, `"0.7.0"`, 1), `old"`)
	if !strings.HasPrefix(lock, start) || strings.Contains(lock, "h1:old") || strings.Count(lock, "\n    \"h1:") != 4 {
		t.Errorf("the lock file is:\n%s", lock)
	}
	maps.DeleteFunc(after, func(name, content string) bool { return kept[name] == content })
	want := []string{
		".gitattributes", "environments/one/" + lockFileName, scriptName, keepZips.name, packageFolder + "/terraform-provider-epm_0.7.0_darwin_arm64.zip",
		packageFolder + "/terraform-provider-epm_0.7.0_linux_amd64.zip", packageFolder + "/terraform-provider-epm_0.7.0_windows_arm64.zip",
	}
	if changed := slices.Sorted(maps.Keys(after)); !slices.Equal(changed, want) || after[scriptName] == "old" || after[".gitattributes"] != "*.csv merge=union\n"+scriptAttributes {
		t.Errorf("these files changed: %q", changed)
	}
}

func TestRefusalNamesTheCauseAndChangesNothing(t *testing.T) {
	broken := releaseOf("0.7.0")
	broken.build = func(platform) ([]byte, error) { return nil, errors.New("no compiler") }
	for want, r := range map[string]struct {
		release  release
		example  string
		contents map[string]string
	}{
		`holds "main.tf"`:                 {releaseOf("0.7.0"), "removals", map[string]string{"main.tf": "ours"}},
		`holds "epm-ci.sh"`:               {releaseOf("0.7.0"), "removals", map[string]string{scriptName: "ours"}},
		`holds "CODEOWNERS"`:              {releaseOf("0.7.0"), "removals", map[string]string{"CODEOWNERS": "ours"}},
		`there is no example "../access"`: {releaseOf("0.7.0"), "../access", nil},
		"no repository to upgrade":        {releaseOf("0.7.0"), "", nil},
		"no compiler":                     {broken, "removals", nil},
		"has the older 0.4.0":             {releaseOf("0.4.0"), "", map[string]string{scriptName: "old", oldLinux: "old"}},
		`a: version = "~> 0.6.0"`:         {releaseOf("0.7.0"), "", map[string]string{scriptName: "old", oldLinux: "old", "a/main.tf": pinned("~> 0.6.0")}},
		lockFileName + ":1":               {releaseOf("0.7.0"), "", map[string]string{scriptName: "old", oldLinux: "old", lockFileName: "<<<<<<< HEAD\n"}},
	} {
		folder := folderWith(t, r.contents)
		err := r.release.setUp(&strings.Builder{}, r.example, folder)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if !maps.Equal(contentsOf(t, folder), r.contents) {
			t.Errorf("%q: the folder has changed", want)
		}
	}
	for folder, want := range map[string]string{"": "TO must name", "~/access": "did not expand"} {
		if err := releaseOf("0.7.0").setUp(&strings.Builder{}, "removals", folder); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARunThatFailedHalfWayCanBeRepeated(t *testing.T) {
	whole := t.TempDir()
	mustSetUp(t, releaseOf("0.7.0"), "removals", whole)
	want := contentsOf(t, whole)

	cutShort := maps.Clone(want)
	delete(cutShort, scriptName)
	delete(cutShort, "CODEOWNERS")
	cutShort[workflowName] = want[workflowName][:10]
	cutShort[packageFolder+"/terraform-provider-epm_0.7.0_linux_amd64.zip"] = "PK"
	folder := folderWith(t, cutShort)
	mustSetUp(t, releaseOf("0.7.0"), "removals", folder)
	if !maps.Equal(contentsOf(t, folder), want) {
		t.Errorf("the folder has %q", slices.Sorted(maps.Keys(contentsOf(t, folder))))
	}
}

func TestTheFolderThatIsCheckedIsTheOneThatIsWritten(t *testing.T) {
	top := folderWith(t, map[string]string{"mine/CODEOWNERS": "ours", "elsewhere/inner/file": "x"})
	if err := os.Symlink(filepath.Join(top, "elsewhere", "inner"), filepath.Join(top, "link")); err != nil {
		t.Fatal(err)
	}
	mustSetUp(t, releaseOf("0.7.0"), "removals", top+"/link/../mine")
	if contentsOf(t, filepath.Join(top, "elsewhere", "mine"))[scriptName] == "" {
		t.Error("the repository is not where the system puts that path")
	}
	if err := releaseOf("0.7.0").setUp(&strings.Builder{}, "removals", top+"/missing/../mine"); err == nil {
		t.Error("a folder with other files was accepted")
	}
	if mine := contentsOf(t, filepath.Join(top, "mine")); len(mine) != 1 || mine["CODEOWNERS"] != "ours" {
		t.Errorf("the other folder now has %q", mine)
	}
}

func TestPlatformsAreAddedToTheRunnersAndThisMachines(t *testing.T) {
	platforms, err := platformsWith(" darwin_arm64  linux_arm64")
	if want := "[linux_amd64 " + runtime.GOOS + "_" + runtime.GOARCH + " darwin_arm64 linux_arm64]"; err != nil || fmt.Sprint(platforms) != want {
		t.Errorf("got %v, %v", platforms, err)
	}
	if _, err := platformsWith("darwin_arm64,linux_arm64"); err == nil || !strings.Contains(err.Error(), "spaces between") {
		t.Errorf("got %v", err)
	}
}
