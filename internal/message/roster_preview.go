package message

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// RosterPlan tells a reviewer what the diff of an epm_access cannot.
func RosterPlan(plan reconcile.RosterPlan) Messages {
	var m Messages
	m.clashes(Users, plan.Clashes)
	if plan.ReadErr != nil {
		return append(m, ReadFailure("everyone's access", plan.ReadErr)...)
	}
	preview := plan.Preview
	var lockOut, overLimit Messages
	lockOut.lockOut(Users, preview.Decision.Protected)
	overLimit.overLimit(preview.Decision.Overrun)
	if plan.IsCreate && plan.IsExclusive {
		lockOut.adviseAdoption()
		overLimit.adviseAdoption()
	}
	m = append(m, lockOut...)
	m.ownUserUnknown(preview.Decision)
	m.entriesLosingLastRole(preview.EntriesLosingLastRole)
	for _, group := range preview.Names.UneditableGroups {
		m.uneditable(Users, group.Name, group)
	}
	m.doubtfulRoles(Users, plan.DoubtfulRoles) // A mistyped predefined role is a cause of the errors above.
	// Terraform prints no diff beside an error, so these two stand beside one.
	m.summary(plan.Environment, preview.Summary, plan.IsCreate && !m.HasError())
	m.drift(plan.Environment, plan.Drift)
	m = append(m, overLimit...)
	if m.HasError() {
		return m
	}

	if lost := preview.Unannounced.ByLogin(); len(lost) > 0 {
		m.Warn(Users, fmt.Sprintf("%s will lose access that the diff does not show", people(len(lost))), accessLines(lost),
			"State does not record this access yet, and users does not list it. Add to users whatever should stay.")
	}
	if back := preview.Remembered.ByLogin(); len(back) > 0 {
		m.Warn(Users, fmt.Sprintf("%s whom an earlier change removed %s access", people(len(back)), plural(len(back), "has", "have")), accessLines(back),
			"The provider had not seen this access end, and the apply takes it now. A reactivated account looks like this. "+keepRememberedAdvice)
	}
	m.kept(preview.Kept)
	m.keptThroughNesting(preview.KeptThroughNesting)
	m.leftInGroupsWithNoPredefinedRole(Users, "their last predefined role", preview.LeftInUnmanagedGroups,
		"Otherwise take these unmanaged groups in an earlier apply. If a resource of this run takes them, make it go first with a line such as this in epm_access:",
		access.KindMembership)
	m.returning(Users, "a predefined role", "will get", preview.Returning)
	m.forecast(plan.Environment, problemOwner{kind: access.KindAccess, unmanagedGroups: plan.UnmanagedGroups}, plan.Forecast)
	m.gainsThatFail(plan)
	m.groupsAsLogins(Users, plan.GroupsAsLogins)
	m.unknownIn(Users, preview.UnknownLogins, plan.Forecast.All().Logins())
	for _, name := range plan.Watch.UnknownUnmanagedGroups {
		m.Warn(UnmanagedGroups, fmt.Sprintf("No group has the name %q, which is in unmanaged_groups", name), missingGroupHint(plan.Snapshot.Groups, name),
			"If the group was renamed, update unmanaged_groups, because epm_access manages the group under its new name and may remove its members. "+
				"If it was deleted, drop the name. If an epm_group creates it in this run, give epm_access a depends_on for that resource.")
	}
	m.upcomingNames(plan)
	m.laterOverruns(plan.LaterOverruns)
	m.rosterWatch(plan.Watch)
	return m
}

// adviseAdoption comes before a guard's own advice, since raising the limit would take everyone's access.
func (m *Messages) adviseAdoption() {
	const advice = "Adopt this environment first. This is the first plan of an exclusive epm_access, which takes all access that users does not list. " +
		"Save the csv of the data source epm_access as your access file, and plan again. " +
		`The guide "Managing access" has the steps, and "Access by pull request" has them for a pipeline's repository.`
	for i, message := range *m {
		(*m)[i].Detail = paragraphs(advice, message.Detail)
	}
}

const (
	keepRememberedAdvice = "To let such a person keep the access, list them in unmanaged_users."
	rememberedAdvice     = "A deactivated account looks like this, and its role returns when the account is reactivated. " +
		"epm_access remembers whoever it last saw with access, even after you drop them, and the next apply takes whatever comes back."
)

// gainsThatFail tells the gains that this change adds from those that the last apply had too.
func (m *Messages) gainsThatFail(plan reconcile.RosterPlan) {
	preview := plan.Preview
	toMissingGroups := preview.Decision.Steps.With(access.MissingGroup)
	for _, isNew := range []bool{true, false} {
		isOfThisKind := func(gain access.Step) bool { return preview.WasListedBefore(gain) != isNew }
		var names []string
		for _, sameGroup := range toMissingGroups.Where(isOfThisKind).ByTarget() {
			names = append(names, sameGroup[0].Target.Name)
		}
		if names = ident.Among(preview.Names.MissingGroups, ident.NewSet(names)); len(names) > 0 {
			m.foresee(isNew, plan.Environment, Users, missingGroupsSummary(names), missingGroupHints(names, plan.Snapshot.Groups),
				"Nobody can be added to such a group. If an epm_group creates or renames a group in this run, give epm_access a depends_on for that resource.")
		}
		if refused := preview.GainsWithNoPredefinedRole.Where(isOfThisKind).ByLogin(); len(refused) > 0 {
			m.foresee(isNew, plan.Environment, Users, fmt.Sprintf("EPM will refuse %s without a predefined role", people(len(refused))), someAccessLines(refused),
				"EPM gives groups and granular roles only to someone who holds a predefined role, such as User or Viewer. Add one to each entry. "+
					"If the person should have one already, check the login and whether the account is deactivated. Nobody else is held up.")
		}
	}
}

func missingGroupsSummary(names []string) string {
	if len(names) == 1 {
		return fmt.Sprintf("The group %q does not exist", names[0])
	}
	return fmt.Sprintf("%d groups do not exist", len(names))
}

// missingGroupHints looks only for the names that it shows, since each search passes over all groups.
func missingGroupHints(names []string, groups *directory.Directory) string {
	if len(names) == 1 {
		return missingGroupHint(groups, names[0])
	}
	lines := make([]string, len(names))
	for i, name := range names[:min(len(names), maxShown)] {
		lines[i] = strconv.Quote(name)
		if hint := missingGroupHint(groups, name); hint != "" {
			lines[i] += ": " + hint
		}
	}
	return firstFew(lines, "")
}

func (m *Messages) entriesLosingLastRole(entries map[string]access.Access) {
	if len(entries) > 0 {
		m.Fail(Users, fmt.Sprintf("%s would keep groups or granular roles without a predefined role", people(len(entries))), accessLines(entries),
			"This change takes their last predefined role, and EPM could not remove the rest afterwards. "+
				"Give each entry a predefined role. For someone who is leaving, take everything out of the entry.")
	}
}

func (m *Messages) kept(kept access.Kept) {
	for _, part := range []struct {
		steps     access.Steps
		what, why string
	}{
		{kept.Unmanaged, "access that becomes unmanaged", "Nothing is taken from an unmanaged person, and no unmanaged group or role is taken from anyone."},
		{kept.ThroughGroup, "a role through a group", "A role that a group gives cannot be unassigned. To end it, remove the person from that group."},
		{kept.NotExclusive, "access, because exclusive is turned off", "Only a refresh added these people to state, and users has never listed them."},
	} {
		if byLogin := part.steps.ByLogin(); len(byLogin) > 0 {
			m.Warn(Users, fmt.Sprintf("%s will keep %s", people(len(byLogin)), part.what), accessLines(byLogin),
				"The diff shows this access as lost, but the apply does not take it. "+part.why)
		}
	}
}

func (m *Messages) keptThroughNesting(kept map[string]map[string][]directory.Path) {
	var lines []string
	keeping := map[string]bool{}
	for group, paths := range kept {
		for login := range paths {
			keeping[login] = true
		}
		for _, line := range pathLines(paths) {
			lines = append(lines, fmt.Sprintf("%s in %q", line, group))
		}
	}
	if len(lines) > 0 {
		slices.Sort(lines)
		m.Warn(Users, fmt.Sprintf("%s will keep a lost group's access through a nested group", people(len(keeping))), firstFew(lines, ""),
			"To end that access, take the nested group from the person too.")
	}
}

func (m *Messages) unknownIn(argument Argument, unknownLogins access.UnknownLogins, withAProblem ident.Set) {
	unknown := ident.Except(unknownLogins.Logins, withAProblem)
	if len(unknown) > 0 {
		m.Warn(argument, fmt.Sprintf("EPM does not know %s in %s", logins(len(unknown)), argument), indented(withSuggestions(unknown, unknownLogins.Meant)),
			"Check the spelling. The login may also be right: EPM's role report does not show a joiner who has no role yet, or a deactivated account.")
	}
}

func (m *Messages) rosterWatch(watch access.RosterWatch) {
	if watch.Hidden {
		m.hidden()
	}
	if count := len(watch.DormantExternal); count > 0 {
		m.watch(Users, fmt.Sprintf("%s who should have nothing %s still in an IDCS group", people(count), plural(count, "is", "are")),
			groupLines(watch.DormantExternal), "The role report shows no predefined role for them, so they cannot sign in now. Remove each login from those groups in the identity domain.")
	}
	if count := len(watch.LossesWithNoPredefinedRole); count > 0 {
		m.Warn(Users, fmt.Sprintf("The role report does not show %s who should lose access", people(count)), stillInGroupLines(watch.LossesWithNoPredefinedRole),
			"EPM can take nothing from them, not even a group that still lists them. "+rememberedAdvice,
			"To keep any other login watched, give it a row with no role and no group.")
	}
	if count := len(watch.UnmanagedOfLeavers); count > 0 {
		m.Warn(Users, fmt.Sprintf("%s %s unmanaged groups or roles", counted(count, "leaver"), plural(count, "keeps", "keep")),
			accessLines(watch.UnmanagedOfLeavers), "epm_access takes nothing that unmanaged_groups or unmanaged_roles names. Ask whoever manages that access to end it.")
	}
}

func stillInGroupLines(groups map[string][]string) string {
	var lines []string
	for _, login := range slices.Sorted(maps.Keys(groups)) {
		line := safe(login)
		if len(groups[login]) > 0 {
			line += ": still in " + quoted(groups[login], ", ")
		}
		lines = append(lines, line)
	}
	return indented(lines)
}

// RosterUnknown is the plan of an epm_access whose losses cannot be previewed.
func RosterUnknown() Messages {
	var m Messages
	m.Warn(NoArgument, "Anyone may lose access",
		"Some arguments of epm_access or of the provider are known only after apply, so this plan cannot show who loses what.",
		timestampAdvice, reviewFirstAdvice)
	return m
}

// RosterMemoryOutdated explains an update that has no diff.
func RosterMemoryOutdated(state access.Roster) Messages {
	var m Messages
	m.Warn(NoArgument, "epm_access is updated, although users has no change",
		section("A refresh added these people to state, and users now lists them:", someNamed(state.Memory.AddedByRefresh)),
		section("EPM refused to remove these logins in the last apply, and nothing is left to take:", someNamed(state.Memory.Stuck)),
		"Only an update can record this in the resource's private state, so unresolved is shown as known after apply.")
	return m
}

// SecondRoster is an epm_access beside another, or one that is being replaced.
func SecondRoster() Messages {
	var m Messages
	m.Fail(NoArgument, "A provider block can have only one epm_access",
		"A person who moved from one epm_access to another would lose everything, and a replacement would forget whoever is dropped. The cause is one of these:",
		indented([]string{
			`There are two resources: keep one, and give it the text of both files, as in "${file("a.csv")}\n${file("b.csv")}".`,
			"The other resource is only in state: make Terraform forget it with a removed block that has destroy = false.",
			"The resource has a new name: add a moved block.",
			"The resource is being replaced: plan without -replace.",
			"The resource was tainted by hand: run terraform untaint on it.",
		}))
	return m
}

// RosterDestroyed is the plan to destroy an epm_access.
func RosterDestroyed(state access.Roster) Messages {
	var m Messages
	if count := state.PeopleWithAccess(); count > 0 {
		m.Warn(NoArgument, fmt.Sprintf("%s %s their access", people(count), plural(count, "keeps", "keep")),
			"Destroying epm_access changes nothing in EPM. Terraform only stops checking. To take someone's access, drop them from users and apply first.")
	}
	return m
}
