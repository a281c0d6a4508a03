package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func (r release) upgrade(out io.Writer, folder string, packages []providerPackage) error {
	platforms := slices.Clone(r.platforms)
	for _, p := range packages {
		if p.version.GreaterThan(r.version) {
			return fmt.Errorf("%q has the provider %s, and this clone has the older %s, so nothing was changed. Update the clone",
				folder, p.version.Original(), r.version.Original())
		}
		platforms = append(platforms, p.platform)
	}
	if err := checkConstraints(os.DirFS(folder), r.version); err != nil {
		return err
	}
	locks, err := readFiles(os.DirFS(folder), func(baseName string) bool { return baseName == lockFileName })
	if err != nil {
		return err
	}
	script, err := r.script()
	if err != nil {
		return err
	}
	attributes, err := attributesOf(folder)
	if err != nil {
		return err
	}
	provider, err := r.pack(out, platforms)
	if err != nil {
		return err
	}
	files := append([]file{script, attributes, keepZips}, provider.zips...)
	for _, lock := range locks {
		updated, err := locked(lock, r.version, provider.hashes)
		if err != nil {
			return err
		}
		files = append(files, updated)
	}

	written, err := writeFiles(folder, files)
	if err != nil {
		return err
	}
	for _, name := range written {
		fmt.Fprintln(out, "Wrote", name)
	}
	for _, old := range packages {
		if old.version.Equal(r.version) {
			continue
		}
		if err := os.Remove(filepath.Join(folder, old.path())); err != nil {
			return err
		}
		fmt.Fprintln(out, "Deleted", old.path())
	}
	if len(written) == 0 {
		fmt.Fprintf(out, "%q already has the release %s.\n", folder, r.version.Original())
	} else {
		fmt.Fprintf(out, "%q now has the release %s. Read CHANGELOG.md, and merge these files by pull request.\n", folder, r.version.Original())
	}
	adviseOnCopies(out, os.DirFS(folder))
	return nil
}

// attributesOf returns the repository's own .gitattributes, with the line for the script.
func attributesOf(folder string) (file, error) {
	content, err := fs.ReadFile(os.DirFS(folder), ".gitattributes")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return file{}, err
	}
	if !bytes.Contains(content, []byte(strings.TrimSpace(scriptAttributes))) {
		content = append(content, "\n"+scriptAttributes...)
	}
	return file{name: ".gitattributes", content: content}, nil
}

// adviseOnCopies edits nothing, because each team changes its own copy of these files.
func adviseOnCopies(out io.Writer, folder fs.FS) {
	for _, copied := range []struct{ name, source, mark, lack string }{
		{workflowName, "pipeline/epm.yml", "steps.private", "It would run in a public repository, and show everyone's access."},
		{"modules/removals/main.tf", "removals/modules/removals/main.tf", "allow_unknown_logins", "It cannot allow a deleted account. " +
			"Also copy allow_unknown_logins.csv into each environment, and the lines that name it in main.tf and CODEOWNERS."},
		{"modules/access/main.tf", "organisation/modules/access/main.tf", "unmanaged_groups", "It cannot accept the access that an IDCS group gives."},
	} {
		content, err := fs.ReadFile(folder, copied.name)
		if err == nil && !bytes.Contains(content, []byte(copied.mark)) {
			fmt.Fprintf(out, "\n%s still works. Replace it with examples/%s, and keep your own changes. %s\n", copied.name, copied.source, copied.lack)
		}
	}
}
