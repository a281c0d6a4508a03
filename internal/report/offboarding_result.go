package report

import (
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

// OffboardingResult words what an offboarding did. isNew means that it was a create.
func OffboardingResult(r reconcile.OffboardingResult, isNew bool) Messages {
	var m Messages
	m.unknownLeavers(r.Strangers)
	m = append(m, OffboardingWatch(r.Watch)...)
	if !r.Failed {
		return m
	}
	result := r.Result
	m.stoppedAtLimitIf(result.Decision)
	count := len(r.Watch.Survey.Remaining)
	summary := fmt.Sprintf("%s still %s access after the offboarding", logins(count), plural(count, "has", "have"))
	var unread, unseen string
	if result.ReadErr != nil {
		summary = failureSummary(result.ReadErr, "The offboarding stopped, because it could not see who has access")
		unread = explainRead(result.ReadErr)
		unseen = unseenWrites(result)
	} else if count == 0 {
		summary = fmt.Sprintf("%s may get a granular role back", logins(len(r.MayReturn.Steps().Logins())))
	}
	stillHeld := result.Outcomes.Where(func(o access.Outcome) bool { return o.Status != access.Done && o.Status != access.OutOfReach })
	m.Fail(Logins, summary, unread,
		section("Still held:", outcomeLines(stillHeld)),
		mayReturn(r.MayReturn),
		callFailures(result),
		rolesFromIDCS(stillHeld, r.Watch.Survey.External),
		protectionAdvice(result.Decision.Protected),
		unseen,
		takenSection(result.Outcomes, isNew),
		"Fix the cause and apply again. Resources that depend on this one were skipped; "+
			"a login that is stuck can move to an epm_user_offboarding on which nothing depends.")
	return m
}

// rolesFromIDCS names the likely cause of a role that EPM would not unassign.
func rolesFromIDCS(outcomes access.Outcomes, external map[string][]string) string {
	roleFailures := outcomes.Failures().Where(func(o access.Outcome) bool { return o.Step.Target.IsRole && !o.Step.Give })
	holders := ident.NewSet(roleFailures.Steps().Logins())
	suspects := map[string][]string{}
	for login, groups := range external {
		if holders.Has(login) {
			suspects[login] = groups
		}
	}
	return section("A role that an IDCS group gives may show as a direct one, so these groups are a likely cause:", groupLines(suspects))
}

func mayReturn(outcomes access.Outcomes) string {
	return section("These were not seen gone before the predefined roles were taken, after which the report shows nothing. "+
		"Each may return if the user is given a predefined role again:", outcomeLines(outcomes))
}

func takenSection(outcomes access.Outcomes, isNew bool) string {
	taken := outcomes.Where(func(o access.Outcome) bool { return o.Reply != access.RecordFailed }).Done()
	heading := "Taken by this apply, and recorded in removed_access:"
	if isNew {
		heading = "Taken so far. Keep this list, since the next apply replaces the resource and starts removed_access again:"
	}
	return section(heading, accessLines(taken.ByLogin()))
}
