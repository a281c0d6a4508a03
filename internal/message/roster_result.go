package message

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
	if count := len(r.Unseen); count > 0 {
		m.Warn(Users, fmt.Sprintf("%s vanished from the role report before losing access", people(count)), accessLines(r.Unseen),
			"The provider did not see this access end, and EPM can take nothing from someone whom the report does not show. "+rememberedAdvice)
	}
	m.returning(Users, "a predefined role", "got", r.Returned)
	m.oldPlan(r.Passed)
	if result.ReadErr == nil {
		m.problemsLeft(problemOwner{kind: access.KindAccess, unmanagedGroups: r.Change.Planned.Unmanaged.Groups.Names()}, r.State.Memory.Unresolved.Problems)
	}
	if !r.Failed {
		return m
	}
	m.stoppedAtLimitIf(result.Decision)

	unfinished := r.Change.Unfinished(result.Outcomes)
	count := len(unfinished.Steps().Logins())
	summary := fmt.Sprintf("%s %s not have exactly the listed access", people(count), plural(count, "does", "do"))
	var unread, unseen, external, hidden string
	if result.ReadErr != nil {
		summary = failureSummary(result.ReadErr, "The apply stopped, because it could not see who has access")
		unread = explainRead(result.ReadErr)
		unseen = unseenWrites(result)
	} else {
		external = rolesFromIDCS(unfinished, result.Last)
		if external != "" {
			external = paragraphs(external, "EPM cannot unassign such a role, so every apply fails in the same way. "+
				"Remove the person from that group in the identity domain, or list them in unmanaged_users.")
		}
		hidden = hiddenGranularRoles(unfinished, result.Last)
		if count == 0 {
			summary = mayReturnSummary(r.MayReturn)
		}
	}
	m.Fail(Users, summary, unread,
		section("Not given:", outcomeLines(unfinished.Where(func(o access.Outcome) bool { return o.Step.Give }))),
		section("Not taken:", outcomeLines(unfinished.Where(func(o access.Outcome) bool { return !o.Step.Give }))),
		heldBack(result),
		leaversRowAdvice(result),
		hidden,
		leftInGroups(result.Outcomes),
		mayReturn(r.MayReturn),
		callFailures(result),
		external,
		protectionAdvice(result.Decision.Protected),
		unseen,
		"Fix the cause and apply again. The next plan has only what is left.")
	return m
}

func leaversRowAdvice(result reconcile.ApplyResult) string {
	if heldBack(result) == "" {
		return ""
	}
	return "To remove a held-back person anyway, give them a leaver's row: the login, with no role and no group. " +
		"No other failure holds back someone who is listed with nothing."
}

func hiddenGranularRoles(unfinished access.Outcomes, snapshot access.Snapshot) string {
	suspects := unfinished.Where(func(o access.Outcome) bool {
		isGranular := o.Step.Target.IsRole && !o.Step.Target.IsPredefinedRole()
		return o.Step.Give && isGranular && o.Reply.IsAboutTheLogin() && snapshot.Users.User(o.Step.Login).HasPredefinedRole()
	})
	return section("The role report hides a granular role that the person's predefined role contains, and then no apply can confirm it. "+
		"If that is the cause, drop the row that gives the granular role:", someAccessLines(suspects.Steps().ByLogin()))
}

func leftInGroups(outcomes access.Outcomes) string {
	return section("These people have lost their last predefined role, but EPM still lists them in these groups, and can no longer remove them. "+
		"The groups give no access without a role. If a person gets a role again, the next apply takes everything:",
		someAccessLines(access.LeftInGroups(outcomes).Steps().ByLogin()))
}
