package message

import (
	"fmt"

	"terraform-provider-epm/internal/access"
)

func limitCauses(overrun access.Overrun) string {
	if groups := overrun.DeletedGroups; len(groups) > 0 {
		return paragraphs(fmt.Sprintf("This run deletes %s, whose members count:", counted(len(groups), "group")), someNamed(groups),
			"Deleting an epm_group block deletes the group, even if it was imported. To keep a group, make Terraform forget it instead:",
			removedBlock(access.KindGroup))
	}
	if overrun.ByDestroy {
		return "Destroying a membership or a role assignment takes what it gave. If you have only renamed its block, add a moved block, and nobody loses anything."
	}
	return "Check where the logins come from. A file that was cut short, or the wrong file, is the usual cause."
}

// overLimit is for a plan. It adds nothing for nil.
func (m *Messages) overLimit(overrun *access.Overrun) {
	if overrun != nil {
		m.Fail(NoArgument, overrunSummary(*overrun), someLogins(overrun.Logins), limitCauses(*overrun), howToRaise(*overrun))
	}
}

// stoppedAtLimit is for an apply.
func (m *Messages) stoppedAtLimit(overrun access.Overrun) {
	m.Fail(NoArgument, overrunSummary(overrun), someLogins(overrun.Logins),
		"The apply counts again before each write that takes access, and this resource has stopped before such a write. "+
			"Earlier writes stay done. Run terraform plan to see what is left.",
		limitCauses(overrun), howToRaise(overrun))
}

// stoppedAtLimitIf adds the error if the limit has held back a step of the apply.
func (m *Messages) stoppedAtLimitIf(decision access.Decision) {
	if len(decision.Steps.With(access.OverLimit)) > 0 {
		m.stoppedAtLimit(*decision.Overrun)
	}
}

func overrunSummary(overrun access.Overrun) string {
	return fmt.Sprintf("At least %s would lose access, and the limit is %d", people(len(overrun.Logins)), overrun.Limit.Most())
}

func someLogins(logins []string) string {
	const shown = 10
	return firstOf(shown, safeEach(logins), "")
}

func howToRaise(overrun access.Overrun) string {
	const highest = "If several resources give a number, the highest in the run counts."
	count := len(overrun.Logins)
	origin := fmt.Sprintf("The limit is set by %s.", overrun.Limit.Source)
	if !overrun.Limit.IsSet() {
		origin = fmt.Sprintf("removal_limit is not set, so the default limit of %d applies.", access.DefaultRemovalLimit)
	}
	if overrun.ByDestroy && !overrun.Limit.IsInProviderBlock {
		return sentences(origin, fmt.Sprintf("If this destroy is right, run it with the variable EPM_REMOVAL_LIMIT=%d.", count), highest)
	}
	return sentences(origin, fmt.Sprintf("If this change is right, set removal_limit to %d or more in the provider block, and put the old limit back after the apply.", count), highest)
}

func people(count int) string {
	return fmt.Sprintf("%d %s", count, plural(count, "person", "people"))
}
