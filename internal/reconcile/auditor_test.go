package reconcile_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"terraform-provider-epm/internal/epmsim"
)

// failer is a testing.T or a rapid.T.
type failer interface {
	Errorf(format string, args ...any)
	Fatal(args ...any)
}

// auditor holds every test of this package to the audit log's promises. It knows only
// the file and the simulator.
type auditor struct {
	t    failer
	sim  *epmsim.Sim
	path string
	// checked is how many bytes earlier runs have written.
	checked int
	// wasMisled means that a reply has left something out since the last run was checked.
	wasMisled atomic.Bool
}

type auditLine struct {
	Action, Login, Group, Role, Result string
	PreviousName                       string `json:"previous_name"`
}

// subject is what a line is about, whether it gives or takes.
func (l auditLine) subject() auditLine {
	return auditLine{Login: strings.ToLower(l.Login), Group: strings.ToLower(l.Group), Role: strings.ToLower(l.Role)}
}

func newAuditor(t failer, sim *epmsim.Sim) *auditor {
	// Thousands of runs would wait for the disk, so memory comes first where there is such a folder.
	dir, err := os.MkdirTemp("/dev/shm", "audit-")
	if err != nil {
		dir, err = os.MkdirTemp("", "audit-")
	}
	if err != nil {
		t.Fatal(err)
	}
	return &auditor{t: t, sim: sim, path: filepath.Join(dir, "audit.jsonl")}
}

func (a *auditor) linesFrom(offset int) (lines []auditLine, size int) {
	content, err := os.ReadFile(a.path)
	if err != nil && !os.IsNotExist(err) {
		a.t.Fatal(err)
	}
	for text := range strings.Lines(string(content[offset:])) {
		var line auditLine
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			a.t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines, len(content)
}

// close checks that every change in the simulator has a sending line of its own.
func (a *auditor) close() {
	defer os.RemoveAll(filepath.Dir(a.path))
	lines, _ := a.linesFrom(0)
	announced := map[auditLine]int{}
	for _, line := range lines {
		if line.Result == "sending" {
			key := line.subject()
			key.Action = line.Action
			announced[key]++
		}
	}
	actions := map[epmsim.Call]string{
		epmsim.AddUsers: "give", epmsim.Assign: "give", epmsim.Submit: "take", epmsim.RemoveV2: "take", epmsim.Unassign: "take",
		epmsim.AddGroup: "create_group", epmsim.UpdateGroup: "update_group", epmsim.RemoveGroup: "delete_group",
	}
	for _, change := range a.sim.Changes() {
		key := auditLine{Login: change.Login, Group: change.Target}.subject()
		if change.Call == epmsim.Assign || change.Call == epmsim.Unassign {
			key.Role, key.Group = key.Group, ""
		}
		key.Action = actions[change.Call]
		if announced[key] == 0 {
			a.t.Errorf("the audit log has no sending line for %+v", change)
		}
		if change.Call != epmsim.UpdateGroup { // After a lost reply, one update can work twice.
			announced[key]--
		}
	}
}

// checkRun follows an apply. Each change must have a result, and a last line that says
// done must be true.
func (a *auditor) checkRun() {
	var lines []auditLine
	lines, a.checked = a.linesFrom(a.checked)
	wasMisled := a.wasMisled.Swap(false)
	last := map[auditLine]auditLine{}
	for _, line := range lines {
		last[line.subject()] = line
	}
	for _, line := range last {
		if line.Result == "sending" {
			a.t.Errorf("the audit log has no result for %+v", line)
		}
		isGone := func(edit auditLine) bool {
			return edit.Action == "delete_group" && edit.Group == line.Group || line.Group != "" && edit.PreviousName == line.Group
		}
		if line.Action == "give" && slices.ContainsFunc(lines, isGone) {
			continue
		}
		if line.Result == "done" && !wasMisled && !a.isTrue(line) {
			a.t.Errorf("the audit log has %+v, which is not so", line)
		}
	}
}

func (a *auditor) isTrue(line auditLine) bool {
	group, exists := a.sim.Groups()[line.Group]
	switch {
	case line.Login == "":
		return exists == (line.Action != "delete_group")
	case line.Group != "":
		return lists(group.Members, line.Login) == (line.Action == "give")
	case line.Action == "give":
		return a.sim.Holds(line.Login, line.Role)
	}
	return !lists(a.sim.Roles(line.Login), line.Role)
}
