package message

import (
	"fmt"

	"terraform-provider-epm/internal/access"
)

func (m *Messages) doubtfulRoles(argument Argument, roles []access.DoubtfulRole) {
	const mostWarnings = 3
	if len(roles) > mostWarnings {
		lines := make([]string, len(roles))
		for i, role := range roles {
			lines[i] = sentences(fmt.Sprintf("%q", role.Name), roleHint(role))
		}
		m.Warn(argument, fmt.Sprintf("Nobody holds %d roles", len(roles)), firstFew(lines, ""), "EPM will refuse to assign a role that does not exist.")
		return
	}
	for _, role := range roles {
		var unlisted string
		if role.Unlisted {
			unlisted = "EPM's list of roles does not have this name either, though that list may leave some roles out."
		}
		m.Warn(argument, fmt.Sprintf("Nobody holds %s", access.Role(role.Name)),
			sentences(roleHint(role), unlisted, "If the role does not exist, EPM will refuse to assign it."))
	}
}

func roleHint(role access.DoubtfulRole) string {
	switch {
	case role.Joined != nil:
		return joinedHint("role", role.Joined)
	case role.Meant != "":
		return fmt.Sprintf("Did you mean %q?", role.Meant)
	}
	return ""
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
