package provider_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epmsim"
)

func (c *cli) auditPath() string { return filepath.Join(c.Dir, auditFile) }

func (c *cli) useAuditLog() { c.Env = append(c.Env, "EPM_AUDIT_LOG="+auditFile) }

var auditLineStart = regexp.MustCompile(`^\{"time":"\d{4}-\d\d-\d\dT[\d:]{8}Z","environment":"127.0.0.1","account":"terraform.admin",`)

// wantAudit checks each line from the key "resource" on, and then empties the file.
func (c *cli) wantAudit(want ...string) {
	c.Helper()
	var got []string
	for line := range strings.Lines(c.Read(auditFile)) {
		if !json.Valid([]byte(line)) {
			c.Errorf("%q is not JSON", line)
		}
		got = append(got, strings.TrimSuffix(auditLineStart.ReplaceAllString(line, ""), "}\n"))
	}
	if !slices.Equal(got, want) {
		c.Errorf("the audit log has:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	c.Must(os.Truncate(c.auditPath(), 0))
}

func TestAuditLogRecordsALeaverBeforeAndAfterEachWrite(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	c.Configure(block("epm_access", "everyone", `users = { pnovak = { groups = ["FP&A (EU)"], roles = ["User"] } }`))
	c.Apply()
	c.Configure(block("epm_access", "everyone", `users = {}`))
	c.ChangingPlan()
	if _, err := os.Stat(c.auditPath()); !os.IsNotExist(err) {
		t.Fatalf("runs that wrote nothing touched the log: %v", err)
	}

	onArrival := make(chan []byte, 1)
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Times: 1, Before: func() {
		content, _ := os.ReadFile(c.auditPath())
		onArrival <- content
	}})
	c.Apply()
	if got := string(<-onArrival); !strings.HasSuffix(got, `"group":"FP&A (EU)","result":"sending"}`+"\n") {
		t.Errorf("when the request arrived, the log had %q", got)
	}
	c.WantGroups("pnovak")
	if info, err := os.Stat(c.auditPath()); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the log's mode is wrong: %v, %v", info, err)
	}
	const take = `"resource":"epm_access","action":"take","login":"pnovak",`
	c.wantAudit(
		take+`"group":"FP&A (EU)","result":"sending"`, take+`"group":"FP&A (EU)","result":"done"`,
		take+`"role":"User","result":"sending"`, take+`"role":"User","result":"done"`)
}

func TestAuditLogKeepsEveryJobOfARemoval(t *testing.T) {
	c := newCLI(t)
	c.Sim.RefuseRecords(planners, "mlee", true)
	c.Configure(`provider "epm" { audit_log = "audit.jsonl" }`, removal(planners, `["jdoe", "mlee", "gh\"ost"]`, listOfStrangers))
	c.FailingApply()
	c.WantMembers(planners, "asmith", "john.doe@example.com", "mlee")
	line := func(login, rest string) string {
		return fmt.Sprintf(`"resource":"epm_group_user_removal","action":"take","login":%q,"group":"Finance Planners","result":%s`, login, rest)
	}
	firstJob := c.Read(auditFile)
	c.wantAudit(line("jdoe", `"sending"`), line("mlee", `"sending"`), line(`gh"ost`, `"sending"`),
		line("jdoe", `"done","job_id":"4711"`),
		line("mlee", `"refused","reason":"User mlee cannot be changed now.","job_id":"4711"`),
		line(`gh"ost`, `"refused","reason":"User gh\"ost is not found. Verify that the user exists.","job_id":"4711"`))

	// A crash has cut the last line short.
	c.Must(c.Write(auditFile, firstJob+`{"time":`))
	c.Sim.RefuseRecords(planners, "mlee", false)
	c.Apply()
	added, isKept := strings.CutPrefix(c.Read(auditFile), firstJob+`{"time":`+"\n")
	if !isKept || !strings.Contains(added, line("mlee", `"done","job_id":"4712"`)) {
		t.Errorf("after the retry, the log has:\n%s", c.Read(auditFile))
	}
}

func TestAuditLogRecordsTheLifeOfAGroup(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	both := func(line string) []string { return []string{line + `,"result":"sending"`, line + `,"result":"done"`} }
	c.Configure(group("Old"))
	c.Apply()
	c.wantAudit(both(`"resource":"epm_group","action":"create_group","group":"Old"`)...)
	c.Sim.AddMember("Old", "jdoe")
	c.Configure(group("New"))
	c.Apply()
	c.wantAudit(both(`"resource":"epm_group","action":"update_group","group":"New","previous_name":"Old"`)...)
	c.Configure()
	c.Apply()
	c.wantAudit(both(`"resource":"epm_group","action":"delete_group","group":"New","members":["jdoe"]`)...)
}

func TestAuditLogEndsWithTheFinalResultOfAStep(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	// Someone undoes the gain while the apply is taking the old group.
	c.Sim.Inject(epmsim.Fault{Call: epmsim.RemoveV2, Before: func() { c.Sim.RemoveMember(planners, "rkhan") }})
	c.Configure(block("epm_access", "everyone", shortRead, `users = { rkhan = { groups = ["Finance Planners"], roles = ["User"] } }`))
	c.FailingApply()
	c.WantMembers(planners, "asmith", "jdoe", "john.doe@example.com", "mlee")
	const give = `"resource":"epm_access","action":"give","login":"rkhan","group":"Finance Planners","result":`
	const take = `"resource":"epm_access","action":"take","login":"rkhan","group":"EU Analysts","result":`
	c.wantAudit(give+`"sending"`, give+`"done"`, take+`"sending"`, take+`"done"`, give+`"unconfirmed"`)
}

func TestNothingIsSentThatTheAuditLogCannotRecord(t *testing.T) {
	c := newCLI(t)
	c.Env = append(c.Env, "EPM_AUDIT_LOG=missing/audit.jsonl")
	c.Configure(removal(planners, `["jdoe"]`, `fail_on = "never"`), offboarding("pnovak"), group("New"), membership(analysts, "asmith"),
		block("epm_access", "everyone", `users = { rkhan = { groups = [], roles = [] } }`))
	c.FailingApply().SaysTimes(5, `cannot write the audit log "missing/audit.jsonl": no such file or directory`).Says("EPM_AUDIT_LOG")
	c.WantWrites(0)
	c.WantRequests(0, epmsim.Upload, epmsim.Submit, epmsim.AddGroup)
}

func TestResultThatTheAuditLogLacksIsReported(t *testing.T) {
	c := newCLI(t)
	c.useAuditLog()
	c.Configure(membership(analysts, "mlee"))
	c.Apply()
	c.Sim.Inject(epmsim.Fault{Call: epmsim.AddUsers, Before: func() {
		_ = os.Remove(c.auditPath())
		_ = os.Mkdir(c.auditPath(), 0o700)
	}})
	c.Configure(membership(analysts, "mlee jdoe"))
	c.FailingApply().Says("Error: The audit log lacks the result of 1 change", "is a directory")
	c.WantMembers(analysts, "jdoe", "mlee", "rkhan")
	c.EmptyPlan()
}
