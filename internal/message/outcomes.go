package message

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/reconcile"
)

const (
	notShown   = "EPM reported no failure, but a read does not show the change"
	noReason   = "EPM gave no reason"
	downAdvice = "Each waiting write would have taken its whole timeout too. Apply again when EPM is back."
)

// whyNotDone words an outcome, in the same way for every resource.
func whyNotDone(outcome access.Outcome) string {
	if outcome.Reason != "" {
		return outcome.Reason
	}
	switch outcome.Reply {
	case access.Accepted:
		return notShown
	case access.RecordFailed, access.RepeatFailed:
		return noReason
	case access.Unaccounted:
		return "EPM did not carry out every record, and did not say why"
	case access.CallFailed, access.CallRejected:
		return "the call failed"
	case access.CallNotSent:
		return "not sent"
	case access.NotSent:
	}
	if outcome.Status == access.NotSeen {
		return "changed by someone else during this apply"
	}
	return whyNotSent(outcome.Step.Obstacle)
}

func whyNotSent(obstacle access.Obstacle) string {
	switch obstacle {
	case access.WaitsForGroups:
		return "kept until the login is out of every group"
	case access.WaitsForRole:
		return "not sent, because the login has no predefined role yet"
	case access.FailedGain:
		return "kept, because the login did not get its new access"
	case access.LockOut:
		return "not sent, so as not to lock anyone out"
	case access.ListedElsewhere:
		return "kept, because another resource lists the login"
	case access.LookAlike:
		return "kept, because an unknown login looks like this one"
	case access.RenamedAccount:
		return "kept, because an unknown login was to get exactly this access"
	case access.OverLimit:
		return "not sent, because of the removal limit"
	case access.NoPredefinedRole:
		return "not sent, because the login has no predefined role"
	case access.MissingGroup:
		return "not sent, because the group does not exist"
	case access.NoObstacle, access.NoLongerShown:
	}
	return "not sent"
}

// outcomeLines gives lines such as: jdoe, the group "Planners": the call failed.
func outcomeLines(outcomes access.Outcomes) string {
	lines := make([]string, len(outcomes))
	for i, outcome := range outcomes {
		lines[i] = fmt.Sprintf("%s, %s: %s", safe(outcome.Step.Login), outcome.Step.Target, whyNotDone(outcome))
	}
	slices.Sort(lines)
	return failureLines(outcomes, lines)
}

// heldBack names who keeps access because a gain failed, and says what frees them.
func heldBack(result reconcile.ApplyResult) string {
	decision := result.Decision
	lostSome := ident.NewSet(result.Outcomes.Done().Losses().Logins())
	waiting := decision.Steps.With(access.FailedGain).Logins()
	return paragraphs(
		section("These were held back and lost nothing, because they did not get their new access:", someNamed(ident.Except(waiting, lostSome))),
		section("These were held back and keep some old access, because they did not get their new access:", someNamed(ident.Among(waiting, lostSome))),
		section("These were held back and lost nothing, because a login that EPM does not know may be a mistyped form of theirs. "+
			"Correcting or dropping the unknown login frees them:", relationLines(decision.TypedAs, "looks like")),
		section("These were held back and lost nothing, because a login that EPM does not know was to get exactly their access. "+
			"A renamed account looks like this. Correcting or dropping the unknown login frees them:", relationLines(decision.RenamedTo, "may be the same person as")))
}

// relationLines gives lines such as: rkhan: looks like "rkhann".
func relationLines(others map[string][]string, relation string) string {
	var lines []string
	for _, login := range slices.Sorted(maps.Keys(others)) {
		lines = append(lines, fmt.Sprintf("%s: %s %s", safe(login), relation, quoted(others[login], " and ")))
	}
	return firstFew(lines, "")
}

// callFailures explains each distinct failure of a call that left something undone.
func callFailures(result reconcile.ApplyResult) string {
	var explained []string
	seen := map[string]bool{}
	for _, write := range result.Writes {
		if write.Err == nil || len(write.Outcomes.Failures()) == 0 || seen[write.Err.Error()] {
			continue
		}
		seen[write.Err.Error()] = true
		explained = append(explained, explainWrite(write.Err))
	}
	if more := len(explained) - maxCauses; more > 0 {
		explained = append(explained[:maxCauses], fmt.Sprintf("%s failed in other words.", counted(more, "more call")))
	}
	return paragraphs(explained...)
}

func explainWrite(err error) string {
	if errors.Is(err, reconcile.ErrDown) {
		return paragraphs(explain(err), downAdvice)
	}
	if errors.Is(err, epm.ErrTimeout) {
		return paragraphs(explain(err), "The call may still take effect. Longer timeouts would wait for it.")
	}
	return explain(err)
}

// explainRead is explain, for the read that an apply could not do without.
func explainRead(err error) string {
	if errors.Is(err, reconcile.ErrDown) {
		return explainWrite(err)
	}
	if errors.Is(err, reconcile.ErrHidden) {
		return "EPM shows no members in any group. Every group may be empty, or EPM may be hiding the members, so the provider cannot tell who is in a group. " +
			"If groups do have members, check the account's roles. If every group is empty, add a member to any group first."
	}
	if errors.Is(err, reconcile.ErrReportLags) {
		return "EPM's role report still shows a role through a group that this apply has taken. The person may also hold that role directly, " +
			"and the provider cannot tell until the report catches up. Wait a few minutes before you apply again. " +
			"If the person has lost their last predefined role, such a role lies dormant, and the report no longer shows it. Check it in Access Control."
	}
	return explain(err)
}

// unseenWrites names what was sent before a read failed.
func unseenWrites(result reconcile.ApplyResult) string {
	var lines []string
	for _, step := range result.Outcomes.With(access.ResultUnconfirmed) {
		verb := "lost"
		if step.Give {
			verb = "got"
		}
		lines = append(lines, fmt.Sprintf("%s: may have %s %s", safe(step.Login), verb, step.Target))
	}
	return section("These changes were sent, but the provider could not check them:", firstFew(lines, ""))
}
