package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

const gitignore = `# Terraform's working files. State and saved plans can hold names and secrets.
.terraform/
*.tfstate
*.tfstate.*
*.tfplan

# The evidence, which the workflow keeps outside the repository.
run.json
review.md
audit.jsonl
access-before.csv
access-after.csv
`

const workflowName = ".github/workflows/epm.yml"

// scriptAttributes keeps core.autocrlf from giving the script line ends that bash cannot run.
const scriptAttributes = scriptName + " text eol=lf\n"

var keepZips = file{name: "terraform.d/.gitignore", content: []byte("# The provider belongs in the repository, even if git ignores zips elsewhere.\n!*.zip\n")}

// A code host puts these in a new repository.
var mayBeThere = regexp.MustCompile(`(?i)^(\.git|(readme|licen[cs]e|copying)(\.(md|txt|rst))?)$`)

func (r release) create(out io.Writer, example, folder string) error {
	if example == "" {
		return fmt.Errorf("%q has no repository to upgrade, which needs %s and the provider's zip in %s. For a new one, EXAMPLE must be %s, as in: %s",
			folder, scriptName, packageFolder, strings.Join(exampleNames, " or "), usage)
	}
	files, err := r.sources(example)
	if err != nil {
		return err
	}
	script, err := r.script()
	if err != nil {
		return err
	}
	if err := checkIsNew(folder, files); err != nil {
		return err
	}
	provider, err := r.pack(out, r.platforms)
	if err != nil {
		return err
	}
	for _, root := range rootModules(files) {
		lock, err := locked(file{name: path.Join(root, lockFileName), content: []byte(newLockFile)}, r.version, provider.hashes)
		if err != nil {
			return err
		}
		files = append(files, lock)
	}
	// The script comes last, since it makes the next run an upgrade.
	if _, err := writeFiles(folder, slices.Concat(files, provider.zips, []file{script})); err != nil {
		return err
	}
	fmt.Fprintf(out, "%q now has the example %q, the pipeline and the provider. As it stands, it changes nothing in any environment.\n", folder, example)
	fmt.Fprintln(out, "The next steps are in docs/guides/pull-requests.md.")
	return nil
}

// checkIsNew also accepts what a run that failed half-way has left.
func checkIsNew(folder string, sources []file) error {
	if _, err := os.Stat(folder); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%q: %w", folder, err)
		case mayBeThere.MatchString(name) && entry.IsDir():
			return fs.SkipDir
		case mayBeThere.MatchString(name) || entry.IsDir() || entry.Type().IsRegular() && isLeftOver(folder, name, sources):
			return nil
		}
		return fmt.Errorf("%q holds %q, so nothing was written. A new repository needs a folder that holds at most .git, a README and a licence", folder, name)
	})
}

// isLeftOver is true of a file that this command builds, and of the start of one that it copies.
func isLeftOver(folder, name string, sources []file) bool {
	isLock := path.Base(name) == lockFileName && slices.Contains(rootModules(sources), path.Dir(name))
	if isLock || path.Dir(name) == packageFolder {
		return true
	}
	content, err := fs.ReadFile(os.DirFS(folder), name)
	return err == nil && slices.ContainsFunc(sources, func(source file) bool { return source.name == name && bytes.HasPrefix(source.content, content) })
}

// sources returns the example, the workflow and the settings for git.
func (r release) sources(example string) ([]file, error) {
	folder, err := fs.Sub(r.examples, example)
	if err != nil {
		return nil, err
	}
	files, err := readFiles(folder, isSource)
	if err != nil {
		return nil, err
	}
	workflow, err := fs.ReadFile(r.examples, "pipeline/epm.yml")
	if err != nil {
		return nil, err
	}
	return append(files,
		file{name: workflowName, content: workflow},
		file{name: ".gitignore", content: []byte(gitignore)},
		file{name: ".gitattributes", content: []byte(scriptAttributes)},
		keepZips,
	), nil
}

func (r release) script() (file, error) {
	content, err := fs.ReadFile(r.examples, "pipeline/"+scriptName)
	return file{name: scriptName, content: content}, err
}

// isSource leaves out the state and the evidence of anyone who has tried the example where it is.
func isSource(baseName string) bool {
	return isConfiguration(baseName) || slices.Contains([]string{"CODEOWNERS", "access.csv", "removals.csv", "allow_unknown_logins.csv", "unmanaged_users.csv"}, baseName)
}

// rootModules returns the folders in which Terraform runs.
func rootModules(files []file) []string {
	var roots []string
	for _, f := range files {
		if path.Base(f.name) == "main.tf" && !strings.HasPrefix(f.name, "modules/") {
			roots = append(roots, path.Dir(f.name))
		}
	}
	return roots
}
