package report

import (
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// RosterResult words what an epm_access did, with all that failed in one error.
func RosterResult(r reconcile.RosterResult) Messages {
	var m Messages
	result := r.Result
	unannounced := r.Change.Unannounced(result.Outcomes.Done(), result.Last)
	if len(unannounced) > 0 {
		m.Warn(Users, fmt.Sprintf("The apply changed more than the diff showed for %s", people(len(unannounced.Logins()))),
			section("Given:", accessLines(unannounced.Gains().ByLogin())),
			section("Taken:", accessLines(unannounced.Losses().ByLogin())),
			"State did not record these differences when the plan was made. The apply changed them so that EPM matches the argument users.")
	}
	if !r.Failed {
		return m
	}
	m.stoppedAtLimitIf(result.Decision)

	unfinished := r.Change.Unfinished(result.Outcomes)
	count := len(unfinished.Steps().Logins())
	summary := fmt.Sprintf("%s %s not have exactly the listed access", people(count), plural(count, "does", "do"))
	var unread, unseen, external string
	if result.ReadErr != nil {
		summary = failureSummary(result.ReadErr, "The apply stopped, because it could not see who has access")
		unread = explainRead(result.ReadErr)
		unseen = unseenWrites(result)
	} else {
		external = rolesFromIDCS(unfinished, result.Last)
		if count == 0 {
			summary = mayReturnSummary(r.MayReturn)
		}
	}
	next := "Fix the cause and apply again. The next plan has only what is left."
	if r.Change.IsCreate() {
		next = "Fix the cause and apply again. No state is saved, so anyone whom you drop from users before the next apply keeps their access."
	}
	m.Fail(Users, summary, unread,
		section("Not given:", outcomeLines(unfinished.Where(func(o access.Outcome) bool { return o.Step.Give }))),
		section("Not taken:", outcomeLines(unfinished.Where(func(o access.Outcome) bool { return !o.Step.Give }))),
		heldBack(result.Decision),
		mayReturn(r.MayReturn),
		callFailures(result),
		external,
		protectionAdvice(result.Decision.Protected),
		unseen,
		next)
	return m
}
