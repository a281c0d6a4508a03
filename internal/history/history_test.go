package history_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/history"
)

// In these tests, run N happens on day N of March 2027. Its reports span the seconds 0 to 1 and
// 8 to 9, its writes are sent at second 3, and their results come at second 5.
func at(day, second int) time.Time { return time.Date(2027, 3, day, 12, 0, second, 0, time.UTC) }

// folderOfRuns is one environment's folder.
type folderOfRuns struct {
	t      *testing.T
	folder string
	days   int
}

func newEvidence(t *testing.T) *folderOfRuns { return &folderOfRuns{t: t, folder: t.TempDir()} }

const missing = "missing"

// night is one run. A report has rows of login,role,group,source,through separated by "; ", and
// starts with "!" if it is incomplete. Everyone who has a role is active.
type night struct {
	before, after string
	log           []audit.Line
	environment   string
	is050         bool
}

func (e *folderOfRuns) write(name, content string) {
	e.t.Helper()
	path := filepath.Join(e.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		e.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		e.t.Fatal(err)
	}
}

func folderOf(day int) string { return at(day, 10).Format("2006-01-02T150405Z") + "-7-1" }

func (e *folderOfRuns) add(nights ...night) *folderOfRuns {
	for _, n := range nights {
		e.days++
		dir := folderOf(e.days) + "/"
		var reports []string
		for i, report := range []struct{ name, rows string }{{"before", n.before}, {"after", n.after}} {
			if report.rows == missing {
				continue
			}
			rows, isIncomplete := strings.CutPrefix(report.rows, "!")
			e.write(dir+"access-"+report.name+".csv", reportOf(rows))
			reports = append(reports, fmt.Sprintf(`%q:{"started":%q,"finished":%q,"complete":%t}`,
				report.name, at(e.days, 8*i).Format(time.RFC3339), at(e.days, 8*i+1).Format(time.RFC3339), !isIncomplete))
			if isIncomplete {
				e.write(dir+"review.md", "### Warnings\n\n    Warning: The access report is incomplete in epm\n    (data.epm_access_report.now)\n\n")
			}
		}
		e.write(dir+"audit.jsonl", e.logOf(n))
		if !n.is050 {
			e.write(dir+"run.json", fmt.Sprintf(`{"environment":%q,"started":%q,"finished":%q,"passed":true,"reports":{%s}}`,
				n.environment, at(e.days, 0).Format(time.RFC3339), at(e.days, 10).Format(time.RFC3339), strings.Join(reports, ",")))
		}
	}
	return e
}

func reportOf(rows string) string {
	text := "User Login,First Name,Last Name,Email,Active,Role,Group,Source,Through\n"
	for row := range strings.SplitSeq(rows, "; ") {
		login, rest, found := strings.Cut(row, ",")
		if !found {
			continue
		}
		active := "No"
		if strings.Contains(rows, login+",User,") || strings.Contains(rows, login+",Viewer,") {
			active = "Yes"
		}
		text += fmt.Sprintf("%s,,,,%s,%s\n", login, active, rest)
	}
	return text
}

func (e *folderOfRuns) logOf(n night) string {
	var text strings.Builder
	for _, line := range n.log {
		line.Reference = fmt.Sprint("c", e.days)
		sending := line
		sending.Result = audit.Sending
		sending.Time = at(e.days, 3).Format(time.RFC3339)
		line.Time = at(e.days, 5).Format(time.RFC3339)
		_ = json.NewEncoder(&text).Encode(sending)
		if line.Result != audit.Sending {
			_ = json.NewEncoder(&text).Encode(line)
		}
	}
	return text.String()
}

func ask(folder string, options ...string) (stdout, stderr string, code int) {
	var out, errs strings.Builder
	code = history.Main(append(options, folder), &out, &errs)
	return out.String(), errs.String(), code
}

// want compares the rows, in which a time is its day and its second.
func (e *folderOfRuns) want(options string, rows ...string) (stderr string) {
	e.t.Helper()
	stdout, stderr, code := ask(e.folder, strings.Fields(options)...)
	got := strings.NewReplacer("2027-03-0", "", "T12:00:", ":", "Z,", ",").Replace(stdout)
	want := strings.Join(append([]string{"User Login,Role,Group,Source,Through,From,Until,Given By,Taken By"}, rows...), "\n") + "\n"
	if code != 0 || got != want {
		e.t.Errorf("history %s ends with %d, %s and prints:\n%swant:\n%s", options, code, stderr, got, want)
	}
	return stderr
}

func (e *folderOfRuns) wantError(options, text string) {
	e.t.Helper()
	stdout, stderr, code := ask(e.folder, strings.Fields(options)...)
	if code == 0 || stdout != "" || !strings.Contains(stderr, text) {
		e.t.Errorf("history %s ends with %d, and prints %q and %q", options, code, stdout, stderr)
	}
}

func step(action audit.Action, group string, result audit.LineResult) audit.Line {
	return audit.Line{Action: action, Login: "AMY", Group: group, Result: result}
}

const (
	user      = "amy,User,,direct,"
	member    = user + "; amy,,A,direct,"
	inherited = member + "; amy,,Outer,group,A"
)

func TestPeriods(t *testing.T) {
	give := func(result audit.LineResult) []audit.Line { return []audit.Line{step(audit.Give, "a", result)} }
	take := func(result audit.LineResult) []audit.Line { return []audit.Line{step(audit.Take, "A", result)} }
	still := func(rows string) night { return night{before: rows, after: rows} }
	for name, c := range map[string]struct {
		nights []night
		want   string
	}{
		"a done write explains the inherited row too": {
			[]night{{before: user, log: []audit.Line{step(audit.Give, "A", audit.Done)}, after: inherited}, {before: inherited, log: take(audit.Done), after: user}},
			"amy,,A,direct,,1:03,2:05,c1,c2; amy,,Outer,group,A,1:03,2:05,c1,c2"},
		"a change by hand that only the first report shows": {
			[]night{still(user), {before: member, log: take(audit.Done), after: user}}, "amy,,A,direct,,1:08,2:05,no record,c2"},
		"nesting by hand is not explained by an earlier gain": {
			[]night{{before: user, log: []audit.Line{step(audit.Give, "A", audit.Done)}, after: member}, still(inherited)},
			"amy,,A,direct,,1:03,,c1,; amy,,Outer,group,A,1:08,,no record,"},
		"access that no report shows": {
			[]night{still(user), {before: user, log: take(audit.Done), after: missing}}, "amy,,A,direct,,2:00,2:05,no record,c2"},
		"the last report still shows what was taken": {
			[]night{{before: member, log: take(audit.Done), after: member}, still(user)}, "amy,,A,direct,,,2:01,,c1"},
		"the last report does not show yet what was given": {
			[]night{{before: user, log: give(audit.Done), after: user}, still(member)}, "amy,,a,direct,,1:03,,c1,"},
		"added back after a run without its last report": {
			[]night{{before: member, log: take(audit.Done), after: missing}, still(member)}, "amy,,A,direct,,,1:05,,c1; amy,,A,direct,,1:03,,no record,"},
		"a write with no result shows in the next run": {
			[]night{{before: member, log: take(audit.Sending), after: missing}, still(user)}, "amy,,A,direct,,,2:01,,c1 (unconfirmed)"},
		"an unconfirmed gain may have been made by hand before it": {
			[]night{{before: user, log: give(audit.Unconfirmed), after: member}}, "amy,,a,direct,,1:00,,c1 (unconfirmed),"},
		"an unconfirmed write explains nothing after the next run": {
			[]night{{before: member, log: take(audit.Unconfirmed), after: member}, still(member), still(user)}, "amy,,A,direct,,,3:01,,no record"},
		"the job of a cancelled run ends between the next run's first report and its write": {
			[]night{{before: member, log: take(audit.Unconfirmed), after: missing}, {before: member, log: take(audit.Refused), after: user}},
			"amy,,A,direct,,,2:09,,c1 (unconfirmed)"},
		"a done write explains a change before an unconfirmed one does": {
			[]night{{before: member, log: take(audit.Unconfirmed), after: missing}, {before: member, log: take(audit.Done), after: user}}, "amy,,A,direct,,,2:05,,c2"},
		"a refused write explains nothing": {
			[]night{{before: member, log: take(audit.Refused), after: user}}, "amy,,A,direct,,,1:09,,no record"},
		"an incomplete report neither ends a period nor shows that one had not begun": {
			[]night{still(member), still("!" + user), {before: inherited, after: missing}}, "amy,,A,direct,,,,,; amy,,Outer,group,A,1:08,,no record,"},
		"a deletion explains its members' rows": {
			[]night{{before: inherited, log: []audit.Line{{Action: audit.DeleteGroup, Group: "A", Members: []string{"amy"}, Result: audit.Done}}, after: user}},
			"amy,,A,direct,,,1:05,,c1; amy,,Outer,group,A,,1:05,,c1"},
		"a rename ends no period, even if the report lags": {
			[]night{{before: inherited, log: []audit.Line{{Action: audit.UpdateGroup, Group: "B", PreviousName: "A", Result: audit.Done}}, after: inherited},
				still(user + "; amy,,B,direct,; amy,,Outer,group,B")},
			"amy,,B,direct,,,,,; amy,,Outer,group,B,,,,"},
		"a report decides an unconfirmed rename": {
			[]night{{before: member, log: []audit.Line{{Action: audit.UpdateGroup, Group: "B", PreviousName: "A", Result: audit.Sending}}, after: missing},
				still(user + "; amy,,B,direct,")},
			"amy,,B,direct,,,,,"},
		"the reports of 0.5.0 lie between two folders": {
			[]night{{before: user, after: user, is050: true}, {before: user, after: user, is050: true}, {before: member, after: "!" + user, is050: true}, still(user)},
			"amy,,A,direct,,1:10,4:01,no record,no record"},
	} {
		t.Run(name, func(t *testing.T) {
			newEvidence(t).add(c.nights...).want("", append([]string{"amy,User,,direct,,,,,"}, strings.Split(c.want, "; ")...)...)
		})
	}
}

func TestHiddenAccountIsCalledInactive(t *testing.T) {
	const withoutAmy = "bob,User,,direct,"
	newEvidence(t).add(night{before: member, after: member}, night{before: withoutAmy, after: withoutAmy}, night{before: member, after: member}).want("-group a",
		"amy,,A,direct,,,2:01,,no record (inactive)", "amy,,A,direct,,2:08,,no record (inactive),")
}

func TestFiltersCombineAndFindMarkedQuotedAndOldNames(t *testing.T) {
	const rows = `'00123,User,,direct,; '00123,,"Plan,Budget",direct,; bob,,'Mar-26,direct,`
	rename := audit.Line{Action: audit.UpdateGroup, Group: "=New", PreviousName: "Mar-26", Result: audit.Done}
	e := newEvidence(t).add(night{before: rows, after: rows}, night{before: rows, log: []audit.Line{rename}, after: "bob,,'=New,direct,"}, night{before: "bob,,'=New,direct,", after: missing})
	const budget = `'00123,,"Plan,Budget",direct,,,2:09,,no record (inactive)`
	e.want("-login 00123 -group plan,budget", budget)
	e.want("-login '00123 -group USER -on 2027-03-02", "'00123,User,,direct,,,2:09,,no record (inactive)")
	e.want("-group mar-26", "bob,,'=New,direct,,,,,")
	e.want("-on 2027-03-03", "bob,,'=New,direct,,,,,")
	if stderr := e.want("-login 00123 -on 2027-03-03"); !strings.Contains(stderr, "No period matches") {
		t.Errorf("an empty answer says only %q", stderr)
	}
	e.wantError("-login 123", `the login "123"`)
	e.wantError("-group Plan", `no group or role named "Plan"`)
	e.wantError("-on 2027-03-04", "outside the evidence")
	e.wantError("-on 2027-02-28", "outside the evidence")
	e.wantError("-on 03/01/2027", "a day such as")
	e.wantError("-login=", "not empty")
}

func TestRepeatedOldAndTornLinesCountRightly(t *testing.T) {
	first := night{before: member, log: []audit.Line{step(audit.Take, "A", audit.Done)}, after: user}
	e := newEvidence(t).add(first)
	log := e.logOf(first) + `{"time":"2027-03-01T12:00:0` + "\n"
	e.write(folderOf(1)+"/audit.jsonl", log)
	e.days++ // The folder of the second run is lost, and the runner has kept its log.
	log += e.logOf(night{log: []audit.Line{step(audit.Give, "A", audit.Done)}})
	e.add(night{before: member, after: member})
	e.write(folderOf(3)+"/audit.jsonl", log)
	stderr := e.want("-group A", "amy,,A,direct,,,1:05,,c1", "amy,,A,direct,,2:03,,c2,")
	for _, text := range []string{"Runs: 2,", "skipped: 1", "Longest gap between two reports: 47h59m52s"} {
		if !strings.Contains(stderr, text) {
			t.Errorf("standard error lacks %q:\n%s", text, stderr)
		}
	}
}

func TestEvidenceThatCannotAnswerIsAnError(t *testing.T) {
	whole := night{before: user, after: user}
	newEvidence(t).wantError("", "holds no run")
	newEvidence(t).add(night{before: missing, after: missing}).wantError("", "has an access report")
	inTest := night{before: user, after: user, environment: "test"}
	moved := newEvidence(t).add(inTest, night{before: user, after: user, environment: "production"})
	if _, stderr, code := ask(moved.folder); code != 0 || !strings.Contains(stderr, `changed to "production"`) {
		t.Errorf("one change of address gives %d and %q", code, stderr)
	}
	moved.add(inTest).wantError("", "take turns")

	environments := newEvidence(t)
	environments.write("production/"+folderOf(1)+"/run.json", "{}")
	environments.wantError("", "Name the folder of one environment")

	for file, contents := range map[string][]string{
		"access-after.csv": {"", "No outputs found\n", reportOf(""), strings.TrimSuffix(reportOf(member), "\n"), reportOf(user) + "bob,,\n", reportOf("amy,,,direct,")},
		"run.json":         {"", "{}", `{"started":"yesterday"}`},
		"audit.jsonl":      {strings.Repeat("x", 33<<20)},
	} {
		for _, content := range contents {
			e := newEvidence(t).add(whole)
			e.write(folderOf(1)+"/"+file, content)
			e.wantError("", file)
		}
	}
	huge := newEvidence(t).add(whole)
	if err := os.Truncate(filepath.Join(huge.folder, folderOf(1), "access-before.csv"), 1<<30); err != nil {
		t.Fatal(err)
	}
	huge.wantError("", `access-before.csv": it is larger than 64 MiB`)
}

func TestReportThatRunJSONDoesNotNameIsIgnoredAndFailedRunsAreListed(t *testing.T) {
	e := newEvidence(t).add(night{before: user, after: user}, night{})
	e.write(folderOf(2)+"/run.json", `{"started":"2027-03-02T12:00:00Z","finished":null,"passed":false,"reports":{}}`)
	e.write(folderOf(3)+"/run.json", `{"started":"2027-03-03T12:00:00Z","finished":"2027-03-03T12:00:09Z","failures":["The apply has failed."]}`)
	stderr := e.want("", "amy,User,,direct,,,,,")
	if !strings.Contains(stderr, "lacks access-after.csv, and did not finish") || !strings.Contains(stderr, `failed: "The apply has failed."`) {
		t.Errorf("standard error has:\n%s", stderr)
	}
}
