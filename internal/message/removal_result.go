package message

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// removalWords has what the messages about one job are made from.
type removalWords struct {
	group   string
	failOn  access.FailOn
	allowed ident.Set
	result  reconcile.RemovalResult
	verdict access.Verdict
}

// RemovalResult words what a removal did. timeout is the one that its job had.
func RemovalResult(removal access.Removal, result reconcile.RemovalResult, timeout time.Duration) Messages {
	return removalMessages(removal, result, timeout).withErrorIf(result.Failed)
}

func removalMessages(removal access.Removal, result reconcile.RemovalResult, timeout time.Duration) Messages {
	var m Messages
	m.lockOut(Logins, result.Protected)
	r := removalWords{group: removal.Group, failOn: removal.FailOn, allowed: ident.NewSet(removal.AllowUnknown), result: result, verdict: result.Job.Verdict()}
	if epm.IsDenial(result.ReadErr) {
		m.removalsUnchecked(result.ReadErr)
	}
	if len(result.Reply.Undeleted) > 0 {
		r.undeletedFiles(&m)
	}
	if result.Overrun != nil {
		m.stoppedAtLimit(*result.Overrun)
	}
	if result.JobErr != nil {
		r.jobFailure(&m, removal.Prior.IsNew(), timeout)
		return m
	}
	if count := len(result.BackSincePlan); count > 0 {
		m.Fail(Logins, fmt.Sprintf("%s %s of %q again", logins(count), plural(count, "is a member", "are members"), r.group), someNamed(result.BackSincePlan),
			"The plan did not know of this, and has no job. Plan and apply again.")
	}
	r.problems(&m, removal)
	m.unseen(r.group, result.UnseenGroups)
	if result.Sent == 0 {
		return m
	}
	r.records(&m)
	if len(result.Job.Bystanders) > 0 {
		m.Warn(NoArgument, fmt.Sprintf("%s left %q without being listed for removal", counted(len(result.Job.Bystanders), "member"), r.group), named(result.Job.Bystanders),
			fmt.Sprintf("Each was a member before %s and not after it. That may be someone else's edit, or EPM may have misread a login, "+
				`such as "carl,x" as "carl". Check, and add back whoever should have stayed.`, r.jobName()))
	}
	if errors.Is(result.ReadErr, reconcile.ErrHidden) {
		m.hidden()
	} else if result.ReadErr != nil && !epm.IsDenial(result.ReadErr) {
		r.failedRead(&m)
	}
	m.waiting(r.group, result.Job.Waiting)
	return m
}

func (r removalWords) problems(m *Messages, removal access.Removal) {
	if len(r.result.Problems) == 0 {
		return
	}
	owner := problemOwner{kind: access.KindRemoval, allowed: removal.AllowUnknown, reasons: map[string]string{}, reportErr: r.result.ReportErr}
	owner.membersUnread = !r.result.State.Membership.Known()
	for _, record := range r.verdict.OtherRecords {
		owner.reasons[ident.Key(record.Login)] = record.Reason
	}
	if r.failOn == access.FailOnNever {
		*m = append(*m, owner.messages(r.result.Problems)...)
	} else {
		m.problemsLeft(owner, r.result.Problems)
	}
}

func (r removalWords) jobName() string {
	if r.result.Reply.JobID == "" {
		return "the job"
	}
	return "job " + r.result.Reply.JobID
}

func (r removalWords) jobFailure(m *Messages, isNew bool, timeout time.Duration) {
	summary := fmt.Sprintf("Could not remove logins from %q", r.group)
	next := "Fix the cause and apply again. Repeating a removal is safe."
	switch {
	case errors.Is(r.result.JobErr, epm.ErrTimeout):
		summary = fmt.Sprintf("Timed out removing logins from %q", r.group)
		name := "update"
		if isNew {
			name = "create"
		}
		next = fmt.Sprintf("Apply again. If the job needs more time, set timeouts.%s above %s. Repeating a removal is safe.", name, timeout)
	case errors.Is(r.result.JobErr, reconcile.ErrDown):
		next = downAdvice
	case errors.Is(r.result.JobErr, epm.ErrInterrupted):
		summary = fmt.Sprintf("Interrupted while removing logins from %q", r.group)
		next = "Apply again. Repeating a removal is safe."
	case epm.KindOf(r.result.JobErr) == epm.JobLost:
		next = "Apply again. Repeating a removal is safe."
	}
	var fate, file string
	if r.result.Reply.MayBeRunning {
		fate = fmt.Sprintf("The end of %s was not seen, and it may still be running.", r.jobName())
	} else if r.result.Reply.JobID != "" {
		fate = fmt.Sprintf("That was %s.", r.jobName())
	}
	if r.result.Reply.KeptFile != "" {
		file = fmt.Sprintf("The uploaded file, %s, was left in place because the job may still need it. EPM deletes it after 60 days.", r.result.Reply.KeptFile)
	}
	m.Fail(NoArgument, failureSummary(r.result.JobErr, summary), explain(r.result.JobErr), sentences(fate, file, next))
}

const stateShowAdvice = "A failed apply updates no output, so read the whole list from state. " +
	"Use this resource's address as Terraform prints it above, with any [\"KEY\"], inside single quotes:\n\n" +
	"  terraform state show 'epm_group_user_removal.NAME'"

// records puts a job's failures in one diagnostic, apart from those that a problem has named.
func (r removalWords) records(m *Messages) {
	v := r.verdict
	mistyped := r.result.Problems.Of(access.ProblemUnknownLogin, access.ProblemOtherForm).Logins()
	v.OtherRecords = slices.DeleteFunc(slices.Clone(v.OtherRecords), func(record access.Record) bool { return mistyped.Has(record.Login) })
	if len(v.Remaining)+v.FailedRecords() == 0 {
		return
	}
	job := r.result.State.Job
	summary := fmt.Sprintf("%s failed in the removal from %q", someOf(v.FailedRecords(), r.result.Sent), r.group)
	attribute := "failed_records"
	if count := len(v.Remaining); count > 0 {
		summary = fmt.Sprintf("%s %s of %q", someOf(count, max(count, r.result.Sent)), plural(count, "is still a member", "are still members"), r.group)
		attribute = "remaining_members and failed_records"
	}

	var lines []string
	for _, record := range v.Remaining {
		lines = append(lines, record.Login+": "+cmp.Or(record.Reason, notShown))
	}
	for _, record := range v.OtherRecords {
		label := safe(record.Login)
		if len(v.Remaining) > 0 {
			label += " (not a member)"
		}
		lines = append(lines, label+": "+cmp.Or(record.Reason, noReason))
	}

	var unnamed, done string
	if v.Unnamed > 0 && job.Uncounted {
		unnamed = fmt.Sprintf("EPM gave no counts, so the provider cannot tell whether %s succeeded.", counted(v.Unnamed, "record"))
	} else if v.Unnamed > 0 {
		unnamed = fmt.Sprintf("EPM's counts show %s that did not succeed, but EPM did not say which.", counted(v.Unnamed, "record"))
	}
	if job.Removed != nil {
		done = fmt.Sprintf("%d %s removed by %s.", len(job.Removed), plural(len(job.Removed), "member was", "members were"), r.jobName())
	} else if !job.Uncounted {
		done = fmt.Sprintf("%d %s succeeded in %s.", job.Succeeded, plural(job.Succeeded, "record", "records"), r.jobName())
	}
	var whole string
	if len(lines) > maxShown && r.result.Failed {
		whole = stateShowAdvice
	}
	detail := paragraphs(firstFew(lines, attribute), whole, sentences(unnamed, done), r.unreadReport(), r.recordAdvice())
	if r.result.Failed {
		m.Fail(Logins, summary, detail)
	} else {
		m.Warn(Logins, summary, detail)
	}
}

func (r removalWords) unreadReport() string {
	if r.result.ReportErr == nil || !r.result.Failed {
		return ""
	}
	return paragraphs("The role report could not be read, so the provider cannot tell whether a refused login is unknown or inactive:", explain(r.result.ReportErr))
}

func (r removalWords) recordAdvice() string {
	const roleRule = "EPM removes only users who exist and hold a predefined role."
	v := r.verdict
	hasReason := func(record access.Record) bool { return record.Reason != "" }
	switch {
	case len(v.Remaining) > 0 && (v.Unnamed > 0 || slices.ContainsFunc(v.Remaining, hasReason)):
		return sentences(roleRule, "So the account may be deactivated.", refusedMemberAdvice)
	case len(v.Remaining) > 0:
		return "EPM may be slow to show the change, or someone may have added the login back. Apply again."
	case !v.Checked && r.result.Failed:
		return "Membership could not be read, so a login that failed may still be a member. " + roleRule +
			" Apply again when EPM lists the group's members, or check in Access Control that the login is out, and drop it."
	case !v.Checked:
		return "Membership could not be read, so a login that failed may still be a member."
	case r.result.Failed:
		return `EPM lists no failed login as a member, but fail_on is "failed_records". Drop such a login, or delete fail_on.`
	case len(ident.Except(r.result.Job.Unknown, r.allowed)) == 0:
		return "EPM lists no failed login as a member. Each stays watched while it is listed."
	}
	return "EPM lists no failed login as a member. Check the spelling: a mistyped login leaves the real one in the group. " +
		"If the login is right, the account may be deactivated. Its role returns when it is reactivated, and keeping the login listed keeps it watched."
}

func (r removalWords) failedRead(m *Messages) {
	summary := fmt.Sprintf("The removal from %q was not checked", r.group)
	effect := "The job's result is saved, but membership could not be read after it. The next plan checks again."
	if r.verdict.Checked {
		summary = fmt.Sprintf("The record of the removal from %q is incomplete", r.group)
		effect = "The group's direct members were checked after the job, but another read failed, so removed_logins or inherited_members is null."
	}
	m.Warn(NoArgument, summary, explain(r.result.ReadErr), effect)
}

func (r removalWords) undeletedFiles(m *Messages) {
	var names []string
	for _, file := range r.result.Reply.Undeleted {
		names = append(names, file.Name)
	}
	m.Warn(NoArgument, fmt.Sprintf("Could not delete %s uploaded for %q", plural(len(names), "the file", "the files"), r.group),
		firstFew(names, ""), explain(r.result.Reply.Undeleted[0].Err),
		"Such a file holds only the list of logins, and blocks no later run. If it is there, delete it in Migration. Otherwise EPM deletes it after 60 days.")
}
