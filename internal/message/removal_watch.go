package message

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/reconcile"
)

// RemovalRefresh says what a refresh could not see. Only the plan can say whose failure a problem is.
func RemovalRefresh(refreshed reconcile.RemovalRefresh) Messages {
	var m Messages
	switch {
	case epm.IsDenial(refreshed.ReadErr):
		m.removalsUnchecked(refreshed.ReadErr)
	case refreshed.ReadErr != nil:
		return ReadFailure(HoldersOf(access.Group(refreshed.Group)), refreshed.ReadErr)
	case !refreshed.State.Membership.Known():
		m.hidden()
	}
	m.unseen(refreshed.Group, refreshed.UnseenGroups)
	return m
}

func (m *Messages) likelyTypos(group string, meant map[string][]string) {
	if count := len(meant); count > 0 {
		m.Warn(Logins, fmt.Sprintf("%s that EPM refused %s like a member of %q", logins(count), plural(count, "looks", "look"), group), suggestionLines(meant),
			"If the login is mistyped, correct it, because the member keeps the group until then. If it is spelt correctly, add it to allow_unknown_logins.")
	}
}

func (m *Messages) removalsUnchecked(err error) {
	if epm.IsDenial(err) {
		m.unread("Removals go unchecked, because EPM will not list groups", explain(err),
			"Removals still run, but the provider has to trust the job's result. No plan can notice a login that is added back, so every apply sends the whole list again.")
	} else {
		m.unread("The plan could not check who is a member", explain(err), "This does not stop a removal.")
	}
}

func (m *Messages) hidden() {
	m.watch(NoArgument, "Membership goes unchecked, because EPM shows no members in any group",
		"Every group may be empty, or EPM may be hiding their members. Until some group shows a member, "+
			"no plan will notice a login that is added or removed by hand, so a removal sends its whole list in every apply.",
		"If groups do have members, check the account's roles. "+roleAdvice(epm.CallList))
}

func (m *Messages) groupGone(groups *directory.Directory, name, watched string) {
	m.watch(NoArgument, fmt.Sprintf("The group %q no longer exists", name), sentences(missingGroupHint(groups, name),
		"If it was renamed, change group_name, because nothing watches "+watched+" until then. If it was deleted, delete this resource."))
}

func (m *Messages) waiting(group string, waiting []string) {
	if len(waiting) > 0 {
		summary := fmt.Sprintf("Waiting to be removed from %q: %s", group, counted(len(waiting), "inactive login"))
		detail := paragraphs(firstFew(safeEach(waiting), "remaining_members and inherited_members"),
			"A login with no predefined role cannot sign in, and EPM cannot remove it. Keep it listed, so that the first run after a reactivation finds it.")
		*m = append(*m, Message{Argument: Logins, Summary: summary, Detail: detail, IsRoutine: true})
	}
}

// DroppedMembers is a change that stops listing some members.
func DroppedMembers(group string, members []string) Messages {
	var m Messages
	if count := len(members); count > 0 {
		m.Warn(NoArgument, fmt.Sprintf("%s %s in %q", counted(count, "dropped login"), plural(count, "stays", "stay"), group), someNamed(members),
			"Each is a member now, and this resource will neither remove nor watch a login that it does not list. If the person must leave the group, list the login again.")
	}
	return m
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
