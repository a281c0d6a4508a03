package reconcile

import (
	"context"
	"slices"

	"terraform-provider-epm/internal/access"
)

// Result is what an apply of a rule did.
type Result struct {
	// First and Last are the earliest and the latest snapshot that could be used.
	First, Last access.Snapshot
	Outcomes    access.Outcomes
	// Decision is the rule's last answer. It explains the steps that were held back.
	Decision access.Decision
	Writes   []*Write
	// ReadErr is why the apply stopped without seeing how things stand.
	ReadErr error
	// ReadErrBeforeJob is why a removal job ran without a read before it.
	ReadErrBeforeJob error
}

// applier is one apply of one rule.
type applier struct {
	env      *Environment
	rule     access.Rule
	terms    access.Terms
	timeouts Timeouts

	result Result
	// hasSnapshot is false until the rule has been asked for the first time.
	hasSnapshot bool
	// decision is the rule's latest answer, and decidedFrom is the snapshot that it was given.
	decision    access.Decision
	decidedFrom access.Snapshot
	// sent holds the position in sentOutcomes of each step that has been sent, by its key.
	sent         map[access.Step]int
	sentOutcomes access.Outcomes
}

// Apply carries out the steps of a rule, in EPM's order.
func (e *Environment) Apply(ctx context.Context, rule access.Rule, timeouts Timeouts) Result {
	a := &applier{env: e, rule: rule, terms: rule.Terms(), timeouts: timeouts, sent: map[access.Step]int{}}
	a.result.ReadErr = a.runRounds(ctx)
	if !a.hasSnapshot {
		return a.result
	}
	a.decide(true)
	a.result.Outcomes = access.Conclude(a.sentOutcomes, a.decision.Steps, a.result.Last)
	a.result.Decision = a.decision
	return a.result
}

func (a *applier) runRounds(ctx context.Context) error {
	if err := a.lookForGroup(ctx); err != nil {
		return err
	}
	// No step is sent twice, so this ends.
	for {
		sentBefore := len(a.sent)
		for _, round := range a.rounds() {
			if err := a.runRound(ctx, round); err != nil {
				return err
			}
		}
		if !a.terms.RepeatsRounds || len(a.sent) == sentBefore {
			return nil
		}
	}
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
	err = a.env.readGroupIfMissing(ctx, a.terms.Group, a.timeouts.Read)
	if a.terms.IsRemovalJob {
		a.result.ReadErrBeforeJob = err
		return nil
	}
	return err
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

	if slices.ContainsFunc(due, takesAdministrator) {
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

func takesAdministrator(step access.Step) bool {
	return !step.Give && step.Target.IsAdministrator()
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
	snapshot, err := a.readSnapshot(ctx)
	if err != nil {
		return nil, err
	}
	takes := round >= access.TakeGroups
	if takes && !a.rule.SeesEnough(snapshot) {
		return nil, ErrHidden
	}
	isFirst := !a.hasSnapshot
	if isFirst {
		a.result.First = snapshot
		a.hasSnapshot = true
	}
	a.result.Last = snapshot

	isNew := func(step access.Step) bool {
		if step.Round() != round {
			return false
		}
		_, sent := a.sent[step.Key()]
		return !sent
	}
	unchanged := snapshot.Groups == a.decidedFrom.Groups && snapshot.Users == a.decidedFrom.Users
	if !isFirst && unchanged && !slices.ContainsFunc(a.decision.Steps, isNew) {
		return nil, nil // The rule would say the same again.
	}
	a.decide(takes)
	return a.decision.Steps.With(access.NoObstacle).Where(isNew), nil
}

// readSnapshot gives a removal job an empty snapshot if groups cannot be read.
func (a *applier) readSnapshot(ctx context.Context) (access.Snapshot, error) {
	if !a.terms.IsRemovalJob {
		return a.env.snapshot(ctx, a.timeouts.Read, a.terms.Reads)
	}
	var snapshot access.Snapshot
	if a.result.ReadErrBeforeJob == nil {
		snapshot, a.result.ReadErrBeforeJob = a.env.snapshot(ctx, a.timeouts.Read, a.terms.Reads)
	}
	return snapshot, nil
}

func (a *applier) decide(gainsTried bool) {
	progress := access.Progress{GainsTried: gainsTried, First: a.result.First}
	a.decision = access.Decide(a.rule, a.result.Last, a.env.statements, progress)
	a.decidedFrom = a.result.Last
}
