package message_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

var (
	auditGroup = access.Group("Audit")
	userRole   = access.Role("User")
	newYear    = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
)

func summaryOf(changes ...access.Change) message.Messages {
	return message.RosterPlan(reconcile.RosterPlan{Environment: environment, Preview: access.RosterPreview{Summary: changes}})
}

func now(step access.Step) access.Change { return access.Change{Step: step} }

// joiners each get a group of their own, so that no two share an entry.
func joiners(count int) []access.Change {
	changes := make([]access.Change, count)
	for i := range changes {
		changes[i] = now(access.Give(fmt.Sprintf("joiner%04d", i), access.Group(fmt.Sprint("Team ", i))))
	}
	return changes
}

func leavers(count int) []access.Change {
	changes := make([]access.Change, count)
	for i := range changes {
		changes[i] = access.Change{Step: access.Take(fmt.Sprintf("leaver%04d", i), access.Group(fmt.Sprint("Old ", i))), EndsAllAccess: true}
	}
	return changes
}

func TestSummary(t *testing.T) {
	administrator := access.Change{Step: access.Take("zoe", access.Role(directory.ServiceAdministrator)), ConcernsAdministrator: true}
	checkWords(t, []words{{
		name:     "gains come before losses, and groups before roles",
		messages: summaryOf(now(access.Take("amy", userRole)), now(access.Take("amy", auditGroup)), now(access.Give("amy", access.Role("Viewer"))), now(access.Give("amy", access.Group("Tax")))),
		says:     list("Warning: Access changes for 1 person in epm.example.com", "amy", `+ group "Tax"`, `+ role "Viewer"`, `- group "Audit"`, `- role "User"`),
	}, {
		name:     "people with the same change share an entry",
		messages: summaryOf(now(access.Give("bob", auditGroup)), now(access.Give("amy", auditGroup))),
		says:     list("for 2 people", "2 people: amy, bob"),
	}, {
		name: "later changes have their dates",
		messages: summaryOf(
			access.Change{Step: access.Take("amy", access.AllAccess), From: newYear},
			access.Change{Step: access.Take("bob", auditGroup), From: newYear.AddDate(0, 1, 0), Was: newYear},
			access.Change{Step: access.Take("cy", auditGroup), Was: newYear}),
		says: list("- all access, from 2027-01-01", `- group "Audit", from 2027-02-01 (was 2027-01-01)`, `- group "Audit", cancelled (was 2027-01-01)`),
	}, {
		name:     "an administrator comes first, however long the rest",
		messages: summaryOf(append(joiners(400), administrator)...),
		says:     list("for 401 people", "zoe", "joiner0000"),
	}, {
		name:     "a leaver comes next, and everyone else is at least named",
		messages: summaryOf(slices.Concat(joiners(400), leavers(1), []access.Change{administrator})...),
		says:     list("zoe", "leaver0000", "joiner0000", "… and 301 more people", "joiner0099, joiner0100", "joiner0399"),
		lacks:    list(`"Team 99"`),
	}, {
		name:     "leavers are never cut, and push out no gain",
		messages: summaryOf(slices.Concat(joiners(2), leavers(400))...),
		says:     list(`- group "Old 399"`, `+ group "Team 1"`),
		lacks:    list("more people"),
	}, {
		name:     "only past 2,000 logins are people counted",
		messages: summaryOf(joiners(2103)...),
		says:     list("… and 2003 more people", "joiner2099", "… and 3 more"),
		lacks:    list("joiner2100"),
	}, {
		name: "the summary and the drift stand beside an error",
		messages: message.RosterPlan(reconcile.RosterPlan{
			Preview: access.RosterPreview{Summary: joiners(1), Decision: access.Decision{Protected: []access.Protection{{Login: "self", Target: userRole, Own: true}}}},
			Drift:   access.Drift{Undone: []access.Change{administrator}},
		}),
		says: list("Error: ", "Access changes for 1 person", "Changed outside Terraform", "zoe", "unmanaged_groups", "unmanaged_users"),
	}, {
		name:     "a login cannot pass for two people",
		messages: summaryOf(now(access.Give("amy, bob", auditGroup))),
		says:     list(`"amy, bob"`),
	}, {
		name:     "no change has no summary",
		messages: summaryOf(),
		lacks:    list("Access changes"),
	}})
}

func TestDriftAndStrict(t *testing.T) {
	drift := access.Drift{Undone: []access.Change{now(access.Give("amy", auditGroup))}, Kept: []access.Change{now(access.Give("bob", auditGroup))}}
	drifted := message.RosterPlan(reconcile.RosterPlan{Environment: environment, Drift: drift})
	external := message.RosterPlan(reconcile.RosterPlan{Forecast: access.Forecast{Lasting: access.Problems{{Kind: access.ProblemLeaverInIDCS, Login: "amy", Through: "Staff"}}}})
	checkWords(t, []words{{
		name:     "undone drift and kept drift",
		messages: drifted,
		says:     list("Changed outside Terraform, and will be undone: 1 person", "amy", "reverses", "Changed outside Terraform: 1 person", "bob", "leaves them"),
	}, {
		name:     "strict leaves an ordinary warning alone",
		messages: drifted.Strict(),
		lacks:    list("Error: "),
	}, {
		name:     "access that no apply can end is a warning",
		messages: external,
		says:     list("Warning: The apply still fails", "1 leaver keeps access through an IDCS group", `amy: through "Staff"`),
	}, {
		name:     "strict makes it an error",
		messages: external.Strict(),
		says:     list("Error: The apply still fails", "because strict"),
	}})
}

func TestRemovalLimit(t *testing.T) {
	overLimit := func(overrun access.Overrun) message.Messages {
		return message.RosterPlan(reconcile.RosterPlan{Preview: access.RosterPreview{Decision: access.Decision{Overrun: &overrun}}})
	}
	checkWords(t, []words{{
		name:     "a limit that binds is an error",
		messages: overLimit(access.Overrun{Logins: list("amy", "bob"), Limit: access.Limit{People: 1, Source: "removal_limit"}}),
		says:     list("Error: At least 2 people would lose access, and the limit is 1", "amy", "bob", "set removal_limit to 2"),
	}, {
		name:     "a destroy is told of moved and of the variable",
		messages: overLimit(access.Overrun{Logins: list("amy", "bob"), ByDestroy: true}),
		says:     list("Error: At least 2 people would lose access", "moved block", "EPM_REMOVAL_LIMIT=2"),
	}, {
		name:     "unless the provider block overrides the variable",
		messages: overLimit(access.Overrun{Logins: list("amy", "bob"), ByDestroy: true, Limit: access.Limit{Source: "removal_limit", IsInProviderBlock: true}}),
		lacks:    list("EPM_REMOVAL_LIMIT"),
	}})
}
