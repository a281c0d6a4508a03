package provider

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

var (
	groupNamePath = path.Root("group_name")
	loginsPath    = path.Root("logins")
)

// preview tells a reviewer what is surprising about a planned job. Terraform
// prints only the first of the warnings that share a summary, so a summary names
// the group unless folding is wanted.
type preview struct {
	provider       *providerData
	group          string
	listed, toSend ident.Set
	// partial means that more logins are known only after apply.
	partial bool
}

func (p preview) diagnostics(ctx context.Context, timeout time.Duration) (diags diag.Diagnostics) {
	if p.toSend.Has(p.provider.username) {
		diags.AddAttributeWarning(loginsPath, fmt.Sprintf("The provider's own user is listed for removal from %q", p.group),
			fmt.Sprintf("The provider signs in as %q. If this group gives it a role that it needs, later calls will be refused.", p.provider.username))
	}
	groups, err := p.provider.Directory(ctx, timeout)
	switch {
	case epm.IsSignInFailure(err):
		diags.AddError(signInSummary, explain(err))
	case epm.IsDenial(err):
		p.provider.warnUnchecked(&diags, err)
	case err != nil:
		diags.AddWarning("No preview of who will lose membership", paragraphs(explain(err), "This does not stop the removal."))
	default:
		diags.Append(p.ofGroup(groups)...)
	}
	return diags
}

func (p preview) ofGroup(groups *directory.Directory) (diags diag.Diagnostics) {
	group := groups.Group(p.group)
	switch {
	case group == nil:
		diags.AddAttributeWarning(groupNamePath, fmt.Sprintf("The group %q does not exist", p.group),
			sentences(missingGroupHint(groups, p.group), "Apply will fail unless the group is created first."))
		return diags
	case group.Is(directory.TypeIDCS):
		diags.AddAttributeError(groupNamePath, fmt.Sprintf("%q is an IDCS group, which EPM cannot edit", p.group),
			"Its members are edited in the identity domain, in the Oracle Cloud Console under Identity > Domains, or in the directory that feeds it.")
		return diags
	case group.Is(directory.TypePredefined):
		diags.AddAttributeError(groupNamePath, fmt.Sprintf("%q is a PREDEFINED group, which EPM cannot edit", p.group),
			"Its members are the holders of a predefined role. Unassign the role in the identity domain, in the Oracle Cloud Console under Identity > Domains.")
		return diags
	}

	found := access.PreviewRemoval(groups, group, p.listed, p.toSend)
	if len(found.NonMembers) > 0 {
		diags.Append(p.nonMembers(found))
	}
	diags.Append(inheritedWarning(p.group, found.Inherited, "will keep", "")...)
	if found.Empties {
		diags.AddAttributeWarning(loginsPath, fmt.Sprintf("%q will be left with no members", p.group),
			"Every member of the group is listed. The group itself stays.")
	}
	return diags
}

func (p preview) nonMembers(found access.RemovalPreview) diag.Diagnostic {
	lines := slices.Clone(found.NonMembers)
	for i, login := range lines {
		if meant, ok := found.Meant[login]; ok {
			lines[i] = fmt.Sprintf("%s: did you mean %q?", login, meant)
		}
	}
	summary := fmt.Sprintf("%s will lose membership of %q", someOf(len(found.Members), p.toSend.Len()), p.group)
	if len(found.Members) == 0 && len(found.Meant) == 0 {
		// One list is often applied to many groups, in most of which it is moot.
		summary = "None of the logins to remove is a member of the group"
	}
	var members, unknown string
	if len(found.Members) > 0 {
		members = paragraphs("Will be removed:", firstFew(found.Members, ""))
	}
	if p.partial {
		unknown = "Logins that are known only after apply are not counted here."
	}
	return diag.NewAttributeWarningDiagnostic(loginsPath, summary, paragraphs(
		members, fmt.Sprintf("Not direct members of %q:", p.group), firstFew(lines, ""), unknown))
}

// inheritedWarning serves both plan and apply. It is empty if nobody inherits.
func inheritedWarning(group string, inherited map[string][]string, verb, attribute string) (diags diag.Diagnostics) {
	if len(inherited) == 0 {
		return nil
	}
	var lines []string
	for login, groups := range inherited {
		quoted := make([]string, len(groups))
		for i, name := range groups {
			quoted[i] = strconv.Quote(name)
		}
		lines = append(lines, login+": through "+strings.Join(quoted, ", "))
	}
	slices.Sort(lines)
	diags.AddAttributeWarning(loginsPath,
		fmt.Sprintf("%d %s %s the access of %q through a nested group", len(lines), plural(len(lines), "login", "logins"), verb, group),
		paragraphs(firstFew(lines, attribute), "To end that access, remove each login from the groups named beside it too."))
	return diags
}
