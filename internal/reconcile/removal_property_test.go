package reconcile_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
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
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			w, stop := newWorld(t, rapid.SampledFrom(versions).Draw(t, "version"))
			defer stop()
			h := &history{world: w, quirks: drawQuirks(t), roleless: map[string]bool{}, readable: true, logins: []string{}}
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
				"change the view role": h.changeViewRole, "apply": h.apply,
			})
		})
	})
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
	roleless map[string]bool
	readable bool
	logins   []string
	state    access.RemovalState
}

func (h *history) editList(t *rapid.T) {
	h.logins = []string{}
	for _, login := range rapid.SliceOfN(rapid.SampledFrom(append([]string{"ghost"}, people...)), 0, 6).Draw(t, "logins") {
		h.logins = append(h.logins, rapid.SampledFrom([]string{login, strings.ToUpper(login), " " + login}).Draw(t, "spelling"))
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
}

// plan refreshes the state and returns what an apply would send.
func (h *history) plan(t *rapid.T) []string {
	time.Sleep(time.Minute) // Runs are further apart than any lag.
	groups, err := h.start().Directory(t.Context(), readTimeout)
	if err != nil && !epm.IsDenial(err) {
		t.Fatal(err)
	}
	if !h.state.IsNew() {
		h.state = h.state.Refreshed(groups, target)
	}
	return h.state.ToSend(ident.NewSet(h.logins))
}

func (h *history) isListed(member string) bool {
	return slices.ContainsFunc(h.logins, func(login string) bool { return strings.EqualFold(strings.TrimSpace(login), member) })
}

// listedMembers leaves out those whom EPM itself does not show as members.
func (h *history) listedMembers() []string {
	return slices.DeleteFunc(h.sim.Members(target), func(member string) bool {
		return !h.isListed(member) || h.quirks.HideRolelessUsers && h.roleless[member]
	})
}

func (h *history) apply(t *rapid.T) {
	planned := ident.NewSet(h.plan(t))
	before := map[string][]string{}
	for _, name := range groupNames {
		before[name] = h.sim.Members(name)
	}
	req := request("TEAM", h.logins...)
	req.Prior = h.state
	req.FailOn = rapid.SampledFrom([]access.FailOn{access.FailOnRemainingMembers, access.FailOnFailedRecords, access.FailOnNever}).Draw(t, "fail_on")
	result := h.start().Remove(t.Context(), req, jobTimeouts)
	h.auditor.checkRun()
	if result.State != nil {
		h.state = *result.State
	}

	for name, members := range before {
		after := h.sim.Members(name)
		for _, member := range members {
			if !slices.Contains(after, member) && (name != target || !h.isListed(member)) {
				t.Fatalf("%s lost membership of %s without being listed", member, name)
			}
		}
	}
	remaining := h.listedMembers()
	if !h.readable {
		remaining = planned.Among(remaining) // Nothing can see a hand edit then.
	}
	next := h.plan(t)
	switch {
	case result.Failed:
		// A cause can also end by itself: the read was only lagging.
		if causeLasts := len(remaining) > 0 || len(result.Job.Verdict().Remaining) == 0 && !h.readable; causeLasts && len(next) == 0 {
			t.Fatalf("a failed apply is not planned again: %+v", result)
		}
		if !slices.Equal(h.state.Logins, req.Prior.Logins) {
			t.Fatalf("a failed apply recorded the list %q as done", h.state.Logins)
		}
	case req.FailOn == access.FailOnNever:
	case len(remaining) > 0:
		t.Fatalf("a green apply left %q in the group: %+v", remaining, result)
	case len(next) > 0 || !slices.Equal(h.state.Logins, h.logins):
		t.Fatalf("the plan after a green apply sends %q, with %q in state", next, h.state.Logins)
	}
}
