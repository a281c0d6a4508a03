package message

import (
	"errors"
	"fmt"

	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/reconcile"
)

// NoAccessReport is an error, except under the pipeline, where missing evidence must not stop the removal of a leaver.
func NoAccessReport(environment string, err error, isForPipeline bool) Messages {
	cause := "EPM could not be read"
	message := Message{IsError: !isForPipeline, Detail: explainRead(err), FailsStrict: true}
	switch {
	case errors.Is(err, reconcile.ErrHidden):
		cause = "no group shows a member"
	case errors.Is(err, accessfile.ErrReportTooLarge):
		cause = "it would be too large"
		message.Detail = "The report would be larger than 64 MiB, which is too much for Terraform's state. Export Access Control's own reports instead."
	default:
		message.CouldNotRead = true
	}
	message.Summary = fmt.Sprintf("There is no access report in %s: %s", environment, cause)
	return Messages{message}
}

// IncompleteAccessReport is a warning under strict too.
func IncompleteAccessReport(environment string, unseenGroups []string) Messages {
	var m Messages
	m.Warn(NoArgument, "The access report is incomplete in "+environment, "EPM lists these groups as nested in others, but does not show their members:", someNamed(unseenGroups),
		"Whoever is in them has access that the report lacks. Check them in Access Control, or in the identity domain.")
	return m
}
