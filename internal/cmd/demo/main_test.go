package main

import (
	"strings"
	"testing"
)

func TestDemoTellsTheWholeStoryInOrder(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	rest := out.String()
	for _, text := range []string{
		"simulator", "asmith, jdoe, john.doe@example.com, mlee", `did you mean "jdoe"?`, "former.intern is not found",
		": asmith, mlee", ": asmith, jdoe, mlee", "updated in-place", ": asmith, mlee",
		`EPM will refuse to remove 1 member of "FP&A (EU)"`, "3 added", `"FP&A (EU)": asmith`,
		"nbaker has: nothing", "1 added", "+ pnovak", "Access changes for 3 people", "- all access, from 2",
		`"login":"pnovak","role":"User","result":"done"`, "rkhan has: Finance Planners, the role User", "pnovak has: nothing", "simulator",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			t.Fatalf("%q is missing or out of place in:\n%s", text, &out)
		}
	}
}
