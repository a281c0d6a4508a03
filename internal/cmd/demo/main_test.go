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
	if lines := strings.Count(rest, "\n"); lines > 150 {
		t.Errorf("the demo has %d lines, so its messages do not stand out", lines)
	}
	for _, text := range []string{
		"simulator", "asmith, jdoe, john.doe@example.com, mlee", "The apply will fail", `did you mean "jdoe"?`,
		"Error: EPM does not show 1 login", ": asmith, jdoe, mlee", "Apply complete!", ": asmith, mlee", "1 login is a member", "1 changed", ": asmith, mlee",
		"nbaker has: nothing", "1 added", "+ pnovak", "Access changes for 3 people", "- all access, from 2",
		`"login":"pnovak","role":"User","result":"done"`, "rkhan has: Finance Planners, the role User", "pnovak has: nothing", "simulator",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			t.Fatalf("%q is missing or out of place in:\n%s", text, &out)
		}
	}
}
