package message

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// NameOf is the argument that names the target.
func NameOf(target access.Target) Argument {
	if target.IsRole {
		return RoleName
	}
	return GroupName
}

// HoldersOf gives, for example, `the members of "Planners"`.
func HoldersOf(target access.Target) string {
	if target.IsRole {
		return fmt.Sprintf("the holders of %q", target.Name)
	}
	return fmt.Sprintf("the members of %q", target.Name)
}

// AssignmentWatch is what every plan says of an assignment while it lasts.
func AssignmentWatch(w access.AssignmentWatch) (m Messages) {
	switch {
	case w.Holders.Hidden:
		m.hidden()
	case w.Holders.Missing && w.Assignment.Exclusive && len(w.Assignment.Logins) == 0:
		m.groupGone(w.Groups, w.Assignment.Target.Name, "its members")
	}
	m.membersWithNoPredefinedRole(w.Assignment.Target, w.MembersWithNoPredefinedRole, true)
	return m
}

func (m *Messages) membersWithNoPredefinedRole(group access.Target, members []string, watched bool) {
	if len(members) == 0 {
		return
	}
	future := "This resource no longer watches them. If they get a predefined role again, they also get the group's access again. " +
		"To keep them watched, list them in an epm_group_user_removal."
	if watched {
		future = "If they get a predefined role again, the next apply removes them from the group."
	}
	m.Warn(Logins, fmt.Sprintf("%s without a predefined role %s in %q", counted(len(members), "member"), plural(len(members), "stays", "stay"), group.Name),
		named(members), sentences(noPredefinedRoleRule, future))
}

// AssignmentImport is what an import found.
func AssignmentImport(target access.Target, w access.AssignmentWatch, err error) (m Messages) {
	switch {
	case err != nil:
		return ReadFailure(HoldersOf(target), err)
	case w.Holders.Missing:
		return NoSuchGroup(NoArgument, w.Groups, w.Assignment.Target.Name)
	case w.Assignment.Target.IsRole && !w.Assignment.Target.IsPredefinedRole() && len(w.Holders.All()) == 0:
		m.Warn(NoArgument, fmt.Sprintf("Nobody holds %s", w.Assignment.Target), "A mistyped name looks the same in the role report. Check the name in Access Control.")
	}
	return m
}

// AssignmentPlan tells a reviewer what the plan's diff cannot.
func AssignmentPlan(plan reconcile.AssignmentPlan) (m Messages) {
	m.clashes(Logins, plan.Clashes)
	latest := plan.Change.Latest()
	holders := plan.Watch.Holders
	switch {
	case plan.ReadErr != nil:
		return append(m, ReadFailure(HoldersOf(latest.Target), plan.ReadErr)...)
	case plan.Change.OnlyForgets():
		if count := len(holders.Direct); count > 0 && latest.Exclusive {
			m.Warn(NoArgument, fmt.Sprintf("%s %s %s", logins(count), plural(count, "keeps", "keep"), latest.Target),
				"Destroying an exclusive resource only makes Terraform forget it. To take the access, apply it with logins = [] first.")
		}
		return m
	case plan.Change.Planned == nil:
		if holders.Hidden {
			m.Warn(NoArgument, fmt.Sprintf("The members of %q cannot be removed, because EPM does not show them", latest.Target.Name), explainRead(reconcile.ErrHidden))
		}
	case holders.Missing && !plan.Planning.Unchanged && plan.Watch.Groups.Group(latest.Target.Name) != nil:
		m.uneditable(GroupName, latest.Target.Name, plan.Watch.Groups.Group(latest.Target.Name))
	case holders.Missing && (len(latest.Logins) > 0 || plan.Planning.Partial):
		m.missingGroupOfMembership(plan)
	case !plan.Planning.Partial || holders.Hidden:
		m = append(m, AssignmentWatch(plan.Watch)...)
	}
	m.changes(plan.Preview.Changes)
	m.groupsAsLogins(Logins, plan.GroupsAsLogins)
	m.doubtfulRoles(RoleName, plan.DoubtfulRoles)
	m.giving(plan.Environment, plan.Change, plan.Preview)
	m.protectedInPlan(plan.Environment, plan.Change, plan.Preview.Decision.Protected)
	m.taking(plan.Change, plan.Preview)
	return m
}

func (m *Messages) missingGroupOfMembership(plan reconcile.AssignmentPlan) {
	planned := plan.Change.Latest()
	title := missingGroupsSummary([]string{planned.Target.Name})
	detail := sentences(renamedOrNear(plan.Preview.RenamedTo, plan.Watch.Groups, planned.Target.Name), "Correct the name, or create the group first.")
	if len(planned.Logins) == 0 || plan.Planning.Unchanged {
		m.Warn(GroupName, title, detail)
		return
	}
	m.foresee(plan.Change.ListedBefore().Len() == 0, plan.Environment, GroupName, title, detail)
}

func renamedOrNear(renamedTo string, groups *directory.Directory, name string) string {
	if renamedTo != "" {
		return fmt.Sprintf("It was renamed to %q.", renamedTo)
	}
	return missingGroupHint(groups, name)
}

func (m *Messages) giving(environment string, change access.AssignmentChange, p access.AssignmentPreview) {
	target := change.Latest().Target
	listedBefore := change.ListedBefore()
	refuse := func(isNew bool, unknown []string) {
		if len(unknown) > 0 {
			m.foresee(isNew, environment, Logins, fmt.Sprintf("EPM does not know %s that should get %s", logins(len(unknown)), target),
				indented(withSuggestions(unknown, p.UnknownLogins.Meant)),
				"EPM refuses a login that holds no predefined role. Check the spelling; if it is right, the user may be deactivated. "+joinerAdvice, joinerLine)
		}
	}
	refuse(true, ident.Except(p.UnknownLogins.Logins, listedBefore))
	refuse(false, ident.Among(p.UnknownLogins.Logins, listedBefore))
	m.returning(Logins, target.String(), "will get", p.Returning)
}

func (m *Messages) returning(argument Argument, role, verb string, groups map[string][]string) {
	if count := len(groups); count > 0 {
		m.Warn(argument, fmt.Sprintf("%s %s old groups back with %s", logins(count), verb, role), groupLines(groups),
			"These groups still list the logins, and give them access again as soon as they hold a predefined role. "+
				"Remove each login from any group that it should not have.")
	}
}

// leftInGroupsWithNoPredefinedRole is the warning about order. otherwise leads up to a depends_on for the dependency.
func (m *Messages) leftInGroupsWithNoPredefinedRole(argument Argument, role string, groups map[string][]string, otherwise string, dependency access.Kind) {
	if count := len(groups); count > 0 {
		m.Warn(argument, fmt.Sprintf("%s may be left in groups with no predefined role", logins(count)), groupLines(groups),
			fmt.Sprintf("After these logins lose %s, EPM cannot remove them from these groups. "+
				"That is no problem if another resource first removes them, or gives them another predefined role. %s", role, otherwise),
			fmt.Sprintf("  depends_on = [%s.NAME]", dependency))
	}
}

const reviewFirstAdvice = "To review the names first, apply what the resource depends on with -target, and plan again."

const timestampAdvice = "The usual cause is timestamp(). Use plantimestamp() instead, whose value the plan knows."

const (
	joinerAdvice = "A joiner needs a predefined role first. If another resource assigns it, add this line to this resource:"
	joinerLine   = "  depends_on = [epm_role_assignment.NAME]"
)

// protectedInPlan is an error only for an exclusive assignment. A plain one can do the rest of its change.
func (m *Messages) protectedInPlan(environment string, change access.AssignmentChange, protected []access.Protection) {
	switch {
	case len(protected) == 0:
	case change.Latest().Exclusive:
		m.lockOut(Logins, protected)
	case change.Planned == nil:
		m.leftInPlace(protected)
	default:
		listedBefore := ident.NewSet(change.Prior.LastApplied())
		isNew := slices.ContainsFunc(protected, func(p access.Protection) bool { return listedBefore.Has(p.Login) })
		m.foresee(isNew, environment, Logins, "Taking this access would lock "+whoIsProtected(protected)+" out", protectionLines(protected),
			"The login stays in state, and each apply fails until the access can be taken. "+lockOutAdvice(protected))
	}
}

func (m *Messages) taking(change access.AssignmentChange, p access.AssignmentPreview) {
	latest := change.Latest()
	source := change.Source()
	if !latest.Exclusive {
		m.notRemovable(p.Decision.Steps, change.Planned != nil)
	}
	m.ownUserUnknown(p.Decision)
	m.roleDestroyedFirst(p.RoleDestroyedFirst)
	m.overLimit(p.Decision.Overrun)
	if m.HasError() {
		return
	}
	losses := p.Decision.Steps.Losses()
	if latest.Exclusive && len(latest.Logins) == 0 && len(losses) > 0 {
		m.Warn(Logins, fmt.Sprintf("An empty list will take %s from everybody", source), named(losses.Logins()),
			"An exclusive resource removes everyone whom it does not list. If the list comes from a file, check that the export worked.")
	} else {
		m.unlistedWillLose(change, losses.Where(func(loss access.Step) bool { return !loss.Unseen }))
	}
	m.abandoned(p.Abandoned, change.Planned == nil)
	m.leftInGroupsWithNoPredefinedRole(Logins, source.String(), p.LeftInGroups,
		"Otherwise take the groups in an earlier apply, or list the logins in an epm_user_offboarding and add this line to this resource:", access.KindOffboarding)
	m.keptThrough(source, p.KeptThrough)
}

func (m *Messages) unlistedWillLose(change access.AssignmentChange, losses access.Steps) {
	why := "This resource gave them that access earlier, and no longer lists them for it. The diff does not show this loss."
	if change.Latest().Exclusive {
		why = "The resource is exclusive, and does not list these logins. The diff cannot show this loss. Add to logins whoever should stay."
	}
	for _, lost := range change.Unannounced(losses).ByTarget() {
		m.Warn(Logins, fmt.Sprintf("%s will lose %s", counted(len(lost), "unlisted login"), lost[0].Target), named(lost.Logins()), why)
	}
}

func (m *Messages) abandoned(abandoned access.Abandoned, isDestroy bool) {
	effect := "The resource keeps watching them. If the access comes back, the next apply takes it."
	if isDestroy {
		effect = "After this apply, the resource no longer watches them. To keep them watched, list them in an epm_user_offboarding."
	}
	for _, steps := range abandoned.WithNoPredefinedRole.ByTarget() {
		dropped := steps.Logins()
		m.Warn(Logins, fmt.Sprintf("%s may get %s back", counted(len(dropped), "dropped login"), steps[0].Target), named(dropped),
			"EPM's role report does not show these logins, so nothing can be taken from them. A deactivated account looks like this, "+
				"and reactivation will bring its access back.",
			effect)
	}
	for _, steps := range abandoned.InMissingGroup.ByTarget() {
		m.Warn(Logins, fmt.Sprintf("Nobody is removed from %s, which no longer exists", steps[0].Target), named(steps.Logins()),
			"This resource gave that group to these logins. "+
				"If the group lives on under another name, check its members in Access Control.")
	}
}

// ExclusiveUnknown is the plan of an exclusive assignment whose losses cannot be
// previewed. The target's name is empty if that is unknown too.
func ExclusiveUnknown(target access.Target) Messages {
	what := target.String()
	if target.Name == "" {
		what = fmt.Sprintf("the group or role that %s will name", NameOf(target))
	}
	var m Messages
	m.Warn(Logins, "Anyone may lose "+what,
		"The resource is exclusive, and some of its arguments or the provider's are known only after apply. "+
			"The apply removes whoever is not listed by then, and this plan cannot show who that is.",
		reviewFirstAdvice)
	return m
}

func (m *Messages) notRemovable(steps access.Steps, watched bool) {
	for _, sameGroup := range steps.With(access.NoPredefinedRole).ByTarget() {
		m.membersWithNoPredefinedRole(sameGroup[0].Target, sameGroup.Logins(), watched)
	}
}

func (m *Messages) keptThrough(target access.Target, paths map[string][]directory.Path) {
	if count := len(paths); count > 0 {
		m.Warn(Logins, fmt.Sprintf("%s still %s %s through a group", logins(count), plural(count, "has", "have"), target), indented(pathLines(paths)),
			"This resource does not take access that a group gives. To end that access, remove each login from the group that lists it.")
	}
}
