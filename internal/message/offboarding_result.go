package message

import (
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// OffboardingResult words what an offboarding did.
func OffboardingResult(planned access.Offboarding, r reconcile.OffboardingResult) Messages {
	var m Messages
	m.unknownLeavers(r.Watch.Unknown)
	m = append(m, OffboardingWatch(r.Watch)...)
	if count := len(r.BackSincePlan); count > 0 {
		m.Fail(Logins, fmt.Sprintf("%s %s access again", counted(count, "offboarded login"), plural(count, "has", "have")), someAccessLines(r.BackSincePlan),
			"The plan did not know of this, and takes nothing. Plan and apply again.")
	}
	m.problemsLeft(problemOwner{kind: access.KindOffboarding, allowed: planned.AllowUnknown}, r.Watch.Problems)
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
		summary = mayReturnSummary(r.MayReturn)
	}
	stillHeld := result.Outcomes.Where(func(o access.Outcome) bool { return o.Status != access.Done && o.Status != access.OutOfReach })
	m.Fail(Logins, summary, unread,
		section("Still held:", outcomeLines(stillHeld)),
		mayReturn(r.MayReturn),
		callFailures(result),
		rolesFromIDCS(stillHeld, result.Last),
		protectionAdvice(result.Decision.Protected),
		unseen,
		section("Taken by this apply, and recorded in removed_access:", someAccessLines(result.Outcomes.With(access.ResultDone).ByLogin())),
		"Fix the cause and apply again. Terraform skipped the resources that depend on this one. "+
			"If one login keeps failing, move it to a separate epm_user_offboarding that nothing depends on.")
	return m
}

// rolesFromIDCS names the likely cause of a role that EPM would not unassign.
func rolesFromIDCS(outcomes access.Outcomes, snapshot access.Snapshot) string {
	suspects := map[string][]string{}
	for _, step := range outcomes.Failures().Steps() {
		if step.Give || !step.Target.IsRole {
			continue
		}
		if groups := snapshot.ExternalGroupsOf(step.Login); len(groups) > 0 {
			suspects[step.Login] = groups
		}
	}
	return section("A role that an IDCS group gives may show as a direct one, so these groups are a likely cause:", firstFew(linesOfGroups(suspects), ""))
}

func mayReturnSummary(outcomes access.Outcomes) string {
	return fmt.Sprintf("%s may get a granular role back", logins(len(outcomes.Steps().Logins())))
}

func mayReturn(outcomes access.Outcomes) string {
	return section("The provider did not see these granular roles go, and the role report shows nothing about a user who has no predefined role. "+
		"Each role may return if the user is given a predefined role again:", outcomeLines(outcomes))
}
