package audit_test

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-epm/internal/audit"
)

var timeKey = regexp.MustCompile(`"time":"\d{4}-\d\d-\d\dT[\d:]{8}Z",`)

func newLog(path string) *audit.Log {
	return audit.New(audit.Settings{Path: path}, "epm.example.com", func() string { return "robot" })
}

func TestWhatAppendAddsToTheFile(t *testing.T) {
	const start = `{"environment":"epm.example.com","account":"robot","resource":"r",`
	take := audit.Line{Resource: "r", Action: audit.Take, Login: "amy", Group: "FP&A", Result: audit.Done}
	const takeText = start + `"action":"take","login":"amy","group":"FP&A","result":"done"}` + "\n"
	for _, r := range []struct {
		name, before string
		line         audit.Line
		want         string
	}{
		{"a name can be found with grep", "", take, takeText},
		{"earlier lines stay", "{}\n", take, "{}\n" + takeText},
		{"a torn line spoils no later one", `{"ti`, take, `{"ti` + "\n" + takeText},
		{
			"a name cannot forge a line", "", audit.Line{Resource: "r", Action: audit.Give, Login: "a\"}\n{", Role: "User", Result: audit.Sending},
			start + `"action":"give","login":"a\"}\n{","role":"User","result":"sending"}` + "\n",
		},
		{
			"an empty group has an empty list of members", "", audit.Line{Resource: "r", Action: audit.DeleteGroup, Group: "G", Members: []string{}, Result: audit.Refused},
			start + `"action":"delete_group","group":"G","members":[],"result":"refused"}` + "\n",
		},
	} {
		path := filepath.Join(t.TempDir(), "audit.jsonl")
		if err := os.WriteFile(path, []byte(r.before), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := newLog(path).Append([]audit.Line{r.line}); err != nil {
			t.Fatal(err)
		}
		content, err := os.ReadFile(path)
		if got := timeKey.ReplaceAllString(string(content), ""); err != nil || got != r.want {
			t.Errorf("%s: the file has %q, %v", r.name, got, err)
		}
	}
}

func TestFileIsNotCreatedForNoLines(t *testing.T) {
	path := filepath.Join(t.TempDir(), "audit.jsonl")
	if err := newLog(path).Append(nil); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path); !os.IsNotExist(err) {
		t.Errorf("the file exists: %v", err)
	}
}

func TestFileThatCannotBeWrittenIsAnError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "audit.jsonl")
	err := newLog(path).Append([]audit.Line{{}})
	if failure, ok := errors.AsType[*audit.Error](err); !ok || failure.Path != path || !errors.Is(err, os.ErrNotExist) {
		t.Errorf("error = %v", err)
	}
}

func TestReferenceIsTextAndIsCutByCharacters(t *testing.T) {
	path := filepath.Join(t.TempDir(), "audit.jsonl")
	log := audit.New(audit.Settings{Path: path, Reference: "\"\n" + strings.Repeat("é", 300)}, "", func() string { return "" })
	if err := log.Append([]audit.Line{{}, {}}); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if want := `"reference":"\"\n` + strings.Repeat("é", 254) + `",`; err != nil || strings.Count(string(content), want) != 2 {
		t.Errorf("the file has %s, %v", content, err)
	}
}
