package message

import (
	"fmt"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// AssignmentResult words what an assignment did, with all that failed in one error.
func AssignmentResult(r reconcile.AssignmentResult) Messages {
	return assignmentMessages(r).withErrorIf(r.Failed)
}

func assignmentMessages(r reconcile.AssignmentResult) Messages {
	var m Messages
	change := r.Change
	result := r.Result
	target := change.Latest().Target
	if result.ReadErr != nil {
		m.unlistedLost(change, result.Outcomes)
		m.Fail(NoArgument, failureSummary(result.ReadErr, "Could not check "+HoldersOf(target)),
			explainRead(result.ReadErr), callFailures(result), unseenWrites(result), progress(change, result),
			"Fix the cause and apply again.")
		return m
	}
	if change.OnlyForgets() {
		return nil
	}

	steps := result.Outcomes.Steps()
	taken := result.Outcomes.Done().Losses()
	m.unlistedLost(change, result.Outcomes)
	m.notRemovable(steps, change.Latest().Exclusive || change.Planned != nil)
	m.keptThrough(change.Source(), result.Last.KeptThrough(change.Source(), slices.Concat(change.Dropped(), taken.Logins())))
	if change.Planned == nil {
		m.leftInPlace(result.Decision.Protected)
	} else {
		m.lockOut(Logins, result.Decision.Protected)
	}
	m.stoppedAtLimitIf(result.Decision)
	if !r.Failed {
		m.abandoned(r.Abandoned, change.Planned == nil)
	}

	failures := result.Outcomes.Failures()
	notGiven := failures.Where(func(o access.Outcome) bool { return o.Step.Give })
	notTaken := failures.Where(func(o access.Outcome) bool { return !o.Step.Give })
	if len(steps.With(access.MissingGroup)) > 0 {
		m.Fail(GroupName, fmt.Sprintf("The group %q does not exist", target.Name),
			renamedOrNear(change.RenamedTo(result.Last), result.Last.Groups, target.Name), outcomeLines(notTaken), progress(change, result),
			"Correct group_name, or create the group first.")
		return m
	}
	if len(failures) == 0 {
		return m
	}
	summary := fmt.Sprintf("%s did not get %s", logins(len(notGiven)), target)
	if count := len(notTaken); count > 0 {
		summary = fmt.Sprintf("%s still %s %s", logins(count), plural(count, "has", "have"), notTaken[0].Step.Target)
	}
	details := loginLines(failures)
	if len(notGiven) > 0 && len(notTaken) > 0 {
		details = paragraphs(
			section(fmt.Sprintf("These did not get %s:", target), loginLines(notGiven)),
			section(fmt.Sprintf("These still have %s:", notTaken[0].Step.Target), loginLines(notTaken)))
	}
	m.Fail(Logins, summary, details, callFailures(result), progress(change, result),
		adviceForJoiners(notGiven, result.Last), "Fix the cause and apply again.")
	return m
}

func (m *Messages) unlistedLost(change access.AssignmentChange, outcomes access.Outcomes) {
	why := "This resource gave them that access, and no longer lists them for it."
	if change.Latest().Exclusive {
		why = "The resource is exclusive, and does not list them."
	}
	for _, lost := range change.Unannounced(outcomes.With(access.ResultDone).Losses()).ByTarget() {
		m.Warn(Logins, fmt.Sprintf("%s lost %s", counted(len(lost), "unlisted login"), lost[0].Target), named(lost.Logins()), why)
	}
}

// loginLines is outcomeLines, where the summary has named the target.
func loginLines(outcomes access.Outcomes) string {
	lines := make([]string, len(outcomes))
	for i, outcome := range outcomes {
		lines[i] = safe(outcome.Step.Login) + ": " + whyNotDone(outcome)
	}
	return failureLines(outcomes, lines)
}

func adviceForJoiners(notGiven access.Outcomes, snapshot access.Snapshot) string {
	for _, step := range notGiven.Steps() {
		if !step.Target.IsPredefinedRole() && !snapshot.Users.User(step.Login).HasPredefinedRole() {
			return paragraphs("EPM refuses a login that does not exist, is deactivated or holds no predefined role. "+joinerAdvice, joinerLine)
		}
	}
	return ""
}

// progress says what a failed apply did do, where state will not.
func progress(change access.AssignmentChange, result reconcile.ApplyResult) string {
	heading := "These were added:"
	if change.Prior == nil && change.Planned.Exclusive {
		heading = "These were added, and keep their new access. No state is saved, so the next apply removes none of them:"
	} else if change.Moves() && change.Prior.Exclusive {
		heading = fmt.Sprintf("These were given %s. Going back to the old name does not take it from them:", change.Planned.Target)
	}
	return paragraphs(section(heading, someNamed(result.Outcomes.Done().Gains().Logins())), heldBack(result))
}
