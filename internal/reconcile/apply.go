package reconcile

import (
	"context"
	"errors"
	"maps"
	"slices"

	"terraform-provider-epm/internal/access"
)

// ErrReportLags means that the role report has not caught up with a group that the apply took.
var ErrReportLags = errors.New("the role report lags behind the list of groups")

// ApplyResult is what an apply of a rule did.
type ApplyResult struct {
	// First and Last are the earliest and the latest snapshot that could be used.
	First, Last access.Snapshot
	// Snapshots are all that were used, the oldest first.
	Snapshots []access.Snapshot
	Outcomes  access.Outcomes
	// Decision is the rule's last answer. It explains the steps that were held back.
	Decision access.Decision
	Writes   []*Write
	// ReadErr is why the apply stopped without seeing how things stand.
	ReadErr error
}

func (r ApplyResult) applied() access.Applied {
	return access.Applied{Snapshots: r.Snapshots, Outcomes: r.Outcomes, ReadFailed: r.ReadErr != nil}
}

// applier is one apply of one rule.
type applier struct {
	env      *Environment
	rule     access.Rule
	terms    access.Terms
	timeouts Timeouts

	result ApplyResult
	// reads starts as the rule's, and asks for more once something has been written.
	reads access.Reads
	// decision is the rule's latest answer, and decidedFrom is the snapshot that it was given.
	decision    access.Decision
	decidedFrom access.Snapshot
	// askedLosses has each loss that the rule has asked for, by its key.
	askedLosses map[access.Step]access.Step
	// sent holds the position in sentOutcomes of each step that has been sent, by its key.
	sent         map[access.Step]int
	sentOutcomes access.Outcomes
	// laggedLogins are those for whom the role report had not caught up before the last round.
	laggedLogins []string
}

// Apply carries out the steps of a rule, in EPM's order.
func (e *Environment) Apply(ctx context.Context, rule access.Rule, timeouts Timeouts) ApplyResult {
	defer e.activity.begin()()
	a := &applier{env: e, rule: rule, terms: rule.Terms(), timeouts: timeouts, sent: map[access.Step]int{}, askedLosses: map[access.Step]access.Step{}}
	a.reads = a.terms.Reads
	a.result.ReadErr = a.runRounds(ctx)
	if len(a.result.Snapshots) == 0 {
		return a.result
	}
	a.decide(true)
	a.result.Outcomes = access.Conclude(a.sentOutcomes, a.decision.Steps, a.result.Last)
	if a.terms.Reads.Roles && a.result.ReadErr == nil {
		// The last round has read the report after every write to a group.
		a.result.Outcomes.RuleOutHiding(a.result.Last, e.ledger.sentLosses())
	}
	a.result.Decision = a.decision
	e.audit.recordFinalResults(a.result.Writes, a.result.Outcomes)
	return a.result
}

func (a *applier) runRounds(ctx context.Context) error {
	if err := a.lookForGroup(ctx); err != nil {
		return err
	}
	if err := a.runUntilNothingIsSent(ctx); err != nil {
		return err
	}
	// This ends, since only a step that is new to the apply keeps it going.
	for a.terms.Kind.StatesAllAccess() && a.isInDoubt() {
		sentBefore := len(a.sent)
		if err := waitUntilShown(ctx, a.timeouts.Read, a.readEverythingAgain); err != nil {
			return err
		}
		if err := a.runUntilNothingIsSent(ctx); err != nil {
			return err
		}
		if len(a.sent) == sentBefore {
			break
		}
	}
	hasLeftTheReport := func(login string) bool { return !a.result.Last.Users.User(login).HasPredefinedRole() }
	if a.terms.WaitsForReport && (a.reportLags() || slices.ContainsFunc(a.laggedLogins, hasLeftTheReport)) {
		return ErrReportLags
	}
	return nil
}

func (a *applier) reportLags() bool {
	return len(access.ReportLagsFor(a.sentOutcomes, a.result.Last)) > 0
}

// waitForReport takes the granular roles that show once the report has caught up. If it never
// does, the last round still runs, since a leaver must not keep the means to sign in.
func (a *applier) waitForReport(ctx context.Context) error {
	if len(a.laggedLogins) > 0 || !a.reportLags() {
		return nil
	}
	err := waitUntilShown(ctx, a.timeouts.Read, func(ctx context.Context) (bool, error) {
		a.env.users.markStale()
		if err := a.readFor(ctx, access.TakeGranularRoles); err != nil {
			return false, err
		}
		return !a.reportLags(), nil
	})
	if err != nil {
		return err
	}
	a.laggedLogins = access.ReportLagsFor(a.sentOutcomes, a.result.Last)
	return a.runRound(ctx, access.TakeGranularRoles)
}

// runUntilNothingIsSent runs the rounds once, unless the rule repeats them.
func (a *applier) runUntilNothingIsSent(ctx context.Context) error {
	for {
		sentBefore := len(a.sent)
		for _, round := range a.rounds() {
			if round == access.TakePredefinedRoles && a.terms.WaitsForReport {
				if err := a.waitForReport(ctx); err != nil {
					return err
				}
			}
			if err := a.runRound(ctx, round); err != nil {
				return err
			}
		}
		if !a.terms.RepeatsRounds || len(a.sent) == sentBefore {
			return nil
		}
		a.reads.AllGroupsAtOnce = a.terms.Kind.StatesAllAccess()
	}
}

func (a *applier) isInDoubt() bool {
	asked := slices.Collect(maps.Values(a.askedLosses))
	return access.IsInDoubt(asked, a.sentOutcomes, a.decision.Steps, a.result.Last)
}

func (a *applier) readEverythingAgain(ctx context.Context) (finished bool, err error) {
	a.env.groups.markStale()
	a.env.users.markStale()
	if err := a.readFor(ctx, access.TakePredefinedRoles); err != nil {
		return false, err
	}
	a.decide(true)
	return !a.isInDoubt(), nil
}

// remember makes the snapshot the latest.
func (a *applier) remember(snapshot access.Snapshot) {
	if len(a.result.Snapshots) == 0 {
		a.result.First = snapshot
	}
	if len(a.result.Snapshots) == 0 || !snapshot.HasSameReads(a.result.Last) {
		a.result.Snapshots = append(a.result.Snapshots, snapshot)
	}
	a.result.Last = snapshot
}

// rounds leaves out those in which the rule can have no step.
func (a *applier) rounds() []access.Round {
	if !a.terms.Reads.Roles {
		return []access.Round{access.GiveGroupsAndGranularRoles, access.TakeGroups}
	}
	return []access.Round{
		access.GivePredefinedRoles,
		access.GiveGroupsAndGranularRoles,
		access.TakeGroups,
		access.TakeGranularRoles,
		access.TakePredefinedRoles,
	}
}

// lookForGroup finds a group that something earlier in this run has made.
func (a *applier) lookForGroup(ctx context.Context) error {
	if a.terms.Group == "" {
		return nil
	}
	release, err := a.env.turns.take(ctx, access.Group(a.terms.Group))
	if err != nil {
		return err
	}
	defer release()
	return a.env.readGroupIfMissing(ctx, a.terms.Group, a.timeouts.Read)
}

// runRound asks the rule what is due, and sends it. It holds the turns of the targets
// from the last time that it asks until a read shows the writes.
func (a *applier) runRound(ctx context.Context, round access.Round) error {
	var due access.Steps
	release, err := a.env.turns.takeFor(ctx, a.terms.Targets, func() ([]access.Target, error) {
		var err error
		due, err = a.stepsDue(ctx, round)
		return targetsOf(due), err
	})
	if err != nil {
		return err
	}
	defer release()

	if slices.ContainsFunc(due, a.result.Last.EndsAdministrator) {
		due, err = a.checkAdministrators(ctx, round, due)
		if err != nil {
			return err
		}
	}
	if len(due) == 0 {
		return nil
	}
	return a.sendRound(ctx, due)
}

// checkAdministrators asks the rule again after a new read, since the lock-out guard
// must not go by an old one. It keeps to the targets whose turns we hold.
func (a *applier) checkAdministrators(ctx context.Context, round access.Round, due access.Steps) (access.Steps, error) {
	if _, err := a.env.users.readAgain(ctx, a.timeouts.Read); err != nil {
		return nil, err
	}
	stillDue, err := a.stepsDue(ctx, round)
	if err != nil {
		return nil, err
	}
	held := targetsOf(due)
	return stillDue.Where(func(step access.Step) bool { return slices.Contains(held, step.Target) }), nil
}

func targetsOf(steps access.Steps) []access.Target {
	var targets []access.Target
	for _, sameTarget := range steps.ByTarget() {
		targets = append(targets, sameTarget[0].Target)
	}
	return targets
}

// stepsDue returns the round's steps that nothing holds back, and that have not been sent.
func (a *applier) stepsDue(ctx context.Context, round access.Round) (access.Steps, error) {
	if err := a.readFor(ctx, round); err != nil {
		return nil, err
	}
	if a.mayDecideOtherwise(round) {
		a.decide(round.Takes())
	}
	return a.unsent(round).With(access.NoObstacle), nil
}

// readFor brings the latest snapshot up to date. A round that takes needs to see the members.
func (a *applier) readFor(ctx context.Context, round access.Round) error {
	snapshot, err := a.env.snapshot(ctx, a.timeouts.Read, a.reads)
	if err != nil {
		return err
	}
	if round.Takes() && !a.rule.SeesEnough(snapshot) {
		return ErrHidden
	}
	a.remember(snapshot)
	return nil
}

// mayDecideOtherwise is false if nothing new was read, and the round has no step for the
// guards to look at. Asking a large roster again takes time.
func (a *applier) mayDecideOtherwise(round access.Round) bool {
	return !a.result.Last.HasSameReads(a.decidedFrom) || len(a.unsent(round)) > 0
}

// unsent returns the latest decision's steps of the round that have not been sent.
func (a *applier) unsent(round access.Round) access.Steps {
	return a.decision.Steps.InRound(round).Where(func(step access.Step) bool {
		_, sent := a.sent[step.Key()]
		return !sent
	})
}

func (a *applier) decide(gainsTried bool) {
	progress := access.Progress{GainsTried: gainsTried, First: a.result.First, Sent: a.sentOutcomes}
	a.decision = access.DecideAndSpendLimit(a.rule, a.result.Last, a.env.statements, progress)
	a.decidedFrom = a.result.Last
	for _, loss := range a.decision.Steps.Losses() {
		a.askedLosses[loss.Key()] = loss
	}
}
