package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// RemovalPreview tells a reviewer what is surprising about a planned job. Terraform
// prints only the first of the warnings that share a summary, so a summary names
// the group unless folding is wanted.
type RemovalPreview struct {
	Group, Username string
	Listed, ToSend  ident.Set
	// Partial means that more logins are known only after apply.
	Partial bool
}

// Messages takes the result of reading the directory.
func (p RemovalPreview) Messages(groups *directory.Directory, err error) (m Messages) {
	if p.ToSend.Has(p.Username) {
		m.Warn(Logins, fmt.Sprintf("The provider's own user is listed for removal from %q", p.Group),
			fmt.Sprintf("The provider signs in as %q. If this group gives it a role that it needs, later calls will be refused.", p.Username))
	}
	switch {
	case epm.IsSignInFailure(err):
		m.Fail(NoArgument, signInSummary, explain(err))
	case epm.IsDenial(err): // Unchecked says so.
	case err != nil:
		m.Warn(NoArgument, "No preview of who will lose membership", explain(err), "This does not stop the removal.")
	default:
		m = append(m, p.ofGroup(groups)...)
	}
	return m
}

func (p RemovalPreview) ofGroup(groups *directory.Directory) (m Messages) {
	group := groups.Group(p.Group)
	switch {
	case group == nil:
		m.Warn(GroupName, fmt.Sprintf("The group %q does not exist", p.Group),
			sentences(missingGroupHint(groups, p.Group), "Apply will fail unless the group is created first."))
		return m
	case group.Is(directory.TypeIDCS):
		m.Fail(GroupName, fmt.Sprintf("%q is an IDCS group, which EPM cannot edit", p.Group),
			"Its members are edited in the identity domain, in the Oracle Cloud Console under Identity > Domains, or in the directory that feeds it.")
		return m
	case group.Is(directory.TypePredefined):
		m.Fail(GroupName, fmt.Sprintf("%q is a PREDEFINED group, which EPM cannot edit", p.Group),
			"Its members are the holders of a predefined role. Unassign the role in the identity domain, in the Oracle Cloud Console under Identity > Domains.")
		return m
	}

	found := access.PreviewRemoval(groups, group, p.Listed, p.ToSend)
	if len(found.NonMembers) > 0 {
		p.nonMembers(&m, found)
	}
	m.inherited(p.Group, found.Inherited, "will keep", "")
	if found.Empties {
		m.Warn(Logins, fmt.Sprintf("%q will be left with no members", p.Group),
			"Every member of the group is listed. The group itself stays.")
	}
	return m
}

func (p RemovalPreview) nonMembers(m *Messages, found access.RemovalPreview) {
	lines := slices.Clone(found.NonMembers)
	for i, login := range lines {
		if meant, ok := found.Meant[login]; ok {
			lines[i] = fmt.Sprintf("%s: did you mean %q?", login, meant)
		}
	}
	summary := fmt.Sprintf("%s will lose membership of %q", someOf(len(found.Members), p.ToSend.Len()), p.Group)
	if len(found.Members) == 0 && len(found.Meant) == 0 {
		// One list is often applied to many groups, in most of which it is moot.
		summary = "None of the logins to remove is a member of the group"
	}
	var members, unknown string
	if len(found.Members) > 0 {
		members = paragraphs("Will be removed:", firstFew(found.Members, ""))
	}
	if p.Partial {
		unknown = "Logins that are known only after apply are not counted here."
	}
	m.Warn(Logins, summary, members, fmt.Sprintf("Not direct members of %q:", p.Group), firstFew(lines, ""), unknown)
}

// inherited serves both plan and apply. It adds nothing if nobody inherits.
func (m *Messages) inherited(group string, inherited map[string][]string, verb, attribute string) {
	if len(inherited) == 0 {
		return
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
	m.Warn(Logins,
		fmt.Sprintf("%d %s %s the access of %q through a nested group", len(lines), plural(len(lines), "login", "logins"), verb, group),
		paragraphs(firstFew(lines, attribute), "To end that access, remove each login from the groups named beside it too."))
}
