package reconcile_test

import (
	"context"
	"maps"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

func TestRosterKeepsItsPromises(t *testing.T) {
	t.Parallel()
	var counts rosterCounts
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			o, stop := drawOrganisation(t)
			defer stop()
			if rapid.IntRange(0, 2).Draw(t, "uneven lag") == 2 {
				lags := rapid.SampledFrom([]time.Duration{0, 0, 3 * time.Second, time.Minute})
				o.quirks.UnevenLag = rapid.SliceOfN(lags, 2, 5).Draw(t, "lags")
				o.sim.SetQuirks(o.quirks)
			}
			if rapid.IntRange(0, 3).Draw(t, "set a limit") == 3 {
				o.limit = access.Limit{People: rapid.IntRange(0, 3).Draw(t, "limit"), Source: "the test"}
			}
			h := &rosterHistory{organisation: o, judge: newRosterJudge(o), counts: &counts, wasDeactivated: map[string]bool{}, changesBeforeEdit: map[holding]int{}}
			h.resource.config = access.Roster{Users: map[string]access.Access{}}
			t.Repeat(map[string]func(*rapid.T){
				"edit by hand":                h.editByHandAndNoteIt,
				"toggle an account":           o.toggleAccount,
				"lose a reply":                o.loseAReply,
				"deactivate between attempts": o.deactivateBetweenAttempts,
				"omit from a read":            o.omitFromARead,
				"refuse a read":               h.refuseARead,
				"press Ctrl-C":                h.interruptAWrite,
				"date a change":               h.dateAChange,
				"apply":                       h.apply,
				"change and apply":            func(t *rapid.T) { h.change(t); h.apply(t) },
				"drop and apply":              func(t *rapid.T) { h.drop(t); h.apply(t) },
				"apply and revert":            h.applyAndRevert,
				"recover":                     h.recover,
			})
			h.recover(t)
		})
	})
	if counts.greenWrites < 50 || counts.recoveries < 100 || counts.returningLeavers < 5 || counts.datesPassed < 50 || counts.writesOfFailedApplies < 100 {
		t.Errorf("too little happened for the properties to say much: %+v", counts)
	}
}

type rosterCounts struct {
	greenWrites int
	// recoveries are the applies without faults that had denied access to take.
	recoveries int
	// returningLeavers are the holdings that those applies took from people who were dropped earlier.
	returningLeavers int
	datesPassed      int
	// writesOfFailedApplies are the changes that a later plan could take for changes by hand.
	writesOfFailedApplies int
}

type rosterHistory struct {
	*organisation
	resource rosterResource
	judge    rosterJudge
	counts   *rosterCounts
	// interrupt stops the latest apply, as Ctrl-C does.
	interrupt context.CancelFunc
	// refreshedChanges is how many of the simulator's changes a refresh must have shown.
	refreshedChanges int
	// wasDeactivated are those whose access a refresh may have seen go or come back since then.
	wasDeactivated map[string]bool
	// changesBeforeEdit is how many changes the simulator had when a holding was last edited by
	// hand, or brought into view by such an edit.
	changesBeforeEdit map[holding]int
}

const mistypedGroup = "Teem"

func (h *rosterHistory) editByHandAndNoteIt(t *rapid.T) {
	before := h.truth()
	h.editByHand(t)
	after := h.truth()
	h.judge.forgetEndedAccess(after)
	for _, held := range rosterHoldings() {
		isUncovered := h.masked(before, held) && !h.masked(after, held)
		if before.holdings[held] != after.holdings[held] || isUncovered {
			h.changesBeforeEdit[keyOf(held.login, held.target)] = len(h.sim.Changes())
		}
	}
}

func (h *rosterHistory) change(t *rapid.T) {
	h.resource.config = drawRosterEdits(t, h.resource.config, append(slices.Concat(staff, staff), "ghost"), append(slices.Concat(teams, teams), mistypedGroup))
}

func drawRosterEdits(t *rapid.T, config access.Roster, logins, groups []string) access.Roster {
	config.Users = maps.Clone(config.Users)
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		login := rapid.SampledFrom(logins).Draw(t, "login")
		switch rapid.IntRange(0, 9).Draw(t, "edit") {
		case 5:
			delete(config.Users, login)
		case 6:
			config.Users[login] = access.Access{}
		case 7:
			config.Exclusive = !config.Exclusive
		case 8:
			config.Unmanaged.Groups = ident.NewSet(drawLogins(t, teams, 1))
			config.Unmanaged.Roles = ident.NewSet(drawLogins(t, roleNames, 1))
			config.Unmanaged.Users = ident.NewSet(drawLogins(t, staff, 1))
		default:
			config.Users[login] = access.Access{Groups: drawLogins(t, groups, 2), Roles: drawRoles(t)}
		}
	}
	return withoutUnmanaged(config)
}

// withoutUnmanaged changes the map of users, since the schema refuses an unmanaged name in it.
func withoutUnmanaged(config access.Roster) access.Roster {
	config.Unmanaged.Users = ident.NewSet(append(slices.Clone(config.Unmanaged.Users.Names()), self))
	for login, listed := range config.Users {
		config.Users[login] = access.Access{Groups: ident.Except(listed.Groups, config.Unmanaged.Groups), Roles: ident.Except(listed.Roles, config.Unmanaged.Roles)}
		if config.Unmanaged.Users.Has(login) {
			delete(config.Users, login)
		}
	}
	return config
}

// drop deletes the rows of one person, whose account HR may have deactivated first.
func (h *rosterHistory) drop(t *rapid.T) {
	users := maps.Clone(h.resource.config.Users)
	if len(users) == 0 {
		return
	}
	login := rapid.SampledFrom(slices.Sorted(maps.Keys(users))).Draw(t, "login")
	delete(users, login)
	h.resource.config.Users = users
	if login != "ghost" && !h.isLastAdministrator(login) && rapid.Bool().Draw(t, "deactivated first") {
		h.sim.SetDeactivated(login, true)
	}
}

func (h *rosterHistory) refuseARead(t *rapid.T) {
	call := rapid.SampledFrom([]epmsim.Call{epmsim.RoleReport, epmsim.ListAll}).Draw(t, "call")
	h.sim.Inject(epmsim.Fault{Call: call, Times: rapid.IntRange(1, 3).Draw(t, "good reads first")})
	h.sim.Inject(epmsim.Fault{Call: call, Times: 1, Reply: epmsim.Respond(403, ""), Before: func() { h.incompleteReads.Add(1) }})
}

func (h *rosterHistory) interruptAWrite(t *rapid.T) {
	call := rapid.SampledFrom([]epmsim.Call{epmsim.AddUsers, epmsim.RemoveV2, epmsim.Assign, epmsim.Unassign}).Draw(t, "call")
	h.sim.Inject(epmsim.Fault{Call: call, Times: 1, Before: func() { h.interrupt() }})
}

// dateAChange adds to upcoming, which must give and take nothing before its date.
func (h *rosterHistory) dateAChange(t *rapid.T) {
	later := access.Access{}
	if rapid.Bool().Draw(t, "keeps access") {
		later = access.Access{Groups: drawLogins(t, teams, 2), Roles: drawRoles(t)}
	}
	moment := access.Moment{
		At:    time.Now().Add(time.Duration(rapid.IntRange(1, 6).Draw(t, "hours")) * time.Hour),
		Users: map[string]access.Access{rapid.SampledFrom(staff).Draw(t, "login"): later},
	}
	h.resource.config.Upcoming = access.NewUpcoming(append(slices.Clone(h.resource.config.Upcoming), moment))
}

// passDates moves what is due from upcoming into users, as reading the file again does.
func (h *rosterHistory) passDates() {
	config := h.resource.config
	config.Users = maps.Clone(config.Users)
	for len(config.Upcoming) > 0 && !config.Upcoming[0].At.After(time.Now()) {
		maps.Copy(config.Users, config.Upcoming[0].Users)
		config.Upcoming = config.Upcoming[1:]
		h.counts.datesPassed++
	}
	h.resource.config = withoutUnmanaged(config)
}

// planAndCheckDrift fails if the plan calls one of the resource's own writes a change by hand.
func (h *rosterHistory) planAndCheckDrift(t *rapid.T) (changes bool, m message.Messages) {
	wasIncomplete := h.watchReads()
	changes, m = h.plan(t.Context(), &h.resource)
	h.noteDeactivated()
	readsMayGoBackwards := h.quirks.UnevenLag != nil || wasIncomplete()
	for _, listed := range slices.Concat(h.resource.drift.Undone, h.resource.drift.Kept) {
		if h.isOwnWrite(listed.Step) && !readsMayGoBackwards && !h.wasDeactivated[ident.Key(listed.Step.Login)] {
			t.Fatalf("the resource's own write is called a change by hand: %+v", listed.Step)
		}
	}
	jobs := h.sim.Jobs()
	everyJobShows := len(jobs) == 0 || time.Since(jobs[len(jobs)-1].End) > h.quirks.ReadLag
	if everyJobShows && !m.HasError() || wasIncomplete() {
		h.refreshedChanges = len(h.sim.Changes())
		for _, login := range staff {
			h.wasDeactivated[login] = h.sim.IsDeactivated(login)
		}
	}
	return changes, m
}

func (h *rosterHistory) noteDeactivated() {
	for _, login := range staff {
		h.wasDeactivated[login] = h.wasDeactivated[login] || h.sim.IsDeactivated(login)
	}
}

// isOwnWrite is true if the provider made the step after the last refresh, and nobody has
// edited the same holding by hand since.
func (h *rosterHistory) isOwnWrite(step access.Step) bool {
	line := auditLine{Action: "take", Login: step.Login, Group: step.Target.Name}
	if step.Give {
		line.Action = "give"
	}
	if step.Target.IsRole {
		line.Role = line.Group
		line.Group = ""
	}
	since := max(h.refreshedChanges, h.changesBeforeEdit[keyOf(step.Login, step.Target)])
	return slices.ContainsFunc(h.sim.Changes()[since:], func(change epmsim.Change) bool { return deedOf(change) == line.deed() })
}

func keyOf(login string, target access.Target) holding {
	return holding{ident.Key(login), target.Key()}
}

func rosterHoldings() []holding {
	var all []holding
	for _, login := range append([]string{self}, staff...) {
		for _, target := range (access.Access{Groups: teams, Roles: roleNames}).Targets() {
			all = append(all, holding{login, target})
		}
	}
	return all
}

// applyAndRevert reverts a commit before a lagging read can show what it did.
func (h *rosterHistory) applyAndRevert(t *rapid.T) {
	before := h.resource.config
	h.change(t)
	wasIncomplete := h.watchReads()
	h.runApply(t, run{readsWereTrue: true})
	if wasIncomplete() && h.quirks.ReadLag > 0 {
		// Reads go backwards if one leaves a member out, and the next lags behind their removal.
		h.refreshedChanges = len(h.sim.Changes())
	}
	h.resource.config = before
	if h.quirks.UnevenLag != nil {
		// The provider assumes that a run's reads are no older than those of the run before it.
		time.Sleep(time.Minute)
	}
	h.runApply(t, run{readsWereTrue: h.quirks.ReadLag == 0 || h.quirks.UnevenLag != nil})
	time.Sleep(2 * time.Hour)
}

func (h *rosterHistory) apply(t *rapid.T) {
	h.passDates()
	r, applied := h.runApply(t, run{readsWereTrue: true})
	time.Sleep(2 * time.Hour)
	if !applied || r.failed || !r.readsWereTrue {
		return
	}
	for _, held := range rosterHoldings() {
		given := h.judge.verdict(r.config, held).given
		if given && !r.after.holdings[held] && !r.after.indirect[held] {
			t.Fatalf("a green apply did not give %v", held)
		}
		if h.isLeftInPlace(r, held) {
			t.Fatalf("a green apply left %v", held)
		}
	}
	for _, member := range h.sim.Members(contractors) {
		if listed, isListed := r.config.Users[member]; isListed && listed.IsEmpty() && r.after.active[member] {
			t.Fatalf("a green apply left the leaver %s with the access of an IDCS group", member)
		}
	}
	if !maps.Equal(r.before.holdings, r.after.holdings) {
		h.counts.greenWrites++
	}
	wasIncomplete := h.watchReads()
	if changes, next := h.planAndCheckDrift(t); (changes || next.HasError()) && !wasIncomplete() && !h.listsARoleThatNoReportShows(r) {
		t.Fatalf("the plan after a green apply is not empty: %+v\n%v", h.resource.state, next)
	}
}

// isLeftInPlace is true of denied access that works, and that the role report does not hide.
func (h *rosterHistory) isLeftInPlace(r run, held holding) bool {
	return h.judge.verdict(r.config, held).denied && r.after.holdings[held] && r.after.active[held.login] && !h.masked(r.after, held)
}

// recover holds the main property: once faults stop and every account is active again,
// one apply is enough.
func (h *rosterHistory) recover(t *rapid.T) {
	h.endFaults()
	limit := h.limit
	h.limit = access.Limit{}
	defer func() {
		h.limit = limit
		h.sim.SetQuirks(h.quirks)
	}()
	h.passDates()
	h.correctWhatEPMMustRefuse()
	if h.mayTakeLastAdministrator() {
		return
	}
	var denied []holding
	for held := range h.truth().holdings {
		if h.judge.verdict(h.resource.config, held).denied {
			denied = append(denied, held)
		}
	}
	r, applied := h.runApply(t, run{readsWereTrue: true, calm: true})
	time.Sleep(2 * time.Hour)
	if !applied {
		t.Fatal("a plan without faults failed")
	}
	for _, held := range rosterHoldings() {
		// A mover keeps the old groups and granular roles until the new group can be given.
		waitsForGroup := lists(r.config.Users[held.login].Groups, mistypedGroup) && !held.target.IsPredefinedRole()
		if h.isLeftInPlace(r, held) && !waitsForGroup {
			t.Fatalf("one apply without faults left %v", held)
		}
	}
	if r.failed && !h.cannotConverge(r) {
		t.Fatal("an apply without faults failed")
	}
	h.count(denied, r)
}

func (h *rosterHistory) count(denied []holding, r run) {
	if len(denied) > 0 {
		h.counts.recoveries++
	}
	for _, held := range denied {
		if _, isListed := r.config.Users[held.login]; !isListed && !r.config.Exclusive && !r.after.holdings[held] {
			h.counts.returningLeavers++
		}
	}
}

// correctWhatEPMMustRefuse drops the login that has no account, and gives a predefined
// role to each entry that needs one.
func (h *rosterHistory) correctWhatEPMMustRefuse() {
	config := &h.resource.config
	config.Users = maps.Clone(config.Users)
	delete(config.Users, "ghost")
	role := epmsim.UserRole
	if config.Unmanaged.Roles.Has(role) {
		role = epmsim.Viewer
	}
	for login, listed := range config.Users {
		if !listed.IsEmpty() && !slices.ContainsFunc(listed.Roles, directory.IsPredefined) {
			config.Users[login] = access.Access{Groups: listed.Groups, Roles: append(slices.Clone(listed.Roles), role)}
		}
	}
}

func (h *rosterHistory) mayTakeLastAdministrator() bool {
	return !h.keepsAnAdministrator(func(way holding) bool { return h.judge.verdict(h.resource.config, way).mayBeTaken })
}

// cannotConverge names what no number of applies can bring about.
func (h *rosterHistory) cannotConverge(r run) bool {
	for _, member := range h.sim.Members(contractors) {
		// Only the identity domain can end an IDCS group's access.
		hasNothing := r.config.Users[member].IsEmpty() && !r.config.Unmanaged.Users.Has(member)
		if h.quirks.IDCSRoleShowsAsDirect || hasNothing {
			return true
		}
	}
	for _, listed := range r.config.Users {
		if lists(listed.Groups, mistypedGroup) {
			return true
		}
	}
	return h.listsARoleThatNoReportShows(r)
}

// listsARoleThatNoReportShows is true of a granular role of an administrator, which every plan then wants to give.
func (h *rosterHistory) listsARoleThatNoReportShows(r run) bool {
	for login, listed := range r.config.Users {
		hasGranularRole := slices.ContainsFunc(listed.Roles, func(role string) bool { return !directory.IsPredefined(role) })
		if hasGranularRole && h.quirks.HideContainedRoles && r.after.isAdministrator(login) {
			return true
		}
	}
	return false
}

// runApply completes the run, and checks what must hold whether or not the apply fails.
func (h *rosterHistory) runApply(t *rapid.T, r run) (_ run, applied bool) {
	wasIncomplete := h.watchReads()
	h.leftOut.Clear()
	if _, m := h.planAndCheckDrift(t); m.HasError() {
		return r, false
	}
	hadAdministrator := len(h.activeAdministrators()) > 0
	lagsBehindLastRun := !r.readsWereTrue
	refusedBefore := h.refusedRemovals()
	r.config = h.resource.config
	r.before = h.truth()
	appliesBefore := h.resource.applies
	changesBefore := len(h.sim.Changes())
	m := h.applyUnlessInterrupted(t)
	if m.HasError() {
		h.counts.writesOfFailedApplies += len(h.sim.Changes()) - changesBefore
	}
	h.noteDeactivated()
	passedSecondPlan := h.resource.applies > appliesBefore
	r.after = h.truth()
	r.failed = m.HasError()
	r.readsWereTrue = r.readsWereTrue && !wasIncomplete()
	r.log(t, m)

	if hadAdministrator && !lagsBehindLastRun {
		h.checkNobodyIsLockedOut(t, r.before, r.after)
	}
	h.checkWithinLimit(t, r.before, r.after, refusedBefore)
	for _, held := range rosterHoldings() {
		h.checkChange(t, r, held)
	}
	if !r.failed || passedSecondPlan {
		h.judge.record(r)
	} else {
		h.judge.forgetEndedAccess(r.after)
	}
	return r, true
}

func (h *rosterHistory) applyUnlessInterrupted(t *rapid.T) message.Messages {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	h.interrupt = interrupt
	m := h.applyPlanned(ctx, &h.resource)
	if ctx.Err() != nil {
		time.Sleep(2 * time.Second) // EPM ends the jobs that it has.
	}
	return m
}

func (h *rosterHistory) checkChange(t *rapid.T, r run, held holding) {
	v := h.judge.verdict(r.config, held)
	had, has := r.before.holdings[held], r.after.holdings[held]
	lostLastRole := r.before.active[held.login] && !r.after.active[held.login] && !h.sim.IsDeactivated(held.login)
	endedWithRole := lostLastRole && h.quirks.MembershipsEndWithRole && !held.target.IsRole
	switch {
	case has && !had && !v.given:
		t.Fatalf("%v was given, though the configuration does not say so", held)
	case had && !has && !v.mayBeTaken && !endedWithRole:
		t.Fatalf("%v was taken, though the configuration does not say so", held)
	case lostLastRole && has && !held.target.IsRole && (v.given || v.mayBeTaken) && r.readsWereTrue && !lostLastRoleWithAGroup(held.login, r.before, r.after):
		t.Fatalf("%v is left without a predefined role", held)
	}
}
