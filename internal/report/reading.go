package report

import (
	"fmt"

	"terraform-provider-epm/internal/directory"
)

// ReadFailure is a read that did not work. what is, for example, "EPM's groups".
func ReadFailure(what string, err error) (m Messages) {
	m.Fail(NoArgument, failureSummary(err, "Could not read "+what), explain(err))
	return m
}

// ProviderUnknown is a data source that is read too early. Terraform lets it
// answer nothing unknown, and null would read as "no members".
func ProviderUnknown() (m Messages) {
	m.Fail(NoArgument, "Cannot read groups before the provider's configuration is known",
		"Give this data source a depends_on that names the resources which configure the provider. Terraform will then read it during apply.")
	return m
}

// NoSuchGroup is a group that was asked for by name, and must exist.
func NoSuchGroup(groups *directory.Directory, name string) (m Messages) {
	m.Fail(Name, fmt.Sprintf("The group %q does not exist", name), missingGroupHint(groups, name))
	return m
}

func missingGroupHint(groups *directory.Directory, name string) string {
	if nearest := groups.NearestName(name); nearest != "" {
		return fmt.Sprintf("The nearest name is %q.", nearest)
	}
	return "The environment has no groups."
}
