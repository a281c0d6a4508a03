package main

import (
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/hashicorp/go-version"
	"github.com/hashicorp/terraform-config-inspect/tfconfig"
)

// checkConstraints refuses an upgrade after which terraform init would fail, and with it every leaver's apply.
func checkConstraints(folder fs.FS, number *version.Version) error {
	files, err := readFiles(folder, isConfiguration)
	if err != nil {
		return err
	}
	var modules []string
	for _, f := range files {
		modules = append(modules, path.Dir(f.name))
	}
	slices.Sort(modules)
	var unmet []string
	for _, module := range slices.Compact(modules) {
		constraints, err := providerConstraints(folder, module)
		if err != nil {
			return fmt.Errorf("the folder %s: %w", module, err)
		}
		if !constraints.Check(number) {
			unmet = append(unmet, fmt.Sprintf("  %s: version = %q", module, constraints))
		}
	}
	if len(unmet) > 0 {
		return fmt.Errorf("nothing was changed, because the configurations in these folders do not allow the provider %s. Edit them, and run this command again:\n%s",
			number.Original(), strings.Join(unmet, "\n"))
	}
	return nil
}

func providerConstraints(folder fs.FS, module string) (version.Constraints, error) {
	loaded, problems := tfconfig.LoadModuleFromFilesystem(tfconfig.WrapFS(folder), module)
	if problems.HasErrors() {
		return nil, problems
	}
	for _, required := range loaded.RequiredProviders {
		if strings.EqualFold(required.Source, providerAddress) && len(required.VersionConstraints) > 0 {
			return version.NewConstraint(strings.Join(required.VersionConstraints, ", "))
		}
	}
	return nil, nil
}
