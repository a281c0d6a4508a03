package report

import (
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// upcomingNames only warns, since a name may be right by the time that it counts.
func (m *Messages) upcomingNames(plan reconcile.RosterPlan) {
	const failsThen = "Otherwise plans or applies fail from that date on."
	preview := plan.Preview.Upcoming
	if missing := preview.Names.MissingGroups; len(missing) > 0 {
		m.Warn(Upcoming, missingGroupsSummary(missing)+" yet", missingGroupHints(missing, plan.Snapshot.Groups),
			"A later change gives this access. Correct the name, or create the group before then. "+failsThen)
	}
	var uneditable []string
	for _, group := range preview.Names.UneditableGroups {
		uneditable = append(uneditable, fmt.Sprintf("%q has the type %s", group.Name, safe(group.Type)))
	}
	if len(uneditable) > 0 {
		m.Warn(Upcoming, fmt.Sprintf("EPM cannot edit %s in upcoming", counted(len(uneditable), "group")), firstFew(uneditable, ""),
			"Name an EPM group, or list a predefined role as a role. "+failsThen)
	}
	m.doubtfulRoles(Upcoming, plan.DoubtfulLaterRoles)
	m.groupsAsLogins(Upcoming, preview.GroupsAsLogins)
	m.unknownIn(Upcoming, preview.UnknownLogins, nil)
	if unmanaged := preview.Unmanaged.ByLogin(); len(unmanaged) > 0 {
		m.Warn(Upcoming, fmt.Sprintf("upcoming gives unmanaged access to %s", people(len(unmanaged))), someAccessLines(unmanaged),
			"users may not name an unmanaged person, group or role. Drop these rows, or stop listing the names as unmanaged. "+failsThen)
	}
	if entries := preview.NoPredefinedRole; len(entries) > 0 {
		m.Warn(Upcoming, fmt.Sprintf("%s in upcoming %s no predefined role", people(len(entries)), plural(len(entries), "has", "have")), someAccessLines(entries),
			"EPM gives groups and granular roles only to someone who holds a predefined role, such as User or Viewer. Add one to each entry. "+failsThen)
	}
}

func (m *Messages) laterOverruns(overruns []access.LaterOverrun) {
	for _, later := range overruns[:min(len(overruns), maxCauses)] {
		count := len(later.Overrun.Logins)
		m.Warn(Upcoming, fmt.Sprintf("%s will lose access on %s, and the limit is %d", people(count), date(later.At), later.Overrun.Limit.Most()),
			someLogins(later.Overrun.Logins),
			fmt.Sprintf("From then on every plan fails, and nobody loses access. Before that date, set removal_limit to %d or more, or spread the dates.", count))
	}
}

func (m *Messages) oldPlan(passed access.Upcoming) {
	if len(passed) == 0 {
		return
	}
	var lines []string
	for _, moment := range passed {
		lines = append(lines, fmt.Sprintf("%s: %s", date(moment.At), people(len(moment.Users))))
	}
	m.Warn(Upcoming, "The saved plan is old", "These moments in upcoming have already passed, and this apply has not made their changes:", firstFew(lines, ""),
		"Plan again, and apply that plan.")
}
