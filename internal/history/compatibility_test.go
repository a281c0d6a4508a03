package history_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Each folder in testdata was written by the script and the provider of that release, for one
// environment. In 0.5.0, pnovak left, and rkhan was given a group by hand. In 0.6.0, nbaker joined,
// and pnovak was made an administrator by hand.
func TestEvidenceOfEachReleaseIsReadAloneAndTogether(t *testing.T) {
	const (
		leaves = "e5c4db4d185e3d96587727cd3954c76eaeb200fa"
		joins  = "9d659b5d9ab2f516949382345d5b208e05f382b8"

		unknownResults = "Runs of 0.5.0, which have no run.json, so that their result is not known: 3"
		failedRun      = `The run "2026-12-25T193240Z-106-1" failed: "The plan undoes a change that was made by hand`
	)
	changesOf050 := []string{
		"pnovak,User,,direct,,,2026-12-25T19:32:04Z,," + leaves,
		"pnovak,,FP&A (EU),direct,,,2026-12-25T19:32:04Z,," + leaves,
		"rkhan,,Finance Planners,direct,,2026-12-25T19:32:01Z,2026-12-25T19:32:07Z,no record," + leaves,
	}
	changesOf060 := []string{
		"nbaker,Viewer,,direct,,2026-12-25T19:32:37Z,," + joins + ",",
		"nbaker,,EU Analysts,direct,,2026-12-25T19:32:37Z,," + joins + ",",
		"nbaker,,FP&A (EU),group,EU Analysts,2026-12-25T19:32:37Z,," + joins + ",",
		"pnovak,Service Administrator,,direct,,2026-12-25T19:32:37Z,2026-12-25T19:32:40Z,no record (inactive)," + joins,
	}
	for _, test := range []struct{ releases, changes, basis []string }{
		{[]string{"0.5.0"}, changesOf050, []string{"Runs: 3,", unknownResults}},
		{[]string{"0.6.0"}, changesOf060, []string{"Runs: 3,", failedRun}},
		{[]string{"0.5.0", "0.6.0"}, slices.Concat(changesOf050, changesOf060), []string{"Runs: 6,", unknownResults, failedRun}},
	} {
		t.Run(strings.Join(test.releases, " and "), func(t *testing.T) {
			folder := t.TempDir()
			for _, release := range test.releases {
				if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", release))); err != nil {
					t.Fatal(err)
				}
			}
			stdout, stderr, code := ask(folder)
			if code != 0 {
				t.Fatalf("history ends with %d: %s", code, stderr)
			}

			rows := strings.Split(strings.TrimSpace(stdout), "\n")[1:]
			changes := slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return strings.HasSuffix(row, ",,,,") })
			const unchanged = 19
			if len(rows)-len(changes) != unchanged || !slices.Equal(slices.Sorted(slices.Values(changes)), slices.Sorted(slices.Values(test.changes))) {
				t.Errorf("history prints:\n%s", stdout)
			}
			for _, text := range test.basis {
				if !strings.Contains(stderr, text) {
					t.Errorf("%q is missing from:\n%s", text, stderr)
				}
			}
		})
	}
}

// That release took pnovak's group in a run that failed for a typo, and then mlee's.
func TestEvidenceOfRelease070IsReadAndItsHashesAreChecked(t *testing.T) {
	e := newEvidence(t)
	if err := os.CopyFS(e.folder, os.DirFS(filepath.Join("testdata", "0.7.0"))); err != nil {
		t.Fatal(err)
	}
	e.want("-login pnovak", "pnovak,User,,direct,,,,,", "pnovak,,FP&A (EU),direct,,,2026-12-31T07:50:44,,255c7952117bfd2fd7dbb1609462a25197b3986f")

	const failedRun = "2026-12-31T075045Z-108-1"
	e.write(failedRun+"/audit.jsonl", "")
	e.wantError("", "does not match its SHA-256")
	if err := os.Remove(filepath.Join(e.folder, failedRun, "run.json")); err != nil {
		t.Fatal(err)
	}
	e.wantError("", filepath.Join(failedRun, "run.json"))
}
