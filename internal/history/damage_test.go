package history_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-epm/internal/audit"
)

func (e *folderOfRuns) copyRun(day int, name string) {
	e.t.Helper()
	if err := os.CopyFS(filepath.Join(e.folder, name), os.DirFS(filepath.Join(e.folder, folderOf(day)))); err != nil {
		e.t.Fatal(err)
	}
}

func withALeaver(t *testing.T) *folderOfRuns {
	return newEvidence(t).add(night{before: member, log: []audit.Line{step(audit.Take, "A", audit.Done)}, after: user, environment: "production"})
}

func TestRunThatIsThereTwiceCountsOnceUnlessItsCopiesDiffer(t *testing.T) {
	e := withALeaver(t)
	e.copyRun(1, "artifact")
	if stderr := e.want("-group A", "amy,,A,direct,,,1:05,,c1"); !strings.Contains(stderr, "Runs: 1,") {
		t.Errorf("standard error has:\n%s", stderr)
	}
	e.write("artifact/access-before.csv", reportOf(user))
	e.wantError("", "two copies of one run, and differ")
}

func TestDamageThatNeedsNoHashIsAnErrorThatNamesTheFile(t *testing.T) {
	for name, content := range map[string]string{
		"run.ZIP":                         "PK",
		"download/run.zip":                "PK",
		folderOf(1) + "/access-after.csv": reportOf("Andr\xe9,User,,direct,"),
		folderOf(1) + "/audit.jsonl":      `{"time":"2027-03-01T12:00:05Z","action":"take","login":"Andr` + "\xe9" + `","group":"A","result":"done"}` + "\n",
	} {
		e := withALeaver(t)
		e.write(name, content)
		e.wantError("", filepath.FromSlash(name))
	}
	e := withALeaver(t)
	if err := os.Remove(filepath.Join(e.folder, folderOf(1), "access-before.csv")); err != nil {
		t.Fatal(err)
	}
	e.wantError("", "access-before.csv")
}

func TestRunsThatOverlapMustNameOneEnvironment(t *testing.T) {
	e := withALeaver(t)
	const overlapping = `{"environment":%s,"started":"2027-03-01T12:00:02Z","finished":"2027-03-01T12:00:20Z","passed":true}`
	for _, environment := range []string{"null", `"test"`} {
		e.write("other/run.json", fmt.Sprintf(overlapping, environment))
		e.wantError("", folderOf(1))
		e.wantError("", `other" overlap in time`)
	}
	e.write("other/run.json", fmt.Sprintf(overlapping, `"production"`))
	stderr := e.add(night{before: user, after: user}).want("-group A", "amy,,A,direct,,,1:05,,c1")
	if !strings.Contains(stderr, "so that it could not be checked: 1") {
		t.Errorf("standard error has:\n%s", stderr)
	}
}

func TestFailedRunsAreNamedOrCountedInOneLine(t *testing.T) {
	e := withALeaver(t).add(night{before: user, after: missing})
	e.write(folderOf(3)+"/commit.txt", "abc\n")
	_, stderr, _ := ask(e.folder)
	if !strings.Contains(stderr, folderOf(3)+`" failed before its plan`) || strings.Contains(stderr, "0.5.0") {
		t.Errorf("standard error has:\n%s", stderr)
	}
	_, stderr, _ = ask(e.folder, "-login", "amy")
	if !strings.Contains(stderr, "lack a whole report: 2.") || strings.Contains(stderr, "The run ") {
		t.Errorf("standard error has:\n%s", stderr)
	}
}

func TestFileOverALimitIsAnErrorThatNamesTheLimit(t *testing.T) {
	var people, junk strings.Builder
	for i := range 200_002 {
		fmt.Fprintf(&people, "%d,,,,Yes,User,,direct,\n", i)
	}
	for i := range 10_001 {
		fmt.Fprintln(&junk, i)
	}
	for _, c := range []struct{ file, content, limit string }{
		{"access-after.csv", strings.Repeat(",", 1<<20), "256 KiB"},
		{"access-after.csv", reportOf(user) + strings.Repeat("\"\n\",", 1<<18), "256 KiB"},
		{"access-after.csv", reportOf(user) + strings.Repeat("\n", 2_000_000), "2000000 rows"},
		{"access-after.csv", reportOf(user) + people.String(), "200000 people"},
		{"audit.jsonl", junk.String(), "10000 lines"},
	} {
		e := withALeaver(t)
		e.write(folderOf(1)+"/"+c.file, c.content)
		if _, stderr, code := ask(e.folder); code != 1 || !strings.Contains(stderr, c.file) || !strings.Contains(stderr, c.limit) {
			t.Errorf("want the limit of %s, got %d and %q", c.limit, code, stderr)
		}
	}
}

func TestLogWithNoHashSkipsOnlyALineThatWasCutShort(t *testing.T) {
	const record = `{"time":"2027-03-01T12:00:05Z","action":"take","login":"amy","group":"A}é","result":"done"}`
	e := withALeaver(t)
	log := folderOf(1) + "/audit.jsonl"
	for length := range len(record) {
		e.write(log, record+"\n"+record[:length]+"\x00\n")
		if _, stderr, code := ask(e.folder); code != 0 || !strings.Contains(stderr, "skipped: 1") {
			t.Errorf("a line that was cut to %d bytes gives %d and %q", length, code, stderr)
		}
	}
	for _, edited := range []string{
		"\uFEFF" + record,
		record + "\r" + record,
		record + ",",
		"[" + record + "]",
		strings.Replace(record, "01T12", "01 12", 1),
		strings.Replace(record, `"result"`, `"Ergebnis"`, 1),
		"\xff\xfe" + strings.Join(strings.Split(record, ""), "\x00"),
	} {
		e.write(log, edited+"\n")
		e.wantError("", `audit.jsonl": it has a line that is neither a record nor the start of one`)
	}
}
