package message

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// OffboardingWatch is what every plan says of an offboarding while it lasts, apart from its problems.
func OffboardingWatch(w access.OffboardingWatch) (m Messages) {
	if w.Survey.Hidden {
		m.hidden()
	}
	if count := len(w.OtherExternal); count > 0 {
		m.watch(Logins, fmt.Sprintf("%s %s access through groups that EPM cannot edit", counted(count, "offboarded login"), plural(count, "keeps", "keep")),
			groupLines(w.OtherExternal), endInIdentityDomain)
	}
	if count := len(w.Survey.MembersWithNoPredefinedRole); count > 0 {
		m.Warn(Logins, fmt.Sprintf("%s %s in groups without a predefined role", counted(count, "offboarded login"), plural(count, "stays", "stay")),
			groupLines(w.Survey.MembersWithNoPredefinedRole), noPredefinedRoleRule, deactivatedAdvice)
	}
	return m
}

const (
	noPredefinedRoleRule = "Without a predefined role a user has no access, and EPM cannot remove them."
	endInIdentityDomain  = "Only the identity domain can end that access. Remove each login from those groups there, or deactivate the account."
	deactivatedAdvice    = "A deactivated account looks the same as one with no role, and its role returns when the account is reactivated. " +
		"Keeping the login listed keeps it watched: the next apply then takes whatever has come back."
)

// OffboardingPlan tells a reviewer what the plan's diff cannot.
func OffboardingPlan(plan reconcile.OffboardingPlan) (m Messages) {
	m.clashes(Logins, plan.Clashes)
	if plan.ReadErr != nil {
		return append(m, ReadFailure("the leavers' access", plan.ReadErr)...)
	}
	preview := plan.Preview
	m.changes(preview.Changes)
	m.lockOut(Logins, preview.Decision.Protected)
	m.ownUserUnknown(preview.Decision)
	m.roleDestroyedFirst(preview.RoleDestroyedFirst)
	m.overLimit(preview.Decision.Overrun)
	if losses := preview.Decision.Steps.Losses(); len(losses) > 0 && !m.HasError() {
		m.leaversWillLose(losses.SpeltAs(ident.NewSet(plan.Planned.Logins)), preview.ListedBefore)
	}
	m.groupsAsLogins(Logins, plan.GroupsAsLogins)
	m.forecast(plan.Environment, problemOwner{kind: access.KindOffboarding, allowed: plan.Planned.AllowUnknown}, preview.Forecast)
	m.unknownLeavers(preview.Watch.Unknown)
	return append(m, OffboardingWatch(preview.Watch)...)
}

func (m *Messages) leaversWillLose(losses access.Steps, listedBefore ident.Set) {
	leavers := losses.Logins()
	roles := len(losses.Where(func(step access.Step) bool { return step.Target.IsRole }))
	groups := len(losses) - roles
	var lost []string
	if groups > 0 {
		lost = append(lost, counted(groups, "group membership"))
	}
	if roles > 0 {
		lost = append(lost, counted(roles, "role"))
	}
	again := ident.Among(leavers, listedBefore)
	*m = append(*m, Message{
		Argument: Logins,
		Summary:  fmt.Sprintf("%s will lose %s", logins(len(leavers)), strings.Join(lost, " and ")),
		Detail: paragraphs(accessLines(losses.ByLogin()),
			section("These were listed in an earlier apply too. They have access again, or never lost it:", named(again))),
		RepeatsChanges: len(again) == 0,
	})
}

func (m *Messages) unknownLeavers(unknown []string) {
	if count := len(unknown); count > 0 {
		m.Warn(Logins, fmt.Sprintf("EPM does not know %s that should be offboarded", logins(count)), someNamed(unknown),
			"Nothing is taken from a login that has no group and no role. Check the spelling: a mistyped login leaves the real one with its access.",
			"If the login is right, the person may be offboarded already, or deactivated. "+deactivatedAdvice)
	}
}

// accessLines is never cut short: it is all that a reviewer, or a rescue, has to go by.
func accessLines(byLogin map[string]access.Access) string { return indented(linesOfAccess(byLogin)) }

// someAccessLines is accessLines, cut short.
func someAccessLines(byLogin map[string]access.Access) string {
	return firstFew(linesOfAccess(byLogin), "")
}

func linesOfAccess(byLogin map[string]access.Access) []string {
	var lines []string
	for _, login := range slices.Sorted(maps.Keys(byLogin)) {
		var parts []string
		if groups := byLogin[login].Groups; len(groups) > 0 {
			parts = append(parts, plural(len(groups), "group ", "groups ")+quoted(groups, ", "))
		}
		if roles := byLogin[login].Roles; len(roles) > 0 {
			parts = append(parts, plural(len(roles), "role ", "roles ")+quoted(roles, ", "))
		}
		lines = append(lines, safe(login)+": "+strings.Join(parts, "; "))
	}
	return lines
}
