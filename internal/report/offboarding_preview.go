package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// OffboardingWatch is what every plan says of an offboarding while it lasts.
func OffboardingWatch(w access.OffboardingWatch) (m Messages) {
	if w.Hidden {
		m.hidden()
	}
	if count := len(w.External); count > 0 {
		m.watch(Logins, fmt.Sprintf("%s %s access through groups that EPM cannot edit", counted(count, "offboarded login"), plural(count, "keeps", "keep")),
			groupLines(w.External), "Only the identity domain can end that access. Remove each login from those groups there, or deactivate the account.")
	}
	if count := len(w.Mistaken); count > 0 {
		m.watch(Logins, fmt.Sprintf("%s %s not how EPM knows someone who still has access", counted(count, "offboarded login"), plural(count, "is", "are")),
			indented(withSuggestions(slices.Sorted(maps.Keys(w.Mistaken)), w.Mistaken)),
			"Each is the e-mail address or a wrapped form of a user who holds a role, and takes nothing from that user. List the login itself.")
	}
	if count := len(w.Roleless); count > 0 {
		m.Warn(Logins, fmt.Sprintf("%s %s in groups without a predefined role", counted(count, "offboarded login"), plural(count, "stays", "stay")),
			groupLines(w.Roleless), rolelessRule+" If the role comes back, the next apply removes them.")
	}
	return m
}

const rolelessRule = "Without a predefined role a user has no access, and EPM cannot remove them."

// OffboardingPlan tells a reviewer what the plan's diff cannot.
func OffboardingPlan(plan reconcile.OffboardingPlan) (m Messages) {
	m.clashes(plan.Clashes)
	if plan.ReadErr != nil {
		return append(m, ReadFailure("the leavers' access", plan.ReadErr)...)
	}
	m.lockOut(Logins, plan.Protected)
	m.preempted(plan.Stranded)
	if len(plan.Remaining) > 0 && !m.HasError() {
		groups, roles := 0, 0
		for _, held := range plan.Remaining {
			groups, roles = groups+len(held.Groups), roles+len(held.Roles)
		}
		var back string
		if again := plan.Back.Inside(slices.Sorted(maps.Keys(plan.Remaining))); len(again) > 0 {
			back = paragraphs("These were offboarded before, and have access again or still:", named(again))
		}
		m.Warn(Logins, fmt.Sprintf("%s will lose %s and %s", logins(len(plan.Remaining)), counted(groups, "group membership"), counted(roles, "role")),
			accessLines(plan.Remaining), back)
	}
	if plan.OwnUserUnknown {
		m.ownUserUnknown()
	}
	m.unknownLeavers(plan.Strangers)
	return append(m, OffboardingWatch(plan.OffboardingWatch)...)
}

func (m *Messages) unknownLeavers(strangers access.Strangers) {
	if count := len(strangers.Logins); count > 0 {
		m.Warn(Logins, fmt.Sprintf("EPM does not know %s to offboard", logins(count)), indented(withSuggestions(strangers.Logins, strangers.Meant)),
			"Nothing is taken from a login that has no group and no role. Check the spelling: a mistyped login leaves the real one with its access. "+
				"If it is right, the user may be deactivated, or offboarded already.")
	}
}

// accessLines is never cut short: it is all that a reviewer, or a rescue, has to go by.
func accessLines(byLogin map[string]access.Access) string {
	var lines []string
	for _, login := range slices.Sorted(maps.Keys(byLogin)) {
		var parts []string
		if groups := byLogin[login].Groups; len(groups) > 0 {
			parts = append(parts, plural(len(groups), "group ", "groups ")+quoted(groups, ", "))
		}
		if roles := byLogin[login].Roles; len(roles) > 0 {
			parts = append(parts, plural(len(roles), "role ", "roles ")+quoted(roles, ", "))
		}
		lines = append(lines, login+": "+strings.Join(parts, "; "))
	}
	return indented(lines)
}
