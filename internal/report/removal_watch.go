package report

import (
	"fmt"

	"terraform-provider-epm/internal/directory"
)

// Unchecked says that EPM will not list groups.
func Unchecked(denial error) (m Messages) {
	m.Warn(NoArgument, "Removals go unchecked, because EPM will not list groups", explain(denial),
		"Removals still run, on the word of EPM's job alone. There is no preview, and no plan will notice a login that is added back.")
	return m
}

// RemovalGroupGone is a removal whose group has been renamed or deleted.
func RemovalGroupGone(groups *directory.Directory, name string) (m Messages) {
	m.Warn(NoArgument, fmt.Sprintf("The group %q no longer exists", name), sentences(missingGroupHint(groups, name),
		"If it was renamed, change group_name, because nothing watches these logins until then. If it was deleted, delete this resource."))
	return m
}
