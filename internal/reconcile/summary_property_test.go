package reconcile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/message"
)

func TestSummaryIsExactlyWhatTheApplyDoes(t *testing.T) {
	t.Parallel()
	compared := 0
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			o, stop := drawOrganisation(t)
			defer stop()
			// No plan can announce the loss of what EPM hides until the apply has begun.
			o.quirks.HideRolelessUsers, o.quirks.HideContainedRoles, o.quirks.IDCSRoleShowsAsDirect = false, false, false
			o.quirks.BothWays = epmsim.BothWaysShowsTwice
			o.endFaults()
			// If a group gives someone's only predefined role, EPM refuses the removals that go beside it.
			o.sim.DeleteGroup(operators)
			o.sim.SetUser(epmsim.SampleAdministrator())
			h := &rosterHistory{organisation: o, judge: newRosterJudge(o)}
			h.resource.config = access.Roster{Users: map[string]access.Access{}}
			for range rapid.IntRange(1, 4).Draw(t, "changes") {
				h.resource.config = drawRosterEdits(t, h.resource.config, staff, teams[:3])
				h.correctWhatEPMMustRefuse()
				_, planned := h.plan(t.Context(), &h.resource)
				before := o.truth()
				changesBefore := len(o.sim.Changes())
				if planned.HasError() {
					continue // The summary shows what was asked for, and Terraform applies nothing.
				}
				h.applyPlanned(t.Context(), &h.resource)
				var done []string
				for _, change := range o.sim.Changes()[changesBefore:] {
					done = append(done, summaryLineOf(change))
				}
				slices.Sort(done)
				// The role report lacks someone with no predefined role, so it hides their granular roles too.
				isHidden := func(line string) bool {
					login, _, _ := strings.Cut(line, " ")
					isGranular := strings.Contains(line, strings.ToLower(adHoc)) || strings.Contains(line, strings.ToLower(epmsim.AccessControlView))
					return isGranular && !before.active[login]
				}
				done = slices.DeleteFunc(done, isHidden)
				if announced := slices.DeleteFunc(summaryLines(planned), isHidden); !slices.Equal(announced, done) {
					t.Fatalf("the summary has %q, and the apply did %q", announced, done)
				}
				compared += len(done)
			}
		})
	})
	if compared < 500 {
		t.Errorf("only %d changes were compared", compared)
	}
}

func summaryLineOf(change epmsim.Change) string {
	start := map[epmsim.Call]string{epmsim.AddUsers: "+ group", epmsim.RemoveV2: "- group", epmsim.Assign: "+ role", epmsim.Unassign: "- role"}
	return strings.ToLower(fmt.Sprintf("%s %s %q", change.Login, start[change.Call], change.Target))
}

// summaryLines reads the warning as a reviewer would, and puts the login before each change.
func summaryLines(messages message.Messages) []string {
	var lines []string
	for _, message := range messages {
		if !strings.HasPrefix(message.Summary, "Access changes for") {
			continue
		}
		for entry := range strings.SplitSeq(message.Detail, "\n\n") {
			changes := strings.Split(entry, "\n    ")
			logins := strings.TrimSpace(changes[0][strings.Index(changes[0], ":")+1:])
			for login := range strings.SplitSeq(logins, ", ") {
				for _, change := range changes[1:] {
					lines = append(lines, strings.ToLower(login+" "+change))
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}
