package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
)

// OffboardingResult words what an offboarding did. isNew means that it was a create.
func OffboardingResult(r reconcile.OffboardingResult, isNew bool) (m Messages) {
	m.unknownLeavers(r.Strangers)
	m = append(m, OffboardingWatch(r.Watch)...)
	if !r.Failed() {
		return m
	}
	count := len(r.Watch.Remaining)
	summary := fmt.Sprintf("%s still %s access after the offboarding", logins(count), plural(count, "has", "have"))
	var unread, unseen string
	if r.ReadErr != nil {
		summary = failureSummary(r.ReadErr, "The offboarding stopped, because it could not see who has access")
		unread, unseen = explainRead(r.ReadErr), unseenWrites(r.Trail)
	} else if count == 0 {
		summary = fmt.Sprintf("%s may get a granular role back", logins(len(r.MayReturn)))
	}
	why := reasonsOf(r.Trail)
	remaining, causes := remainingLines(r, why)
	m.Fail(Logins, summary, unread, section("Still held:", remaining), mayReturn(r.MayReturn, why), callFailures(r.Trail), causes, unseen,
		takenSection(r.Taken, isNew),
		"Fix the cause and apply again. Resources that depend on this one were skipped; "+
			"a login that is stuck can move to an epm_user_offboarding on which nothing depends.")
	return m
}

func remainingLines(r reconcile.OffboardingResult, why reasons) (text, causes string) {
	var lines []string
	viaIDCS, protected := map[string][]string{}, access.ProtectedLogins(r.Protected)
	for _, login := range slices.Sorted(maps.Keys(r.Watch.Remaining)) {
		held := r.Watch.Remaining[login]
		for _, target := range held.Targets() {
			unsent := "not sent"
			switch {
			case protected.Has(login):
				unsent = "not sent, so as not to lock anyone out"
			case target.IsRole && len(held.Groups) > 0:
				unsent = "kept until the login is out of every group"
			case target.IsRole && len(r.Watch.External[login]) > 0:
				viaIDCS[login] = r.Watch.External[login]
			}
			lines = append(lines, fmt.Sprintf("%s, %s: %s", login, target, cmp.Or(why.of(target, login), unsent)))
		}
	}
	causes = section("A role that an IDCS group gives may show as a direct one, so these groups are a likely cause:", groupLines(viaIDCS))
	if len(r.Protected) > 0 {
		causes = paragraphs(causes, protectionLines(r.Protected), lockOutAdvice(r.Protected))
	}
	return indented(lines), causes
}

func mayReturn(roles map[string][]string, why reasons) string {
	var lines []string
	for _, login := range slices.Sorted(maps.Keys(roles)) {
		for _, name := range roles[login] {
			lines = append(lines, fmt.Sprintf("%s, %s: %s", login, access.Role(name), why.of(access.Role(name), login)))
		}
	}
	return section("These were not seen gone before the predefined roles were taken, after which the report shows nothing. "+
		"Each may return if the user is given a predefined role again:", indented(lines))
}

func takenSection(taken map[string]access.Access, isNew bool) string {
	if isNew {
		return section("Taken so far. Keep this list, since the next apply replaces the resource and starts removed_access again:", accessLines(taken))
	}
	return section("Taken by this apply, and recorded in removed_access:", accessLines(taken))
}
