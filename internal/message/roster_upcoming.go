package message

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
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
	m.laterFailures(plan.Environment, plan.Preview.LaterFailures)
	m.doubtfulRoles(Upcoming, plan.DoubtfulLaterRoles)
	m.groupsAsLogins(Upcoming, preview.GroupsAsLogins)
	m.unknownIn(Upcoming, preview.UnknownLogins, ident.Set{})
	if entries := preview.NoPredefinedRole; len(entries) > 0 {
		m.Warn(Upcoming, fmt.Sprintf("%s in upcoming %s no predefined role", people(len(entries)), plural(len(entries), "has", "have")), someAccessLines(entries),
			"EPM gives groups and granular roles only to someone who holds a predefined role, such as User or Viewer. Add one to each entry. "+failsThen)
	}
}

// laterFailures gives a warning for each cause. Only a failure that this change brings
// about stops a review, so that an old one holds up no leaver.
func (m *Messages) laterFailures(environment string, failures []access.LaterFailure) {
	for _, isNew := range []bool{true, false} {
		for _, cause := range []access.FailureCause{access.UneditableGroup, access.UnmanagedName, access.OwnRole} {
			alike := slices.DeleteFunc(slices.Clone(failures), func(f access.LaterFailure) bool { return f.Cause != cause || f.IsNew != isNew })
			if len(alike) == 0 {
				continue
			}
			problem, advice := laterFailureWords(alike)
			title := fmt.Sprintf("%s, from %s on", problem, date(alike[0].At))
			detail := paragraphs(firstFew(laterFailureLines(alike), ""), "From that date on every plan fails, and nobody loses access. "+advice)
			if isNew {
				m.foresee(true, environment, Upcoming, title, detail)
			} else {
				m.Warn(Upcoming, title, detail)
			}
		}
	}
}

// laterFailureWords words failures that share a cause.
func laterFailureWords(failures []access.LaterFailure) (problem, advice string) {
	var logins, names []string
	for _, failure := range failures {
		logins = append(logins, failure.Login)
		names = append(names, failure.Target.Name)
	}
	switch failures[0].Cause {
	case access.UneditableGroup:
		return fmt.Sprintf("EPM cannot edit %s in upcoming", counted(ident.NewSet(names).Len(), "group")),
			"Only the identity domain edits an IDCS group. Name an EPM group, or list a predefined role as a role."
	case access.UnmanagedName:
		return fmt.Sprintf("upcoming gives unmanaged access to %s", people(ident.NewSet(logins).Len())),
			"users may not name an unmanaged person, group or role. Drop these rows, or stop listing the names as unmanaged."
	default:
		return "upcoming takes a role from the provider's own user",
			"The lock-out guard refuses that. Delete the date from the account's rows."
	}
}

func laterFailureLines(failures []access.LaterFailure) []string {
	lines := make([]string, len(failures))
	for i, failure := range failures {
		what := failure.Target.String()
		if failure.Target == access.AllAccess {
			what = "the login is in unmanaged_users"
		}
		lines[i] = fmt.Sprintf("%s, from %s: %s", safe(failure.Login), date(failure.At), what)
	}
	return lines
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
