package message

import (
	"errors"
	"fmt"

	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/reconcile"
)

const auditLogAdvice = "Check that audit_log (EPM_AUDIT_LOG) names a file in a folder that exists, that you may write to it, and that the disk has room."

func isAuditFailure(err error) bool {
	_, isAudit := errors.AsType[*audit.Error](err)
	return isAudit
}

// LostResults is an error, since the log no longer proves what was done.
func LostResults(lost reconcile.LostResults) Messages {
	if lost.Count == 0 {
		return nil
	}
	detail := paragraphs(indented([]string{lost.Err.Error()}),
		`The changes were sent to EPM, and the log has their "sending" lines. Keep this run's output as the record of their results.`, auditLogAdvice)
	summary := fmt.Sprintf("The audit log lacks the result of %s", counted(lost.Count, "change"))
	return Messages{{IsError: true, Summary: summary, Detail: detail}}
}
