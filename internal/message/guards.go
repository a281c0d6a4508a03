package message

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

// clashes points at the argument that lists the resource's logins.
func (m *Messages) clashes(argument Argument, found access.Clashes) {
	if len(found.Contradictions) > 0 {
		m.contradictions(argument, found.Contradictions)
	}
	for _, overlap := range found.Overlaps {
		m.overlap(argument, overlap)
	}
	for _, name := range found.DeletedGroups {
		m.Fail(NoArgument, fmt.Sprintf("A destroy would delete the group %q, which epm_access names", name),
			"Its members would lose the group, and its security assignments would be deleted. If the group should go, take it out of users too. "+
				"If it should stay, make Terraform forget the epm_group instead:", removedBlock(access.KindGroup))
	}
	for _, rename := range found.UnmanagedRenames {
		m.Fail(NoArgument, fmt.Sprintf("The group %q is renamed, and unmanaged_groups has only its old name", rename.From),
			fmt.Sprintf("epm_access would manage the group under the name %q, and remove its members. Update unmanaged_groups to the new name in the same change.", rename.To))
	}
	for _, rename := range found.ListedRenames {
		m.Warn(NoArgument, fmt.Sprintf("The group %q is renamed, and users still has its old name", rename.From),
			fmt.Sprintf("After the rename, epm_access finds no such group, and its applies fail. Write %q in users in the same change.", rename.To))
	}
}

func (m *Messages) contradictions(argument Argument, contradictions []access.Contradiction) {
	var lines, removedEarlier []string
	remedy := "Drop the login from the resource that is wrong."
	for _, c := range contradictions {
		if c.Denies == access.KindAccess {
			remedy = "Correct the resource that is wrong, or name the login, group or role as unmanaged in epm_access."
		} else if c.Denies != access.KindRemoval && c.Denies != access.KindOffboarding {
			remedy = "Drop the login from the resource that is wrong, or add it to the exclusive list that lacks it."
		}
		if c.RemovedEarlier {
			removedEarlier = append(removedEarlier, c.Login)
		}
		lines = append(lines, fmt.Sprintf("%s: %s gives %s, and %s denies it", c.Login, c.Gives, c.Target, c.Denies))
	}
	slices.Sort(lines)
	slices.Sort(removedEarlier)
	m.Fail(argument, "Two resources contradict each other", indented(slices.Compact(lines)), "They would undo each other on every apply. "+remedy,
		section("An earlier change removed these people from epm_access, which has not seen their access end. "+keepRememberedAdvice,
			named(slices.Compact(removedEarlier))))
}

func (m *Messages) overlap(argument Argument, o access.Overlap) {
	count := logins(len(o.Logins))
	switch {
	case o.Lister == access.KindAccess:
		m.Fail(NoArgument, fmt.Sprintf("An %s would take %s, which epm_access gives", o.Dropper, o.Target), named(o.Logins),
			"That resource takes the access from a login that it drops, and from all its logins when it is destroyed. "+
				"To hand these logins over to epm_access, delete its block and make Terraform forget it:", removedBlock(o.Dropper))
	case !o.Destroy:
		m.Warn(argument, fmt.Sprintf("%s will lose %s until the next apply", count, o.Target), named(o.Logins),
			fmt.Sprintf("An %s drops them, while an %s that does not change still lists them. Only resources that change take part in an apply, "+
				"so apply twice, or list each login in one resource only.", o.Dropper, o.Lister))
	case o.Restored:
		var risk string
		if o.Target.IsPredefinedRole() {
			risk = "It is not known whether EPM keeps a user's groups while they have no predefined role."
		}
		m.Warn(NoArgument, fmt.Sprintf("%s may lose %s for a moment", count, o.Target), named(o.Logins),
			fmt.Sprintf("An %s that lists them is destroyed, and an %s puts them back. If that is one resource under a new name or type, "+
				"a moved block avoids the gap:", o.Dropper, o.Lister),
			indented([]string{"moved {", fmt.Sprintf("  from = %s.OLD", o.Dropper), fmt.Sprintf("  to   = %s.NEW", o.Lister), "}"}), risk)
	default:
		m.Fail(NoArgument, fmt.Sprintf("A destroy would take %s from %s that another resource lists", o.Target, count), named(o.Logins),
			fmt.Sprintf("Destroying an %s removes its logins, and the %s that lists these will not put them back in this apply. "+
				"Make Terraform forget the old resource instead, with terraform state rm or with this block:", o.Dropper, o.Lister),
			removedBlock(o.Dropper))
	}
}

func removedBlock(kind access.Kind) string {
	return indented([]string{"removed {", fmt.Sprintf("  from = %s.OLD", kind), "  lifecycle { destroy = false }", "}"})
}

func (m *Messages) lockOut(argument Argument, protected []access.Protection) {
	if len(protected) > 0 {
		m.Fail(argument, "This would lock "+whoIsProtected(protected)+" out", protectionLines(protected), lockOutAdvice(protected))
	}
}

func (m *Messages) leftInPlace(protected []access.Protection) {
	if len(protected) > 0 {
		m.Warn(NoArgument, "Access stays in place, so as not to lock "+whoIsProtected(protected)+" out", protectionLines(protected),
			"This resource stops watching that access, and does not take it. "+lockOutAdvice(protected))
	}
}

// protectionAdvice is empty if nobody is protected.
func protectionAdvice(protected []access.Protection) string {
	if len(protected) == 0 {
		return ""
	}
	return paragraphs(protectionLines(protected), lockOutAdvice(protected))
}

func isOwn(p access.Protection) bool { return p.Own }

func whoIsProtected(protected []access.Protection) string {
	if slices.ContainsFunc(protected, isOwn) {
		return "the provider's own user"
	}
	return "the last Service Administrator"
}

func protectionLines(protected []access.Protection) string {
	var lines []string
	for _, p := range protected {
		who, why := "no other "+directory.ServiceAdministrator+" would be left", ""
		if p.Own {
			who = "the provider signs in as this user"
		}
		if !p.Target.IsRole {
			why = ", which gives a role"
		}
		lines = append(lines, fmt.Sprintf("%s: keeps %s%s, since %s", safe(p.Login), p.Target, why, who))
	}
	return indented(lines)
}

func lockOutAdvice(protected []access.Protection) string {
	if slices.ContainsFunc(protected, isOwn) {
		return "To take that access, let the provider sign in as another administrator."
	}
	return "Make someone else a Service Administrator in an earlier apply. A new administrator counts only when EPM's role report shows them."
}

func (m *Messages) ownUserUnknown(decision access.Decision) {
	if decision.OwnUserUnknown {
		m.Fail(NoArgument, "The provider cannot tell which user it is",
			"This plan takes roles, and neither username nor the token's subject names a user in the role report. "+
				"So the provider could take a role from the account that it signs in with. Set username (EPM_USERNAME) to the login that the token belongs to.")
	}
}

// roleDestroyedFirst is a destroy that would leave people in groups that EPM can then not
// take them out of.
func (m *Messages) roleDestroyedFirst(groups map[string][]string) {
	if len(groups) > 0 {
		m.Fail(NoArgument, fmt.Sprintf("A destroy would take the last predefined role from %s before the offboarding", logins(len(groups))),
			groupLines(groups), "Terraform runs a destroy first, whatever depends_on says, and EPM cannot remove someone who has no predefined role. "+
				"Keep the epm_role_assignment and empty its logins first. Delete it in a later change.")
	}
}
