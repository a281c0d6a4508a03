package report

import (
	"cmp"
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// AssignmentResult words what an assignment did, with all that failed in one error.
func AssignmentResult(r reconcile.AssignmentResult) (m Messages) {
	latest, source := r.Latest(), r.Source()
	if removed := r.Unannounced(r.Written(false)); len(removed) > 0 {
		m.Warn(Logins, fmt.Sprintf("%s lost %s", counted(len(removed), "unlisted login"), source), named(removed), "The resource is exclusive, and does not list them.")
	}
	m.rolelessMembers(source, r.Left.Roleless, latest.Exclusive)
	m.keptThrough(source, r.KeptThrough)
	if latest.Exclusive {
		m.lockOut(Logins, r.Left.Protected)
	} else {
		m.leftInPlace(r.Left.Protected)
	}
	switch {
	case r.ReadErr != nil:
		m.Fail(NoArgument, failureSummary(r.ReadErr, "Could not check "+HoldersOf(latest.Target)),
			explainRead(r.ReadErr), callFailures(r.Trail), unseenWrites(r.Trail), progress(r), "Apply again once the cause is gone.")
	case r.Missing != nil:
		m.Fail(GroupName, fmt.Sprintf("The group %q does not exist", latest.Target.Name),
			missingGroupHint(r.Missing, latest.Target.Name), unwritten(r.Left.Write, r), progress(r), "Correct group_name, or create the group first.")
	case len(r.Lacking.Logins)+len(r.Left.Logins) > 0:
		var joiners string
		if len(r.Roleless) > 0 {
			joiners = paragraphs("EPM refuses a login that does not exist, is deactivated or holds no predefined role. "+joinerAdvice, joinerLine)
		}
		m.Fail(Logins, unwrittenSummary(r), unwritten(r.Lacking, r), unwritten(r.Left.Write, r), callFailures(r.Trail), progress(r), joiners,
			"Fix the cause and apply again.")
	}
	return m
}

func unwrittenSummary(r reconcile.AssignmentResult) string {
	if count := len(r.Left.Logins); count > 0 {
		return fmt.Sprintf("%s still %s %s", logins(count), plural(count, "has", "have"), r.Source())
	}
	return fmt.Sprintf("%s did not get %s", logins(len(r.Lacking.Logins)), r.Planned.Target)
}

func unwritten(w access.Write, r reconcile.AssignmentResult) string {
	why, lines := reasonsOf(r.Trail), make([]string, len(w.Logins))
	for i, login := range w.Logins {
		lines[i] = safe(login) + ": " + cmp.Or(why.of(w.Target, login), "changed by someone else during this apply")
	}
	switch {
	case len(r.Lacking.Logins) == 0 || len(r.Left.Logins) == 0:
		return indented(lines) // The summary says which it is.
	case w.Give:
		return section(fmt.Sprintf("Not given %s:", w.Target), indented(lines))
	}
	return section(fmt.Sprintf("Still in possession of %s:", w.Target), indented(lines))
}

// progress says what a failed apply did do, where state will not.
func progress(r reconcile.AssignmentResult) string {
	var given string
	switch added := named(r.Written(true)); {
	case r.Planned == nil:
	case r.Prior == nil:
		given = section("These were added, and stay. No state is saved, so the next apply removes none of them:", added)
	case r.Moves():
		given = section(fmt.Sprintf("These were given %s. Going back to the old name does not take it from them:", r.Planned.Target), added)
	default:
		given = section("These were added:", added)
	}
	var waiting string
	if len(r.Left.Waiting) > 0 {
		waiting = fmt.Sprintf("Whoever has not arrived keeps %s.", r.Source())
	}
	return paragraphs(given, waiting)
}
