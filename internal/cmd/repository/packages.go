package main

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/hashicorp/go-version"
	"golang.org/x/mod/sumdb/dirhash"
)

const (
	providerAddress = "terraform.local/local/epm"
	packageFolder   = "terraform.d/plugins/" + providerAddress
)

type platform struct{ system, processor string }

func (p platform) String() string { return p.system + "_" + p.processor }

var platformName = regexp.MustCompile(`^([a-z0-9]+)_([a-z0-9]+)$`)

// platformsWith returns the runner's platform, this machine's, and the named ones.
func platformsWith(names string) ([]platform, error) {
	platforms := []platform{{system: "linux", processor: "amd64"}, {system: runtime.GOOS, processor: runtime.GOARCH}}
	for name := range strings.FieldsSeq(names) {
		parts := platformName.FindStringSubmatch(name)
		if parts == nil {
			return nil, fmt.Errorf(`PLATFORMS has %q, and must have names with spaces between them, as in PLATFORMS="darwin_arm64 linux_arm64"`, name)
		}
		platforms = append(platforms, platform{system: parts[1], processor: parts[2]})
	}
	return platforms, nil
}

// providerPackage is a zip of the provider, named as Terraform expects in a mirror.
type providerPackage struct {
	version  *version.Version
	platform platform
}

var packageName = regexp.MustCompile(`^terraform-provider-epm_([^_]+)_([a-z0-9]+)_([a-z0-9]+)\.zip$`)

func (p providerPackage) path() string {
	return path.Join(packageFolder, fmt.Sprintf("terraform-provider-epm_%s_%s.zip", p.version.Original(), p.platform))
}

func (p providerPackage) binaryName() string {
	name := "terraform-provider-epm_v" + p.version.Original()
	if p.platform.system == "windows" {
		return name + ".exe"
	}
	return name
}

func findPackages(folder string) ([]providerPackage, error) {
	entries, err := os.ReadDir(filepath.Join(folder, packageFolder))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var packages []providerPackage
	for _, entry := range entries {
		parts := packageName.FindStringSubmatch(entry.Name())
		if parts == nil {
			continue
		}
		number, err := version.NewVersion(parts[1])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name(), err)
		}
		packages = append(packages, providerPackage{version: number, platform: platform{system: parts[2], processor: parts[3]}})
	}
	return packages, nil
}

// buildProvider goes through make install, so that the build has one set of flags.
func buildProvider(ctx context.Context, number *version.Version, p platform) ([]byte, error) {
	mirror, err := os.MkdirTemp("", "epm-repository-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(mirror)
	install := exec.CommandContext(ctx, "make", "install", "VERSION="+number.Original(), "PLUGIN_DIR="+mirror) //nolint:gosec // Our own arguments.
	// MAKEFLAGS holds the user's TO, which the inner make must not expand.
	install.Env = append(os.Environ(), "GOOS="+p.system, "GOARCH="+p.processor, "MAKEFLAGS=")
	if output, err := install.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building the provider for %s: %w\n%s", p, err, output)
	}
	binary := providerPackage{version: number, platform: p}.binaryName()
	return fs.ReadFile(os.DirFS(mirror), path.Join(providerAddress, number.Original(), p.String(), binary))
}

// packaged is the provider for some platforms.
type packaged struct {
	zips []file
	// hashes are sorted, as in a lock file.
	hashes []string
}

func (r release) pack(out io.Writer, platforms []platform) (packaged, error) {
	var result packaged
	for i, p := range platforms {
		if slices.Contains(platforms[:i], p) {
			continue
		}
		fmt.Fprintf(out, "Building the provider %s for %s.\n", r.version.Original(), p)
		binary, err := r.build(p)
		if err != nil {
			return packaged{}, err
		}
		one := providerPackage{version: r.version, platform: p}
		archive, err := zipOf(one.binaryName(), binary)
		if err != nil {
			return packaged{}, err
		}
		hash, err := dirhash.Hash1([]string{one.binaryName()}, func(string) (io.ReadCloser, error) {
			return io.NopCloser(bytes.NewReader(binary)), nil
		})
		if err != nil {
			return packaged{}, err
		}
		result.zips = append(result.zips, file{name: one.path(), content: archive})
		result.hashes = append(result.hashes, hash)
	}
	slices.Sort(result.hashes)
	return result, nil
}

// zipOf stores no time, so that the same binary always gives the same zip.
func zipOf(name string, binary []byte) ([]byte, error) {
	var archive bytes.Buffer
	writer := zip.NewWriter(&archive)
	header := &zip.FileHeader{Name: name, Method: zip.Deflate}
	header.SetMode(0o755)
	entry, err := writer.CreateHeader(header)
	if err != nil {
		return nil, err
	}
	if _, err := entry.Write(binary); err != nil {
		return nil, err
	}
	if err := writer.Close(); err != nil {
		return nil, err
	}
	return archive.Bytes(), nil
}
