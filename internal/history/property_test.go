package history_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/reconcile"
)

// TestMain sets defaults that -rapid.seed and -rapid.checks can override.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "100", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var (
	staff    = []string{"ann", "bob", "00123"}
	roles    = []string{epmsim.UserRole, epmsim.Viewer}
	timeouts = reconcile.Timeouts{Write: time.Minute, Read: 30 * time.Second}
)

// TestNoPeriodIsTooShortAndNoCauseIsFalse lets the real rules and client write the evidence,
// and judges the answer by what the simulator held and what each run really changed.
func TestNoPeriodIsTooShortAndNoCauseIsFalse(t *testing.T) {
	counts := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			p, stop := newPlay(t, counts)
			defer stop()
			p.night(t, false, false)
			t.Repeat(map[string]func(*rapid.T){
				"change by hand": p.changeByHand,
				"deactivate":     p.toggleAccount,
				"nest":           p.toggleNesting,
				"lose a reply":   p.loseAReply,
				"night": func(t *rapid.T) {
					p.night(t, rapid.IntRange(0, 4).Draw(t, "killed") == 4, rapid.IntRange(0, 4).Draw(t, "first report missing") == 4)
				},
			})
			p.judge(t)
			p.damage(t)
		})
	})
	for _, kind := range []string{"reference", "unconfirmed", "no record", "no record (inactive)", "inherited", "rename", "damage that is an error", "damage that changes nothing"} {
		if counts[kind] < 10 {
			t.Errorf("too little happened for the property to say much: %v", counts)
		}
	}
}

// held is a row by the group's position, which a rename does not change. A role has the group -1.
type held struct {
	login, role    string
	group, through int
}

// span is a time in which the simulator truly held something. isEvident means that a report showed it.
type span struct {
	from, until time.Time
	isEvident   bool
}

type deed struct {
	reference, login, role string
	group                  int
	give                   bool
}

type play struct {
	sim    *epmsim.Sim
	config epm.Config
	folder string
	// names has every name of each group, the present one last. The second may nest the first.
	names [3][]string
	runs  int
	// hashed has the path of each file whose hash is in a run.json.
	hashed []string
	spans  map[held][]span
	deeds  map[deed]bool
	counts map[string]int
}

func newPlay(t *rapid.T, counts map[string]int) (p *play, stop func()) {
	folder, err := os.MkdirTemp("", "evidence-")
	if err != nil {
		t.Fatal(err)
	}
	p = &play{sim: epmsim.New(), folder: folder, names: [3][]string{{"Inner"}, {"Plan, Budget"}, {"Mar-26"}}, spans: map[held][]span{}, deeds: map[deed]bool{}, counts: counts}
	p.sim.SetJobTime(time.Second)
	p.sim.SetQuirks(epmsim.Quirks{NonMemberFails: rapid.Bool().Draw(t, "non-member fails"), UnheldRoleFails: rapid.Bool().Draw(t, "unheld role fails")})
	p.sim.SetUser(epmsim.SampleAdministrator())
	for i := range p.names {
		p.sim.SetGroup(epmsim.Group{Name: p.name(i), Members: staff[i:]})
	}
	p.sim.SetGroup(epmsim.Group{Name: epmsim.ServiceAdministrator, Type: "PREDEFINED"})
	transport, stopServing := p.sim.ServeInMemory()
	p.config = epm.Config{BaseURL: "http://localhost", Version: epm.V2, Transport: transport, Credentials: epm.Basic{Username: epmsim.SampleUsername, Password: epmsim.SamplePassword}}
	p.observe(false)
	return p, func() {
		stopServing()
		_ = os.RemoveAll(folder)
	}
}

func (p *play) name(group int) string { return p.names[group][len(p.names[group])-1] }

func (p *play) groupNamed(name string) int {
	return slices.IndexFunc(p.names[:], func(names []string) bool { return slices.Contains(names, name) })
}

// truth has only what EPM can show, so it lacks the roles of a deactivated account.
func (p *play) truth() map[held]bool {
	now := map[held]bool{}
	groups := p.sim.Groups()
	for _, login := range staff {
		for _, role := range p.sim.Roles(login) {
			if !p.sim.IsDeactivated(login) {
				now[held{login, role, -1, -1}] = true
			}
		}
	}
	for i := range p.names {
		for _, login := range groups[p.name(i)].Members {
			now[held{login, "", i, -1}] = true
			if i == 0 && len(groups[p.name(1)].Groups) > 0 {
				now[held{login, "", 1, 0}] = true
			}
		}
	}
	return now
}

// observe notes how the truth has changed. It is called at the moment of each change by hand.
func (p *play) observe(isReported bool) {
	now := p.truth()
	for h, spans := range p.spans {
		if last := &spans[len(spans)-1]; last.until.IsZero() && !now[h] {
			last.until = time.Now()
		}
	}
	for h := range now {
		if spans := p.spans[h]; len(spans) == 0 || !spans[len(spans)-1].until.IsZero() {
			p.spans[h] = append(spans, span{from: time.Now()})
		}
		last := &p.spans[h][len(p.spans[h])-1]
		last.isEvident = last.isEvident || isReported
	}
}

func (p *play) byHand(change func()) {
	time.Sleep(time.Hour)
	change()
	p.observe(false)
}

func (p *play) changeByHand(t *rapid.T) {
	login := rapid.SampledFrom(staff).Draw(t, "login")
	group := p.name(rapid.IntRange(0, 2).Draw(t, "group"))
	switch rapid.IntRange(0, 2).Draw(t, "change") {
	case 0:
		p.byHand(func() { p.sim.AddMember(group, login) })
	case 1:
		p.byHand(func() { p.sim.RemoveMember(group, login) })
	case 2:
		user := epmsim.User{Login: login, Roles: []string{rapid.SampledFrom(roles).Draw(t, "role")}, Deactivated: p.sim.IsDeactivated(login)}
		p.byHand(func() { p.sim.SetUser(user) })
	}
}

func (p *play) toggleAccount(t *rapid.T) {
	login := rapid.SampledFrom(staff).Draw(t, "login")
	p.byHand(func() { p.sim.SetDeactivated(login, !p.sim.IsDeactivated(login)) })
}

func (p *play) toggleNesting(*rapid.T) {
	outer := p.sim.Groups()[p.name(1)]
	outer.Groups = []string{p.name(0)}[len(outer.Groups):]
	p.byHand(func() { p.sim.SetGroup(outer) })
}

func (p *play) loseAReply(t *rapid.T) {
	call := rapid.SampledFrom([]epmsim.Call{epmsim.AddUsers, epmsim.RemoveV2, epmsim.Assign, epmsim.Unassign, epmsim.UpdateGroup}).Draw(t, "call")
	p.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.HangUp, AfterActing: rapid.Bool().Draw(t, "acted")})
}

func (p *play) night(t *rapid.T, isKilled, lacksFirstReport bool) {
	time.Sleep(24 * time.Hour)
	p.runs++
	reference := fmt.Sprint("commit-", p.runs)
	dir := filepath.Join(p.folder, reference)
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	must(os.Mkdir(dir, 0o700))
	log := filepath.Join(dir, "audit.jsonl")
	start := func() *reconcile.Environment {
		return reconcile.New(epm.NewClient(p.config), 4, access.Limit{}, audit.Settings{Path: log, Reference: reference})
	}
	started := time.Now().UTC().Format(time.RFC3339)
	var reports []string
	report := func(name string) {
		began := time.Now().UTC().Format(time.RFC3339)
		time.Sleep(time.Second)
		snapshot, err := start().SnapshotForReport(t.Context(), timeouts.Read)
		must(err)
		made, err := accessfile.ReportOf(snapshot)
		must(err)
		p.observe(true)
		time.Sleep(time.Second)
		must(os.WriteFile(filepath.Join(dir, "access-"+name+".csv"), []byte(made.CSV), 0o600))
		reports = append(reports, fmt.Sprintf(`%q:{"started":%q,"finished":%q,"complete":true}`, name, began, time.Now().UTC().Format(time.RFC3339)))
	}

	if !lacksFirstReport {
		report("before")
	}
	changesBefore := len(p.sim.Changes())
	p.apply(t, start())
	for _, change := range p.sim.Changes()[changesBefore:] {
		d := deed{reference: reference, login: change.Login, group: p.groupNamed(change.Target), give: change.Call == epmsim.AddUsers || change.Call == epmsim.Assign}
		if d.group < 0 {
			d.role = change.Target
		}
		p.deeds[d] = true
	}
	if text, err := os.ReadFile(log); isKilled && err == nil {
		// The run was killed before the results of its last round reached the disk.
		lastSending := strings.LastIndex(string(text), "\"sending\"}\n") + len("\"sending\"}\n")
		must(os.WriteFile(log, text[:min(len(text), lastSending+20)], 0o600))
	}
	if !isKilled {
		report("after")
	}
	var hashes []string
	for _, name := range []string{"access-before.csv", "access-after.csv", "audit.jsonl"} {
		if text, err := os.ReadFile(filepath.Join(dir, name)); err == nil && (name != "audit.jsonl" || !isKilled) {
			hashes = append(hashes, fmt.Sprintf(`%q:"%x"`, name, sha256.Sum256(text)))
			p.hashed = append(p.hashed, filepath.Join(dir, name))
		}
	}
	const record = `{"environment":"localhost","started":%q,"reports":{%s},"files":{%s}}`
	must(os.WriteFile(filepath.Join(dir, "run.json"), fmt.Appendf(nil, record, started, strings.Join(reports, ","), strings.Join(hashes, ",")), 0o600))
}

// damage does to one file or run what buckets, downloads and spreadsheets do. The answer
// must stay the one that judge has accepted, or become an error that names what was damaged.
func (p *play) damage(t *rapid.T) {
	trueAnswer, _, _ := ask(p.folder)
	path := rapid.SampledFrom(p.hashed).Draw(t, "file")
	dir := filepath.Dir(path)
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	lines := slices.Collect(bytes.Lines(text))
	switch rapid.SampledFrom([]string{"cut", "saved again", "deleted", "twice", "zipped", "another environment"}).Draw(t, "damage") {
	case "cut":
		err = os.WriteFile(path, slices.Concat(lines[:rapid.IntRange(0, len(lines)).Draw(t, "lines")]...), 0o600)
	case "saved again":
		err = os.WriteFile(path, bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("'00123"), []byte("123")), []byte("ann"), []byte("\xe4nn")), 0o600)
	case "deleted":
		err = os.Remove(path)
	case "twice":
		err = os.CopyFS(filepath.Join(p.folder, "artifact"), os.DirFS(dir))
	case "zipped":
		path = dir + ".zip"
		err = errors.Join(os.RemoveAll(dir), os.WriteFile(path, []byte("PK"), 0o600))
	case "another environment":
		path = dir + "-test"
		record, readErr := os.ReadFile(filepath.Join(dir, "run.json"))
		unnamed := bytes.Replace(record, []byte(`"environment":"localhost"`), []byte(`"finished":"2100-01-01T00:00:00Z"`), 1)
		err = errors.Join(readErr, os.CopyFS(path, os.DirFS(dir)), os.WriteFile(filepath.Join(path, "run.json"), unnamed, 0o600))
	}
	if err != nil {
		t.Fatal(err)
	}
	answer, stderr, code := ask(p.folder)
	switch {
	case code == 0 && answer == trueAnswer:
		p.counts["damage that changes nothing"]++
	case code != 0 && answer == "" && strings.Contains(stderr, strconv.Quote(path)):
		p.counts["damage that is an error"]++
	default:
		t.Fatalf("after the damage to %s, history ends with %d, and prints:\n%s%s", path, code, stderr, answer)
	}
}

// apply watches the simulator while the writes run, so that the truth has the moment of each.
func (p *play) apply(t *rapid.T, env *reconcile.Environment) {
	if rapid.IntRange(0, 4).Draw(t, "rename") == 4 {
		group := rapid.IntRange(0, 2).Draw(t, "group")
		newName := fmt.Sprint("Team ", p.runs)
		env.UpdateGroup(t.Context(), access.GroupSpec{Name: p.name(group)}, access.GroupSpec{Name: newName}, timeouts)
		if _, isRenamed := p.sim.Groups()[newName]; isRenamed {
			p.names[group] = append(p.names[group], newName)
			p.counts["rename"]++
		}
	}
	users := map[string]access.Access{}
	for _, login := range rapid.SliceOfN(rapid.SampledFrom(staff), 0, 2).Draw(t, "logins") {
		wanted := access.Access{Roles: rapid.SliceOfN(rapid.SampledFrom(roles), 0, 1).Draw(t, "roles")}
		for _, group := range rapid.SliceOfN(rapid.IntRange(0, 2), 0, 2*len(wanted.Roles)).Draw(t, "groups") {
			wanted.Groups = append(wanted.Groups, p.name(group))
		}
		users[login] = wanted
	}
	applying, end := context.WithCancel(t.Context())
	go func() {
		defer end()
		env.ApplyRoster(t.Context(), access.RosterChange{Planned: access.Roster{Users: users}}, timeouts)
	}()
	for applying.Err() == nil {
		time.Sleep(250 * time.Millisecond)
		p.observe(false)
	}
	time.Sleep(2 * time.Second)
}

func (p *play) judge(t *rapid.T) {
	stdout, stderr, code := ask(p.folder)
	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	if code != 0 || err != nil {
		t.Fatal(code, err, stderr)
	}
	t.Log(stdout)
	periods := map[held][]span{}
	for _, row := range rows[1:] {
		for i := range row {
			row[i] = strings.TrimPrefix(row[i], "'")
		}
		h := held{row[0], row[1], p.groupNamed(row[2]), p.groupNamed(row[4])}
		from, _ := time.Parse(time.RFC3339, row[5]) // An empty cell gives the zero time.
		until, _ := time.Parse(time.RFC3339, row[6])
		periods[h] = append(periods[h], span{from: from, until: until})
		if h.login != epmsim.SampleUsername && p.spans[h] == nil && row[7] != "no record (inactive)" {
			t.Fatalf("%q never held", row)
		}
		p.judgeCause(t, h, row[7], true)
		p.judgeCause(t, h, row[8], false)
	}
	for h, spans := range p.spans {
		for _, truly := range spans {
			if truly.isEvident && !slices.ContainsFunc(periods[h], truly.liesWithin) {
				t.Fatalf("%+v held from %s until %s, which no period covers", h, truly.from, truly.until)
			}
		}
	}
}

// liesWithin allows for the evidence's whole seconds, and for the pause between two looks at the simulator.
func (s span) liesWithin(period span) bool {
	const slack = 1250 * time.Millisecond
	lastsLongEnough := period.until.IsZero() || !s.until.IsZero() && !s.until.After(period.until.Add(slack))
	return !period.from.After(s.from) && lastsLongEnough
}

func (p *play) judgeCause(t *rapid.T, h held, cause string, give bool) {
	switch {
	case strings.HasSuffix(cause, "(unconfirmed)"):
		p.counts["unconfirmed"]++
	case !strings.HasPrefix(cause, "commit-"):
		p.counts[cause]++
	default:
		p.counts["reference"]++
		listing := h.group
		if h.through >= 0 {
			listing = h.through
			p.counts["inherited"]++
		}
		if !p.deeds[deed{reference: cause, login: h.login, role: h.role, group: listing, give: give}] {
			t.Fatalf("%s did not change %+v (give: %t)", cause, h, give)
		}
	}
}
