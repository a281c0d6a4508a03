package reconcile_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

// TestMain sets defaults that -rapid.seed and -rapid.checks can override.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "150", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var (
	people     = []string{"ann", "bob", "cy", "ann,bob", `d"e`, "eve@example.com"}
	groupNames = []string{"Team", "Team A", "Sub Team", "Other"}
	person     = rapid.SampledFrom(people)
)

const target = "Team"

// TestRemovalKeepsItsPromises plays random histories through the rules, the real
// client and the simulator, under random answers to what Oracle leaves open.
func TestRemovalKeepsItsPromises(t *testing.T) {
	t.Parallel()
	var counts removalCounts
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			w, stop := newWorld(t, rapid.SampledFrom(versions).Draw(t, "version"))
			defer stop()
			h := &history{world: w, quirks: drawQuirks(t), roleless: map[string]bool{}, wasOut: map[string]bool{}, readable: true, counts: &counts}
			h.leavers = &removalResource{group: "TEAM", logins: []string{}, allowInactive: rapid.Bool().Draw(t, "allow inactive")}
			for _, login := range people {
				w.sim.SetUser(epmsim.User{Login: login, Roles: []string{epmsim.UserRole}})
			}
			w.sim.SetQuirks(h.quirks)
			for _, name := range groupNames {
				w.sim.SetGroup(epmsim.Group{
					Name:    name,
					Members: rapid.SliceOf(person).Draw(t, "members"),
					Groups:  rapid.SliceOfDistinct(rapid.SampledFrom(groupNames), rapid.ID).Draw(t, "nested"),
				})
			}
			t.Repeat(map[string]func(*rapid.T){
				"edit the list": h.editList, "add by hand": h.addByHand, "change an account": h.changeAccount,
				"change the view role": h.changeViewRole, "refuse a record": h.refuseARecord, "turn waiting on or off": h.toggleWaiting, "apply": h.apply,
				"deactivate and list": h.deactivateAndList, "choose fail_on": h.chooseFailOn, "apply again": h.apply,
			})
			h.followTheErrorsToGreen(t)
		})
	})
	if counts.waited < 20 || counts.typosCaught < 10 || counts.nestingCaught < 10 || counts.mended < 30 {
		t.Errorf("too little happened for the properties to say much: %+v", counts)
	}
}

func drawQuirks(t *rapid.T) epmsim.Quirks {
	maybe := func(label string) bool { return rapid.Bool().Draw(t, label) }
	q := epmsim.Quirks{
		StatusAsString: maybe("string status"), FailureAsHTTP400: maybe("400"), RoleRefusalInBody: maybe("refusal in body"),
		NonMemberFails: maybe("non-member fails"), AllFailedIsStatusOne: maybe("all failed"), FinalStatusAtOnce: maybe("at once"),
		LiteralQuotes: maybe("literal quotes"), HideRolelessUsers: maybe("hide roleless"), OneJobAtATime: maybe("one job"),
		ReadLag:      rapid.SampledFrom([]time.Duration{0, 3 * time.Second, 30 * time.Second}).Draw(t, "lag"),
		Filter:       epmsim.Filter(rapid.IntRange(0, 2).Draw(t, "filter")),
		NoMatch:      epmsim.NoMatch(rapid.IntRange(0, 2).Draw(t, "no match")),
		EmptyMembers: epmsim.EmptyMembers(rapid.IntRange(0, 3).Draw(t, "empty members")),
	}
	// A report with neither readable counts nor its records would say nothing at all.
	if q.TranslatedDetails = maybe("translated"); !q.TranslatedDetails {
		q.OmitFailedItems, q.RowLimit = maybe("omit items"), rapid.SampledFrom([]int{0, 2}).Draw(t, "row limit")
	}
	return q
}

type history struct {
	*world
	quirks   epmsim.Quirks
	leavers  *removalResource
	roleless map[string]bool
	// wasOut has everyone who was not in the group at some run.
	wasOut   map[string]bool
	readable bool
	// reportRefused means that the role report cannot be read.
	reportRefused bool
	counts        *removalCounts
}

type removalCounts struct{ waited, typosCaught, nestingCaught, mended int }

func (h *history) deactivateAndList(t *rapid.T) {
	login := person.Draw(t, "login")
	h.sim.AddMember(target, login)
	h.sim.SetDeactivated(login, true)
	h.roleless[login] = true
	h.leavers.logins = append(slices.Clone(h.leavers.logins), login)
}

func (h *history) toggleWaiting(*rapid.T) { h.leavers.allowInactive = !h.leavers.allowInactive }

// chooseFailOn mostly leaves the default, which is empty here.
func (h *history) chooseFailOn(t *rapid.T) {
	choices := []access.FailOn{"", "", "", "", access.FailOnRemainingMembers, access.FailOnFailedRecords, access.FailOnNever}
	h.leavers.failOn = rapid.SampledFrom(choices).Draw(t, "fail_on")
}

// refuseARecord makes EPM refuse someone who may well be able to sign in.
func (h *history) refuseARecord(t *rapid.T) {
	h.sim.RefuseRecords(target, person.Draw(t, "login"), rapid.IntRange(0, 2).Draw(t, "refuse") == 2)
}

// mayWait goes by the simulator: only someone who cannot sign in may.
func (h *history) mayWait(member string) bool {
	return h.leavers.allowInactive && h.roleless[member] && h.readable && !h.reportRefused
}

func (h *history) editList(t *rapid.T) {
	h.leavers.logins = []string{}
	for _, login := range rapid.SliceOfN(rapid.SampledFrom(append([]string{"ghost"}, people...)), 0, 6).Draw(t, "logins") {
		h.leavers.logins = append(h.leavers.logins, rapid.SampledFrom([]string{login, strings.ToUpper(login), " " + login}).Draw(t, "spelling"))
	}
}

func (h *history) addByHand(t *rapid.T) {
	h.sim.AddMember(rapid.SampledFrom(groupNames).Draw(t, "group"), person.Draw(t, "login"))
}

// changeAccount makes EPM refuse a login's record, or stop refusing it.
func (h *history) changeAccount(t *rapid.T) {
	user := epmsim.User{Login: person.Draw(t, "login")}
	if rapid.Bool().Draw(t, "has a role") {
		user.Roles = []string{epmsim.UserRole}
		user.Deactivated = rapid.IntRange(0, 3).Draw(t, "deactivated") == 3
	}
	h.roleless[user.Login] = user.Roles == nil || user.Deactivated
	h.sim.SetUser(user)
}

func (h *history) changeViewRole(t *rapid.T) {
	h.sim.ClearFaults()
	if h.readable = rapid.IntRange(0, 3).Draw(t, "readable") > 0; !h.readable {
		h.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(403, "")})
	}
	h.reportRefused = rapid.IntRange(0, 4).Draw(t, "report refused") == 4
	if h.reportRefused {
		h.sim.Inject(epmsim.Fault{Call: epmsim.RoleReport, Reply: epmsim.Respond(403, "")})
	}
}

func (h *history) isListed(member string) bool { return ident.NewSet(h.leavers.logins).Has(member) }

// listedIn leaves out those whom EPM itself does not show as members.
func (h *history) listedIn(group string) []string {
	return slices.DeleteFunc(h.sim.Members(group), func(member string) bool {
		return !h.isListed(member) || h.quirks.HideRolelessUsers && h.roleless[member]
	})
}

func (h *history) listedInNestedGroups() []string {
	groups := h.sim.Groups()
	inside := []string{target}
	var listed []string
	for i := 0; i < len(inside); i++ {
		for _, nested := range ident.Except(groups[inside[i]].Groups, ident.NewSet(inside)) {
			inside = append(inside, nested)
			listed = append(listed, h.listedIn(nested)...)
		}
	}
	return listed
}

// replyHides is true if EPM's reply to the removal of a member can be that for someone who is out.
// A failed record looks the same for a non-member, and for a login that has no account.
func (h *history) replyHides(member string) bool {
	return h.wasOut[member] || lists(h.leavers.allowUnknown, member)
}

func (h *history) apply(t *rapid.T) { h.applyAndJudge(t) }

func (h *history) applyAndJudge(t *rapid.T) message.Messages {
	time.Sleep(time.Minute) // Runs are further apart than any lag.
	before := h.sim.Groups()
	h.noteWhoIsOut()
	m := h.world.apply(t.Context(), h.leavers)
	h.noteWhoIsOut()
	for name, group := range before {
		for _, member := range ident.Except(group.Members, ident.NewSet(h.sim.Members(name))) {
			if name != target || !h.isListed(member) {
				t.Fatalf("%s lost membership of %s without being listed", member, name)
			}
		}
	}
	if h.isListed("ghost") && m.HasError() {
		h.counts.typosCaught++
	}
	if len(h.listedIn(target)) == 0 && len(h.listedInNestedGroups()) > 0 && m.HasError() {
		h.counts.nestingCaught++
	}
	if !m.HasError() && h.leavers.failOn != access.FailOnNever {
		h.judgeGreenRun(t, m)
	}
	return m
}

func (h *history) noteWhoIsOut() {
	for _, login := range people {
		if !slices.Contains(h.sim.Members(target), login) || h.quirks.HideRolelessUsers && h.roleless[login] {
			h.wasOut[login] = true
		}
	}
}

func (h *history) judgeGreenRun(t *rapid.T, m message.Messages) {
	holders := h.listedIn(target)
	if h.readable {
		holders = append(holders, h.listedInNestedGroups()...)
	}
	for _, member := range holders {
		if h.mayWait(member) {
			h.counts.waited++
		} else if h.readable || !h.replyHides(member) {
			t.Fatalf("a green apply left %s with the group: %v", member, m)
		}
	}
	if h.isListed("ghost") && h.leavers.failOn != access.FailOnRemainingMembers && !lists(h.leavers.allowUnknown, "ghost") {
		t.Fatalf("a green apply accepted a login that has no account: %v", m)
	}
	if slices.ContainsFunc(m, func(message message.Message) bool { return strings.HasPrefix(message.Summary, "The apply will fail") }) {
		t.Fatalf("the apply was to fail: %v", m)
	}
	time.Sleep(time.Minute)
	if changes, said := h.plan(t.Context(), h.leavers); changes && h.readable && len(h.sim.Members(target)) > 0 {
		t.Fatalf("the plan after a green apply has a change: %v", said)
	}
}

// followTheErrorsToGreen first ends the faults of EPM's job, for which no way out is ours to name.
func (h *history) followTheErrorsToGreen(t *rapid.T) {
	h.quirks.LiteralQuotes = false
	h.quirks.ReadLag = 0
	h.quirks.RowLimit = 0
	h.sim.SetQuirks(h.quirks)
	for _, login := range people {
		h.sim.RefuseRecords(target, login, false)
	}
	const mostRuns = 7
	for run := range mostRuns {
		m := h.applyAndJudge(t)
		if !m.HasError() {
			h.counts.mended += min(run, 1)
			return
		}
		if run == mostRuns-1 {
			t.Fatalf("the ways out do not lead to green: %s", errorsIn(m))
		}
		for _, message := range m {
			if message.IsError {
				h.takeWayOut(message)
			}
		}
	}
}

func (h *history) takeWayOut(message message.Message) {
	says := func(words string) bool { return strings.Contains(message.Detail, words) }
	named := message.Problems.Logins()
	switch {
	case says("Apply again when EPM lists"), says("The role report could not be read") && named.Len() == 0:
		h.sim.ClearFaults()
		h.readable = true
		h.reportRefused = false
		h.sim.AddMember("Other", epmsim.SampleUsername) // With no member anywhere, EPM shows none.
	case says("allow_unknown_logins"):
		h.leavers.allowUnknown = slices.Concat(h.leavers.allowUnknown, named.Names())
	case says("drop what is listed"):
		h.leavers.logins = ident.Except(h.leavers.logins, named)
	case says("List it for that group"):
		for _, problem := range message.Problems {
			h.sim.RemoveMember(problem.Through, ident.Key(problem.Login))
		}
	case says("allow_inactive_members = true"):
		h.leavers.allowInactive = true
	case says("delete fail_on"):
		h.leavers.failOn = ""
	}
}

func errorsIn(m message.Messages) string {
	var text strings.Builder
	for _, message := range m {
		if message.IsError {
			fmt.Fprintf(&text, "%s: %q; ", message.Summary, message.Detail)
		}
	}
	return text.String()
}
