package message

import (
	"fmt"
	"strings"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
)

// ReadFailure is a read that did not work. what is, for example, "EPM's groups".
func ReadFailure(what string, err error) (m Messages) {
	m.Fail(NoArgument, failureSummary(err, "Could not read "+what), explainRead(err))
	return m
}

// RefreshFailure only warns of a refusal, so that a plan can still forget the resource.
func RefreshFailure(what string, err error) (m Messages) {
	if !epm.IsDenial(err) {
		return ReadFailure(what, err)
	}
	m.Warn(NoArgument, "State was not refreshed, because EPM refuses a read", explain(err))
	return m
}

// NotConfigured is an import or a delete that comes too early.
func NotConfigured() (m Messages) {
	m.Fail(NoArgument, "The provider's configuration is not known yet", "Apply the resources that configure the provider first, with -target.")
	return m
}

// ProviderUnknown is a data source that is read too early. Terraform lets it
// answer nothing unknown, and null would read as "no members".
func ProviderUnknown() (m Messages) {
	m.Fail(NoArgument, "Cannot read EPM before the provider's configuration is known",
		"Give this data source a depends_on that names the resources which configure the provider. Terraform will then read it during apply.")
	return m
}

// NoSuchGroup is a group that was asked for by name, and must exist.
func NoSuchGroup(argument Argument, groups *directory.Directory, name string) (m Messages) {
	m.Fail(argument, fmt.Sprintf("The group %q does not exist", name), missingGroupHint(groups, name), "Check the name in Access Control.")
	return m
}

// PartlyShown is a data source that leaves null what EPM did not show.
func PartlyShown(group string, hidden bool, unseen []string) (m Messages) {
	if hidden {
		m.hidden()
	}
	m.unseen(group, unseen)
	return m
}

// UnknownType is a group that a filter by type can neither keep nor drop.
func UnknownType(group *directory.Group) (m Messages) {
	m.Fail(NoArgument, fmt.Sprintf("EPM does not say what type of group %q is", group.Name),
		fmt.Sprintf("It gives the type as %q, so the filter could drop a group that you need. Leave type out.", group.Type))
	return m
}

func (m *Messages) uneditable(argument Argument, name string, group *directory.Group) {
	const console = "in the Oracle Cloud Console under Identity > Domains"
	if group.Is(directory.TypeIDCS) {
		m.Fail(argument, fmt.Sprintf("%q is an IDCS group, which EPM cannot edit", name),
			"Its members are edited in the identity domain, "+console+", or in the directory that feeds it.")
	} else {
		m.Fail(argument, fmt.Sprintf("%q is a PREDEFINED group, which EPM cannot edit", name),
			"Its members are the holders of a predefined role. Manage it as a role, or change its holders in the identity domain, "+console+".")
	}
}

func missingGroupHint(groups *directory.Directory, name string) string {
	if group := groups.Group(name); group != nil {
		return fmt.Sprintf("Only a group of the type %s has that name.", safe(group.Type))
	}
	if joined := groups.JoinedGroups(name); joined != nil {
		return joinedHint("group", joined)
	}
	return didYouMean(groups.NearNames(name))
}

// AccessUnchecked is a plan for which some of the provider's arguments are not known yet.
func AccessUnchecked(unknown []string) Messages {
	var m Messages
	m.warnOnce("unchecked", "Access was not checked", whyUnchecked(unknown),
		"The apply checks each removal, offboarding and epm_access, and other resources only if they change. "+makeKnownAdvice)
	return m
}

// UncheckedUnderStrict is such a plan under strict, for a resource that does not change.
func UncheckedUnderStrict(unknown []string) Messages {
	var m Messages
	m.watch(NoArgument, "Access was not checked", whyUnchecked(unknown),
		"This resource has no planned change, so no apply will check it either. "+makeKnownAdvice)
	return m
}

const makeKnownAdvice = "Give each argument a value that is known during the plan. For example, use plantimestamp() in place of timestamp()."

func whyUnchecked(unknown []string) string {
	return fmt.Sprintf("The provider's %s %s %s known only after apply, so this plan has read nothing from EPM. It cannot show access that was changed by hand.",
		plural(len(unknown), "argument", "arguments"), strings.Join(unknown, " and "), plural(len(unknown), "is", "are"))
}
