package history

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/peoplecsv"
)

const (
	noRecord         = "no record"
	noRecordInactive = "no record (inactive)"
)

// timeline reads the evidence in order, and keeps only the periods. Where the evidence leaves
// room, a period is made longer and never shorter:
//
//	Evidence                                  From                   Until
//	a done line                               its sending line       the done line
//	a report differs from the one before it   the earlier's start    the later's end
//	a done take, and the run's last report                           the end of the first
//	still has the row                                                report without it
//
// Reports and runs are counted from 1, so that 0 means none.
type timeline struct {
	facts
	periods []*period
	// open has every open period, and some that have been closed since the last report.
	open []*period

	run int
	// last is the latest report, and lastComplete the latest that shows every group.
	last, lastComplete pastReport
	// ending are the periods that a done write of this run has taken.
	ending []*period
	// deletions are unconfirmed, and a coming report may show them.
	deletions []*write
	renames   []rename
	// reportText is kept so that the next report can use its memory.
	reportText []byte
}

type pastReport struct {
	number  int
	started time.Time
}

func newTimeline() *timeline { return &timeline{facts: newFacts()} }

func (t *timeline) addRun(r run, earlier, own []*write) error {
	t.addWrites(earlier)
	t.settleWrites()
	t.run++
	if err := t.addReport(r.before, r.after == nil); err != nil {
		return err
	}
	t.addWrites(own)
	if err := t.addReport(r.after, true); err != nil {
		return err
	}
	t.settleWrites()
	return nil
}

func (t *timeline) addWrites(writes []*write) {
	for _, w := range writes {
		if w.explainsNothing() {
			continue
		}
		w.run = t.run
		switch w.line.Action {
		case audit.Give, audit.Take:
			t.addStep(w)
		case audit.DeleteGroup:
			t.addDeletion(w)
		case audit.CreateGroup:
			t.addCreation(w)
		case audit.UpdateGroup:
			t.addRename(w)
		}
	}
}

func (t *timeline) addStep(w *write) {
	direct := t.of(spelling{login: w.line.Login, role: w.line.Role, group: w.line.Group, source: peoplecsv.SourceDirect})
	w.person = direct.person
	w.group = direct.group
	if w.isDone() {
		w.person.pending = slices.DeleteFunc(w.person.pending, func(earlier *write) bool {
			// An unconfirmed gain may still explain the access that this write takes.
			return direct.dependsOn(earlier) && (earlier.isDone() || earlier.line.Action == audit.Take || w.line.Action == audit.Give)
		})
	}
	if w.line.Action == audit.Give {
		t.addGain(w, direct)
		return
	}
	if !w.isDone() {
		w.person.pending = append(w.person.pending, w)
		return
	}
	if direct.open == nil {
		t.begin(direct) // No report has shown the access, and the write proves that it was there.
	}
	w.person.pending = slices.DeleteFunc(w.person.pending, direct.dependsOn)
	t.markEnding(w, w.person)
}

func (t *timeline) addGain(w *write, direct *fact) {
	w.person.pending = append(w.person.pending, w)
	if w.doneAt.IsZero() {
		return
	}
	for _, f := range w.person.facts {
		if f.open == nil || f.open.ending == nil || !f.dependsOn(w) {
			continue
		}
		if f.open.isOutlived {
			f.open.ending = nil
			f.open.isOutlived = false
		} else {
			t.endByWrite(f.open, f.open.ending)
		}
	}
	if direct.open == nil {
		t.begin(direct)
		direct.open.mayLag = true
	}
}

func (t *timeline) markEnding(w *write, p *person) {
	for _, f := range p.facts {
		if f.open != nil && f.dependsOn(w) && (f.open.ending == nil || f.open.isOutlived) {
			f.open.ending = w
			f.open.isOutlived = false
			t.ending = append(t.ending, f.open)
		}
	}
}

func (t *timeline) addDeletion(w *write) {
	w.group = t.groupNamed(w.line.Group)
	if !w.isDone() {
		t.deletions = append(t.deletions, w)
		return
	}
	for _, login := range w.line.Members {
		member := t.personNamed(login)
		if !slices.ContainsFunc(member.facts, func(f *fact) bool { return f.open != nil && f.group == w.group }) {
			// The line does not say whether the member was a direct one, so the row has no source.
			t.begin(t.of(spelling{login: login, group: w.line.Group}))
		}
	}
	for _, p := range t.people {
		t.markEnding(w, p)
		markOuterGroups(w, p)
	}
}

// markOuterGroups finds what a person may have had through the deleted group, although the row
// names only a group that was nested in it.
func markOuterGroups(deletion *write, p *person) {
	for _, inner := range p.facts {
		if inner.open == nil || inner.group != deletion.group || len(inner.through) == 0 {
			continue
		}
		for _, outer := range p.facts {
			if outer.open != nil && outer.group != nil && slices.Equal(outer.through, inner.through) {
				outer.open.mayEndWith = deletion
			}
		}
	}
}

// settleWrites ends what a done write has taken, where no report of its run says otherwise.
func (t *timeline) settleWrites() {
	for _, p := range t.ending {
		if p.fact.open == p && p.ending != nil && !p.isOutlived {
			t.endByWrite(p, p.ending)
		}
	}
	t.ending = nil
	t.settleDoneRenames()
}

func (t *timeline) addReport(report *accessReport, isLastOfRun bool) error {
	if report == nil {
		return nil
	}
	number := t.last.number + 1
	appeared, active, err := t.readRows(report, number)
	if err != nil {
		return err
	}
	for _, f := range appeared {
		t.begin(f)
	}
	for _, p := range active {
		p.activeIn = number
		if report.Complete {
			p.activeInComplete = number
		}
	}
	t.last = pastReport{number: number, started: report.Started}
	if report.Complete {
		t.lastComplete = t.last
	}

	for _, p := range t.open {
		switch {
		case p.fact.open != p:
		case p.fact.shownIn == number:
			p.isOutlived = p.ending != nil
			p.mayEndWith = nil
			p.mayLag = false
		case p.fact.group == nil || report.Complete:
			t.endByReport(p, report)
		}
	}
	t.open = slices.DeleteFunc(t.open, func(p *period) bool { return p.fact.open != p })
	t.expireWrites(report, isLastOfRun)
	return nil
}

// readRows returns the facts that have no open period, and the people who hold a predefined role.
func (t *timeline) readRows(report *accessReport, number int) (appeared []*fact, active []*person, err error) {
	t.reportText, err = report.read(t.reportText)
	if err != nil {
		return nil, nil, err
	}
	names := t.watchNames()
	previous := &knownRow{}
	mostPeople := len(t.people) + maxReportPeople
	err = peoplecsv.ReadReport(t.reportText, func(row peoplecsv.ReportRow) error {
		written := spelling{row.Login, row.Role, row.Group, row.Source, row.Through}
		known := previous.next
		if known == nil || known.spelling != written {
			known = t.bySpelling[written]
		}
		if known == nil {
			known = &knownRow{spelling: written, fact: t.of(written)}
			known.fact.person.login = row.Login // The log may spell it as the configuration does.
			t.bySpelling[written] = known
			names.add(written)
		}
		previous.next = known
		previous = known

		f := known.fact
		if f.open == nil && f.shownIn != number {
			appeared = append(appeared, f)
		}
		f.shownIn = number
		if row.IsActive && (len(active) == 0 || active[len(active)-1] != f.person) {
			active = append(active, f.person)
		}
		if len(t.people) > mostPeople {
			return fmt.Errorf("it has more than %d people, which is the limit", maxReportPeople)
		}
		return nil
	})
	if err != nil {
		return nil, nil, unreadable(report.path, err)
	}
	t.settleRenames(names, report)
	return appeared, active, nil
}

// begin opens a period. The report that shows it does not count as the last one yet.
func (t *timeline) begin(f *fact) {
	if lagged := f.closed; lagged != nil && lagged.mayLag && f.goneFrom == t.last.number && f.shownIn > t.last.number {
		// The report before this one had not caught up with the write.
		lagged.until = time.Time{}
		lagged.takenBy = ""
		f.open = lagged
		t.open = append(t.open, lagged)
		return
	}

	p := &period{fact: f, givenBy: noRecord}
	without, activeIn := t.last, f.person.activeIn
	if f.group != nil {
		without, activeIn = t.lastComplete, f.person.activeInComplete
	}
	if without.number >= f.goneFrom {
		p.from = without.started
		if activeIn != without.number {
			p.givenBy = noRecordInactive
		}
	} else if f.closed.ending != nil {
		p.from = f.closed.ending.sentAt // No report has been without it since that write.
	}
	if gain := latestFor(f, f.person.pending, audit.Give); gain != nil {
		p.givenBy = gain.cause()
		if !gain.sentAt.IsZero() && (!gain.doneAt.IsZero() || gain.sentAt.Before(p.from)) {
			p.from = gain.sentAt
		}
	}
	f.open = p
	t.periods = append(t.periods, p)
	t.open = append(t.open, p)
}

func latestFor(f *fact, writes []*write, action audit.Action) *write {
	for _, w := range slices.Backward(writes) {
		if w.line.Action == action && f.dependsOn(w) {
			return w
		}
	}
	return nil
}

func (t *timeline) endByWrite(p *period, w *write) {
	p.mayLag = false
	p.end(w.doneAt, w.cause(), t.last.number+1)
}

func (t *timeline) endByReport(p *period, report *accessReport) {
	f := p.fact
	if p.mayEndWith != nil && p.mayEndWith.run == t.run {
		p.ending = cmp.Or(p.ending, p.mayEndWith)
	}
	unconfirmed := cmp.Or(latestFor(f, f.person.pending, audit.Take), latestFor(f, t.deletions, audit.DeleteGroup))
	gain := latestFor(f, f.person.pending, audit.Give)
	p.mayLag = p.mayLag && p.ending == nil && unconfirmed == nil && gain != nil && gain.run == t.run

	until := report.Finished
	cause := noRecord
	switch {
	case p.ending != nil && !p.isOutlived:
		until = p.ending.doneAt
		cause = p.ending.cause()
	case p.ending != nil:
		cause = p.ending.cause()
	case unconfirmed != nil:
		cause = unconfirmed.cause()
	case f.person.activeIn != t.last.number:
		cause = noRecordInactive
	}
	p.end(until, cause, t.last.number)
}

func (p *period) end(until time.Time, cause string, goneFrom int) {
	p.until = until
	p.takenBy = cause
	p.fact.open = nil
	p.fact.closed = p
	p.fact.goneFrom = goneFrom
}

// expireWrites lets a done write explain a change up to the first report of a later run that could
// show it. An unconfirmed one lasts to the end of that run, since its job may still be running.
// A gain that this report shows has explained all that it can.
func (t *timeline) expireWrites(report *accessReport, isLastOfRun bool) {
	isTooOld := func(w *write) bool {
		return w.run < t.run && (report.Complete || w.group == nil) && (w.isDone() || isLastOfRun)
	}
	t.deletions = slices.DeleteFunc(t.deletions, isTooOld)
	for _, p := range t.people {
		p.pending = slices.DeleteFunc(p.pending, func(w *write) bool {
			isShown := slices.ContainsFunc(p.facts, func(f *fact) bool {
				return f.shownIn == t.last.number && f.source == peoplecsv.SourceDirect && f.dependsOn(w)
			})
			return isTooOld(w) || w.line.Action == audit.Give && isShown && report.Complete
		})
	}
}
