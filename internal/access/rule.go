package access

// Rule is one change of a resource: its prior state and its plan.
type Rule interface {
	// Steps returns what is left to do, if EPM is as the snapshot shows it.
	Steps(Snapshot) Steps
	// SeesEnough is false if EPM hides members that the rule may have to remove.
	SeesEnough(Snapshot) bool
	Terms() Terms
}

// Terms say how the steps of a rule are to be guarded and carried out.
type Terms struct {
	// Kind is the resource that states the rule.
	Kind  Kind
	Reads Reads
	// Targets are those that the resource names. No other resource writes to them
	// while the rule decides.
	Targets []Target
	// Group is read again if the snapshot lacks it, since it may have just been made.
	Group string
	// RepeatsRounds makes the rounds start again, until the rule has no new step.
	RepeatsRounds bool
	// WaitsForReport lets the role report catch up with the lost groups before the last round,
	// since it shows nothing of someone who has lost the last predefined role.
	WaitsForReport bool
	// IsDestroy chooses the advice for a run that is over the limit.
	IsDestroy bool
	// ExpectedRefusals are the logins whose removal EPM refused in the resource's last
	// apply, or is sure to refuse. They do not count towards the removal limit.
	ExpectedRefusals []string
}

// Reads names the parts of a snapshot that are needed.
type Reads struct {
	Groups bool
	// AllGroupsAtOnce needs one list of all groups from after the last write. Otherwise a
	// group that was read by itself is put into an older list.
	AllGroupsAtOnce bool
	// Users is who holds a predefined role. No write to a group changes that.
	Users bool
	// Roles is every user's roles, with those that groups give.
	Roles bool
}

// Progress is how far an apply has come. It is zero for a plan.
type Progress struct {
	// GainsTried means that a gain which is still to do has failed.
	GainsTried bool
	// First is the snapshot from before the apply.
	First Snapshot
	// Sent has the outcome so far of each step that has been sent.
	Sent Outcomes
}

// Decision is a rule's steps after the guards.
type Decision struct {
	Steps Steps
	// Protected explains the steps that the lock-out guard holds back.
	Protected []Protection
	// TypedAs has the unknown logins that each look-alike may have been typed as.
	TypedAs map[string][]string
	// RenamedTo has the unknown logins that were to get exactly the access of each login.
	RenamedTo map[string][]string
	// OwnUserUnknown means that the steps end a role, and that the guard cannot tell whether it is the provider's own.
	OwnUserUnknown bool
	// Overrun is set if the steps do not fit within the removal limit.
	Overrun *Overrun
}

// DecideAndSpendLimit asks a rule for its steps, and runs them past the guards. Whoever
// loses access by them then counts towards the run's removal limit. A plan calls it once,
// and an apply calls it before each round.
func DecideAndSpendLimit(rule Rule, snapshot Snapshot, others *Statements, progress Progress) Decision {
	terms := rule.Terms()
	decision := Decision{Steps: rule.Steps(snapshot)}
	if terms.Kind.takesOnlyItsOwn() {
		others.holdBackWhatOthersList(decision.Steps)
	}
	if giver, gives := rule.(givingRule); gives && progress.GainsTried {
		giver.holdBackAfterFailedGains(&decision, snapshot, progress)
	}
	if snapshot.Users != nil {
		expectsAdministrator := !progress.GainsTried && terms.expectsNewAdministrator(decision.Steps)
		decision.Protected = others.holdBackLockOut(decision.Steps, terms, snapshot, expectsAdministrator)
		decision.OwnUserUnknown = snapshot.cannotGuardOwnUser(decision.Steps)
	}
	decision.Overrun = others.holdBackOverLimit(decision.Steps, terms, snapshot)
	return decision
}
