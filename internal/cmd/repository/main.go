// Command repository sets up a pipeline's repository from an example, or upgrades one. It runs
// at the top of the project's clone, as make repository does.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/go-version"
)

const (
	usage      = "make repository EXAMPLE=removals TO=../epm-access"
	scriptName = "epm-ci.sh"
)

var exampleNames = []string{"removals", "organisation"}

// release is what a repository gets from this clone.
type release struct {
	version  *version.Version
	examples fs.FS
	// platforms are those that the repository gets, beside any that it has.
	platforms []platform
	// build returns the provider's binary.
	build func(platform) ([]byte, error)
}

func main() {
	number := flag.String("version", "", "the version of the provider")
	example := flag.String("example", "", "removals or organisation")
	folder := flag.String("to", "", "the repository's folder")
	platforms := flag.String("platforms", "", "more platforms, such as darwin_arm64 linux_arm64")
	flag.Parse()
	if err := run(*number, *example, *folder, *platforms); err != nil {
		fmt.Fprintln(os.Stderr, "repository:", err)
		os.Exit(1)
	}
}

func run(number, example, folder, platformNames string) error {
	parsed, err := version.NewVersion(number)
	if err != nil {
		return fmt.Errorf("VERSION: %w", err)
	}
	platforms, err := platformsWith(platformNames)
	if err != nil {
		return err
	}
	build := func(p platform) ([]byte, error) { return buildProvider(context.Background(), parsed, p) }
	return release{version: parsed, examples: os.DirFS("examples"), platforms: platforms, build: build}.setUp(os.Stdout, example, folder)
}

// setUp writes nothing until every check has passed and every provider is built.
func (r release) setUp(out io.Writer, example, folder string) error {
	if folder == "" {
		return errors.New("TO must name the repository's folder, as in: " + usage)
	}
	if strings.HasPrefix(folder, "~") {
		return fmt.Errorf("your shell did not expand the ~ in %q: write $HOME in its place", folder)
	}
	if example != "" && !slices.Contains(exampleNames, example) {
		return fmt.Errorf("there is no example %q: EXAMPLE must be %s", example, strings.Join(exampleNames, " or "))
	}
	folder = resolved(folder)
	packages, err := findPackages(folder)
	if err != nil {
		return err
	}
	if _, err := fs.Stat(os.DirFS(folder), scriptName); err == nil && len(packages) > 0 {
		return r.upgrade(out, folder, packages)
	}
	return r.create(out, example, folder)
}

// resolved follows links before "..", as the system does and filepath.Join does not. The folder need not exist.
func resolved(folder string) string {
	if existing, err := filepath.EvalSymlinks(folder); err == nil {
		return existing
	}
	parent, name := filepath.Split(strings.TrimRight(filepath.ToSlash(folder), "/"))
	if parent == "" {
		return name
	}
	joined := filepath.Join(resolved(parent), name)
	if existing, err := filepath.EvalSymlinks(joined); err == nil {
		return existing
	}
	return joined
}
