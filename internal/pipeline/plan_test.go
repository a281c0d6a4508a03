package pipeline

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
)

// storedPlan reads what the real CLI printed in a test of the package recipes, whose flag
// -store-plans writes these files again. edits are pairs of old and new text.
func storedPlan(t *testing.T, name string, edits ...string) *plan {
	t.Helper()
	lines := func(file string) []string {
		text, err := os.ReadFile(filepath.Join("testdata", name, file))
		if err != nil {
			t.Fatal(err)
		}
		return strings.Split(strings.NewReplacer(edits...).Replace(string(text)), "\n")
	}
	p := &plan{output: output{stage: firstPlan, release: "0.999.0"}, textLines: lines("show-no-color.txt")}
	for _, line := range lines("plan-json.txt") {
		p.read(line)
	}
	p.end(exit{succeeded: true}, nil)
	if err := p.readSaved(lines("show-json.txt")); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *plan) reviewText() string {
	return review{failures: p.reviewVerdict(), notes: p.judged(p.notes), resources: p.changedResources(), summaries: p.summaries(), planText: p.text()}.markdown()
}

func wantFailures(t *testing.T, got failures, starts ...string) {
	t.Helper()
	if !slices.EqualFunc(got, starts, strings.HasPrefix) {
		t.Errorf("the failures are %q, want %q", got, starts)
	}
}

func wantInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := strings.Join(strings.Fields(text), " ")
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is missing or out of place in:\n%s", part, text)
		}
	}
}

func wantNone(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q is in:\n%s", part, text)
		}
	}
}

func TestReviewPassesBesideAnOldProblemAndTellsEachKindOfChangeApart(t *testing.T) {
	p := storedPlan(t, "leavers")
	wantFailures(t, p.reviewVerdict())
	wantFailures(t, p.firstPlanVerdict())
	wantFailures(t, p.lastPlanVerdict(), "These problems are left: The apply still fails", "The last plan still changes: epm_group_user_removal.dropped")
	wantInOrder(t, p.reviewText(), "### Problems that exist without this change", "ghost", "### Resources that change", "delete epm_group_user_removal.dropped",
		"### Summary Access changes for 3 people", `rkhan - group "EU Analysts" = not in group "FP&A (EU)", and kept out from now on`,
		`nbaker + role "Viewer"`, `pnovak = no longer kept out of group "EU Analysts"`, `asmith = waits to lose group "FP&A (EU)"`, "### Warnings", "<details>")
	wantNone(t, p.reviewText(), "nested group", "JDOE\n      =", "jdoe\n      =", "A finding")
}

func TestNestedAccessFailsUnlessThePlanReallyRemovesTheMember(t *testing.T) {
	p := storedPlan(t, "leavers", `\"Effect\":1`, `\"Effect\":3`)
	wantFailures(t, p.reviewVerdict(), `The plan warns: 1 login has the access of "FP&A (EU)" through a nested group`)
}

func TestReviewFailsForEachThingThatTheChangeBrings(t *testing.T) {
	p := storedPlan(t, "failures")
	wantFailures(t, p.reviewVerdict(), "The plan warns:", "These checks have failed: rule")
	wantInOrder(t, p.reviewVerdict()[0], "through a nested group", "through an IDCS group or a role")
	wantFailures(t, p.firstPlanVerdict(), "The plan undoes a change that was made by hand: epm_group_user_removal.old")
	wantFailures(t, p.lastPlanVerdict(), "These problems are left:", "These checks have failed: live_rule; rule", "The last plan still changes: epm_group_user_removal.old")
	if report := p.accessReport("file"); !strings.HasPrefix(report.csv, "User Login,") || !report.isComplete || len(report.failures) > 0 {
		t.Errorf("the report is %+v", report)
	}
	wantNone(t, p.reviewText(), "data.epm_group.rule will be read", "john.doe@example.com")
}

func TestReportThatIsMissingOrIncompleteFails(t *testing.T) {
	for result, want := range map[string]string{"missing": "file could not be written. Why", "incomplete": "The access report is incomplete"} {
		p := storedPlan(t, "failures", `\"Report\":\"complete\",\"Warnings\":null`, `\"Report\":\"`+result+`\",\"Warnings\":[{\"Summary\":\"Why\"}]`)
		report := p.accessReport("file")
		wantFailures(t, report.failures, want)
		if report.isComplete {
			t.Errorf("a report that is %s counts as complete", result)
		}
	}
}

func TestLeaversIDCSGroupAndTaintedResourcesFailNoReview(t *testing.T) {
	p := storedPlan(t, "lasting")
	wantFailures(t, p.reviewVerdict())
	wantInOrder(t, p.reviewText(), "### The next step", "pnovak", "### Problems that exist without this change", "### Summary")
	wantNone(t, p.reviewText(), "will fail in 127.0.0.1: EPM")
	wantFailures(t, storedPlan(t, "lasting", `"logins":["ghost","rkhan"]`, `"logins":["rkhan"]`).reviewVerdict(), "The plan warns:")
}

func TestSensitiveResourceShowsOnlyItsAddressActionAndKindOfProblem(t *testing.T) {
	text := storedPlan(t, "sensitive").reviewText()
	wantInOrder(t, text, `epm_group_user_removal.secret has the problem "unknown login"`, "create epm_group_user_removal.group", "group will be created")
	wantNone(t, strings.ToLower(text), "jdoe", "mlee", "rkhan", "analysts", "planners")
}

func TestPlanThatCannotBeTrustedFails(t *testing.T) {
	for want, edit := range map[string][2]string{
		"The output of the plan could not be read, because a finding": {"0.999.0", "0.6.0"},
		"The provider gave no finding for these":                      {"A finding for the EPM pipeline", "Another title"},
		"The plan printed no summary":                                 {"change_summary", "log"},
		"The output of the plan could not be read, because a line":    {`"type":"version"`, `"type":`},
	} {
		wantFailures(t, storedPlan(t, "leavers", edit[0], edit[1]).reviewVerdict(), want)
	}
	p := storedPlan(t, "leavers")
	p.end(exit{stderr: "killed"}, nil)
	wantFailures(t, p.reviewVerdict(), "The plan has an error. The first error is: Terraform failed")
	wantFailures(t, storedPlan(t, "leavers", `\"CouldNotRead\":false`, `\"CouldNotRead\":true`).reviewVerdict(), "The plan could not read EPM")
}

func TestReviewFitsInACommentWhateverItHolds(t *testing.T) {
	long := slices.Repeat([]string{strings.Repeat("é @all\r", 5000)}, 30)
	r := review{failures: long, resources: long, summaries: long, planText: strings.Join(long, "")}
	for i, text := range long {
		n := note{stage: []stage{firstPlan, lastPlan}[i/7%2], weight: weight(i % 7)}
		n.Summary = strings.Repeat("x", i)
		n.Detail = text
		r.notes = append(r.notes, n)
	}
	text := r.markdown()
	if len(text) > mostBytes || !utf8.ValidString(text) {
		t.Errorf("review.md has %d bytes, or a broken letter", len(text))
	}
	wantInOrder(t, text, "### Errors", "### Summary", "### Warnings", "</details>")
	wantNone(t, text, "\né", "\r")
}

func TestLogStartsNoCommandAndSaysEachMessageOnce(t *testing.T) {
	var printed strings.Builder
	log := newLog(&printed)
	log.print("::a\n \u00a0::b\r::c provider::epm ##[d] ##vso[e]")
	if want := "\\::a\n \u00a0\\::b\r\\::c provider::epm ##\\[d] ##vso\\[e]\n"; printed.String() != want {
		t.Errorf("the log is %q", printed.String())
	}
	p := storedPlan(t, "leavers")
	log.printNotes(p.judged(p.notes))
	log.printNotes(p.judged(p.notes))
	if count := strings.Count(printed.String(), "EPM does not show 1 login"); count != 1 {
		t.Errorf("the message is there %d times", count)
	}
}

func TestAccessThatGoesUncheckedFailsTheRunAndNoReview(t *testing.T) {
	p := &plan{output: output{stage: lastPlan, succeeded: true, hasSummary: true}}
	p.notes = []note{{Message: message.Message{Summary: "Unchecked", FailsStrict: true}, isFinding: true}}
	wantFailures(t, p.reviewVerdict())
	wantFailures(t, p.lastPlanVerdict(), "These problems are left: Unchecked")
}

func TestUnlistedPersonInAnIDCSGroupIsALeaverOnlyIfThePlanTakesTheirAccess(t *testing.T) {
	unlisted := [2]string{string(access.ProblemLeaverInIDCS), string(access.ProblemUnlistedInIDCS)}
	wantFailures(t, storedPlan(t, "lasting", unlisted[0], unlisted[1]).reviewVerdict())
	wantFailures(t, storedPlan(t, "lasting", unlisted[0], unlisted[1], `\"login\":\"pnovak`, `\"login\":\"other`).reviewVerdict(), "The plan warns:")
}

func TestDeletedBlockThatIsSensitiveNamesNobody(t *testing.T) {
	p := storedPlan(t, "leavers")
	p.sensitive["epm_group_user_removal.dropped"] = true
	wantNone(t, p.reviewText(), "pnovak")
}

func TestRunHasNotPassedUntilItHasFinished(t *testing.T) {
	t.Chdir(t.TempDir())
	r := &run{isApply: true}
	for _, want := range []string{`"passed": false`, `"passed": true`} {
		r.writeRecord()
		text, err := os.ReadFile("run.json")
		if err != nil {
			t.Fatal(err)
		}
		wantInOrder(t, string(text), want)
		r.record.Finished = new(now())
	}
}

func TestReviewFailsForAReportOnlyIfTheConfigurationIsTheCause(t *testing.T) {
	reports := func(results ...message.ReportResult) *plan {
		p := &plan{output: output{stage: firstPlan, succeeded: true, hasSummary: true}}
		for _, result := range results {
			p.findings = append(p.findings, finding{Finding: message.Finding{Report: result}, address: string(result)})
		}
		return p
	}
	wantFailures(t, reports(message.ReportMissing).reviewVerdict())
	wantFailures(t, reports(message.ReportMissing, message.ReportComplete).reviewVerdict(), "There are several access reports")

	deferred := reports()
	deferred.saved.ResourceChanges = []*tfjson.ResourceChange{{Type: reportType, Address: "data.epm_access_report.now"}}
	wantFailures(t, deferred.reviewVerdict(), "The access report could not be written. The plan must read")
}
