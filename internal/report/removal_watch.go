package report

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// RemovalRefresh words what a refresh found.
func RemovalRefresh(group string, refreshed reconcile.RemovalRefresh) Messages {
	if refreshed.ReadErr == nil {
		return removalWatch(group, ident.NewSet(refreshed.State.Logins), refreshed.Groups)
	}
	if !epm.IsDenial(refreshed.ReadErr) {
		return ReadFailure(HoldersOf(access.Group(group)), refreshed.ReadErr)
	}
	var m Messages
	m.removalsUnchecked(refreshed.ReadErr)
	return m
}

// removalWatch is what every plan says of a removal while it lasts.
func removalWatch(name string, listed ident.Set, groups *directory.Directory) (m Messages) {
	switch group := groups.Group(name); {
	case group == nil || !group.Editable():
		m.groupGone(groups, name, "these logins")
	case group.Hidden:
		m.hidden()
	default:
		m.meansSomeoneElse(Logins, "listed login", group.LookAlikeMembers(listed))
		inheritance := groups.Inherited(group, listed)
		m.inherited(name, inheritance, plural(len(inheritance.Paths), "keeps", "keep"))
	}
	return m
}

func (m *Messages) mistyped(group string, mistyped access.Mistyped) {
	const advice = "If the login is mistyped, correct it, because the member keeps the group until then. If it is spelt correctly, drop it from logins."
	if count := len(mistyped.Certain); count > 0 {
		m.watch(Logins, fmt.Sprintf("%s that EPM refused %s to mean a member of %q", logins(count), plural(count, "seems", "seem"), group),
			suggestionLines(mistyped.Certain), "What is listed is the member's e-mail address, or their login inside other text.", advice)
	}
	if count := len(mistyped.Likely); count > 0 {
		m.Warn(Logins, fmt.Sprintf("%s that EPM refused %s like a member of %q", logins(count), plural(count, "looks", "look"), group),
			suggestionLines(mistyped.Likely), advice)
	}
}

func (m *Messages) removalsUnchecked(err error) {
	if epm.IsDenial(err) {
		m.watch(NoArgument, "Removals go unchecked, because EPM will not list groups", explain(err),
			"Removals still run, but the provider has to trust the job's result. There is no preview, and no plan will notice a login that is added back.")
	} else {
		m.watch(NoArgument, "The plan could not check who is a member", explain(err), "This does not stop a removal.")
	}
}

func (m *Messages) hidden() {
	m.watch(NoArgument, "Membership goes unchecked, because EPM shows no members in any group",
		"Every group may be empty, or EPM may be hiding their members. Until some group shows a member, "+
			"no plan will notice a login that is added or removed by hand, and the provider has to trust the result of each removal job.",
		"If groups do have members, check the account's roles. "+roleAdvice(epm.CallList))
}

func (m *Messages) groupGone(groups *directory.Directory, name, watched string) {
	m.watch(NoArgument, fmt.Sprintf("The group %q no longer exists", name), sentences(missingGroupHint(groups, name),
		"If it was renamed, change group_name, because nothing watches "+watched+" until then. If it was deleted, delete this resource."))
}

// inherited serves refresh, plan and apply. It adds nothing if nobody inherits.
func (m *Messages) inherited(group string, inheritance directory.Inheritance, verb string) {
	m.unseen(group, inheritance.Unseen)
	if len(inheritance.Paths) > 0 {
		m.watch(Logins, fmt.Sprintf("%s %s the access of %q through a nested group", logins(len(inheritance.Paths)), verb, group),
			indented(pathLines(inheritance.Paths)), "To end that access, remove each login from the first group of each path too.")
	}
}

func (m *Messages) unseen(group string, nested []string) {
	if len(nested) > 0 {
		m.watch(NoArgument, fmt.Sprintf("Access to %q through nested groups is not fully checked", group),
			"EPM lists these as nested in it, but does not show their members:", indented([]string{quoted(nested, ", ")}),
			"Whoever is in them has the group's access. Check them in Access Control, or in the identity domain.")
	}
}

// pathLines gives lines such as: rkhan: through "Analysts" in "Europe".
func pathLines(paths map[string][]directory.Path) (lines []string) {
	for _, login := range slices.Sorted(maps.Keys(paths)) {
		for _, path := range paths[login] {
			lines = append(lines, safe(login)+": through "+quoted(path, " in "))
		}
	}
	return lines
}
