package message

import (
	"encoding/json"
	"maps"
	"os"
	"regexp"
	"testing"
)

func TestScriptMatchesOnlyTheWordsThatNeverChange(t *testing.T) {
	script, err := os.ReadFile("../../examples/pipeline/epm-ci.sh")
	if err != nil {
		t.Fatal(err)
	}
	var matched map[string]string
	if err := json.Unmarshal(regexp.MustCompile(`(?s)\nwords='(.*?)'`).FindSubmatch(script)[1], &matched); err != nil {
		t.Fatal(err)
	}
	want := map[string]string{
		"summary": summaryWords, "willFail": willFailWords, "drift": driftWords, "undoneDrift": undoneDriftWords,
		"noMember": noMemberWords, "waiting": waitingWords, "groupsRefused": groupsRefusedWords, "groupsUnread": groupsUnreadWords,
		"noReport": noReportWords, "reportUnread": reportUnreadWords, "incompleteReport": incompleteReportWords, "underStrict": underStrictWords,
	}
	if !maps.Equal(matched, want) {
		t.Errorf("the script matches %q, want %q", matched, want)
	}
}
