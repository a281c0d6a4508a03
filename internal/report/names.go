package report

import (
	"fmt"

	"terraform-provider-epm/internal/access"
)

func (m *Messages) doubtfulRoles(argument Argument, roles []access.DoubtfulRole) {
	for _, role := range roles {
		var meant, unlisted string
		if role.Joined != nil {
			meant = joinedHint("role", role.Joined)
		} else if role.Meant != "" {
			meant = fmt.Sprintf("Did you mean %q?", role.Meant)
		}
		if role.Unlisted {
			unlisted = "EPM's list of roles does not have this name either, though that list may leave some roles out."
		}
		m.Warn(argument, fmt.Sprintf("Nobody holds %s", access.Role(role.Name)),
			sentences(meant, unlisted, "If the role does not exist, EPM will refuse to assign it."))
	}
}

func (m *Messages) groupsAsLogins(argument Argument, names []string) {
	if len(names) == 0 {
		return
	}
	summary := fmt.Sprintf("%q is a group, not a login", names[0])
	var list string
	if len(names) > 1 {
		summary = fmt.Sprintf("%d names in %s are groups, not logins", len(names), argument)
		list = someNamed(names)
	}
	m.Warn(argument, summary, list,
		"Listing a group does nothing to its members, and the provider never changes which groups are nested. "+
			"List the members' own logins. The data source epm_group gives them as members.")
}

func joinedHint(noun string, names []string) string {
	return fmt.Sprintf("The name joins the %ss %s. Give each its own row.", noun, quoted(names, " and "))
}
