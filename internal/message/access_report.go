package message

import (
	"errors"

	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/reconcile"
)

// NoAccessReport only warns, so that missing evidence does not stop the removal of a leaver.
func NoAccessReport(environment string, err error) Messages {
	cause := reportUnreadWords
	detail := explainRead(err)
	if errors.Is(err, reconcile.ErrHidden) {
		cause = "no group shows a member"
	}
	if errors.Is(err, accessfile.ErrReportTooLarge) {
		cause = "it would be too large"
		detail = "The report would be larger than 64 MiB, which is too much for Terraform's state. Export Access Control's own reports instead."
	}
	var m Messages
	m.watch(NoArgument, noReportTitle(environment, cause), detail, "The attribute csv of epm_access_report is null.")
	return m
}

// IncompleteAccessReport is a warning under strict too. It is empty if no group is unseen.
func IncompleteAccessReport(environment string, unseenGroups []string) Messages {
	var m Messages
	if len(unseenGroups) > 0 {
		m.Warn(NoArgument, incompleteReportTitle(environment), "EPM lists these groups as nested in others, but does not show their members:", someNamed(unseenGroups),
			"Whoever is in them has access that the report lacks. Check them in Access Control, or in the identity domain.")
	}
	return m
}
