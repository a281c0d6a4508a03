package access

import (
	"slices"

	"terraform-provider-epm/internal/ident"
)

// summary returns the net change: the steps that the apply will carry out, and how the
// later steps differ from those of the last apply. It also has the steps that a guard holds
// back, since in a plan that is an error.
func (c RosterChange) summary(steps Steps, snapshot Snapshot) []Change {
	var changes []Change
	timelines := c.Planned.timelines()
	for _, step := range steps {
		if snapshot.PlannedGroups != nil {
			step.Target = snapshot.PlannedGroups.afterRename(step.Target)
		}
		if step.Give || step.Obstacle < firstOutOfReach {
			changes = append(changes, Change{Step: step, EndsAllAccess: timelines[ident.Key(step.Login)].now.IsEmpty()})
		}
	}
	changes = append(changes, c.laterChanges(timelines)...)
	markAdministrators(changes, timelines, snapshot)
	return changes
}

func (c RosterChange) laterChanges(timelines map[string]timeline) []Change {
	if c.Planned.Upcoming == nil {
		return nil // The dates are no longer shown, which does not cancel them.
	}
	planned := c.Planned.laterSteps()
	gone := laterStepsExcept(c.Prior.Memory.LaterSteps, planned)
	goneByStep := map[Step][]DatedStep{}
	for _, old := range gone {
		goneByStep[old.step().Key()] = append(goneByStep[old.step().Key()], old)
	}

	var changes []Change
	moved := map[DatedStep]bool{}
	for _, added := range laterStepsExcept(planned, c.Prior.Memory.LaterSteps) {
		change := Change{Step: added.step(), From: added.At, EndsAllAccess: added.step().Target == AllAccess}
		for _, old := range goneByStep[added.step().Key()] {
			// A step that still happens by its old date has not been put off.
			isPutOff := !c.happensAnyway(old, timelines)
			if !moved[old] && (isPutOff || added.At.Before(old.At)) {
				change.Was = old.At
				moved[old] = true
				break
			}
		}
		changes = append(changes, change)
	}
	for _, old := range gone {
		if !moved[old] && !c.happensAnyway(old, timelines) {
			changes = append(changes, Change{Step: old.step(), Was: old.At})
		}
	}
	return changes
}

func laterStepsExcept(steps, others []DatedStep) []DatedStep {
	type key struct {
		step Step
		at   int64
	}
	isOther := make(map[key]bool, len(others))
	for _, other := range others {
		isOther[key{other.step().Key(), other.At.Unix()}] = true
	}
	return slices.DeleteFunc(slices.Clone(steps), func(s DatedStep) bool { return isOther[key{s.step().Key(), s.At.Unix()}] })
}

// happensAnyway reports whether the planned configuration has the step's result by the step's date.
func (c RosterChange) happensAnyway(later DatedStep, timelines map[string]timeline) bool {
	step := later.step()
	if c.Planned.Unmanaged.covers(step.Login, step.Target) {
		return false
	}
	held := timelines[ident.Key(step.Login)].accessAt(later.At)
	if step.Target == AllAccess {
		return held.IsEmpty()
	}
	return held.has(step.Target) == step.Give
}

// markAdministrators counts a group that is seen to give the role as the role.
func markAdministrators(changes []Change, timelines map[string]timeline, snapshot Snapshot) {
	isAdministrator := snapshot.administratorTest()
	for i, change := range changes {
		if change.Step.Target != AllAccess {
			changes[i].ConcernsAdministrator = isAdministrator(change.Step.Target)
			continue
		}
		own := timelines[ident.Key(change.Step.Login)]
		targets := own.now.Targets()
		for _, later := range own.later {
			targets = append(targets, later.access.Targets()...)
		}
		changes[i].ConcernsAdministrator = slices.ContainsFunc(targets, isAdministrator)
	}
}
