package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
)

// RefreshOffboarding returns the state as it is on an error.
func (e *Environment) RefreshOffboarding(ctx context.Context, state access.OffboardingState, timeout time.Duration) (access.OffboardingState, access.OffboardingWatch, error) {
	if len(state.Applied.Logins) == 0 {
		state.Memory.Unresolved = access.Unresolved{}
		return state, access.OffboardingWatch{}, nil
	}
	snapshot, err := e.Snapshot(ctx, timeout)
	if err != nil {
		return state, access.OffboardingWatch{}, err
	}
	state = state.Confirmed(snapshot, time.Now())
	watch := state.Watch(snapshot, state.Applied)
	state.Memory.Unresolved = access.Unresolved{Problems: watch.Problems}
	return state.Surveyed(watch.Survey), watch, nil
}

// OffboardingPlan is all that is found when an offboarding is planned.
type OffboardingPlan struct {
	Environment string
	Planned     access.Offboarding
	Clashes     access.Clashes
	Preview     access.OffboardingPreview
	// GroupsAsLogins are the names of groups that are listed as logins.
	GroupsAsLogins []string
	ReadErr        error
}

// PlanOffboarding goes by the logins that are known so far.
func (e *Environment) PlanOffboarding(ctx context.Context, prior access.OffboardingState, planned access.Offboarding, timeout time.Duration) OffboardingPlan {
	plan := OffboardingPlan{Environment: e.client.Environment(), Planned: planned, Clashes: e.statements.NoteOffboarding(planned)}
	if len(planned.Logins) == 0 {
		return plan
	}
	snapshot, err := e.Snapshot(ctx, timeout)
	if err != nil {
		plan.ReadErr = err
		return plan
	}
	plan.Preview = prior.Preview(snapshot, planned, e.statements)
	plan.GroupsAsLogins = snapshot.GroupsAmong(planned.Logins)
	return plan
}

// OffboardingResult is what an apply of an offboarding did.
type OffboardingResult struct {
	Result ApplyResult
	// State is to be saved whether or not the apply failed. It is nil for none.
	State *access.OffboardingState
	// Failed means that someone may still have access that the apply should have taken. A problem fails it besides.
	Failed    bool
	MayReturn access.Outcomes
	Watch     access.OffboardingWatch
	// BackSincePlan is the access that an update with nothing to take has found.
	BackSincePlan map[string]access.Access
}

// Offboard applies the change of an epm_user_offboarding.
func (e *Environment) Offboard(ctx context.Context, prior access.OffboardingState, planned access.Offboarding, timeouts Timeouts) OffboardingResult {
	if !prior.NeedsApply(planned) {
		return e.offboardNobody(ctx, prior, planned, timeouts.Read)
	}
	result := e.Apply(ctx, prior.Rule(planned), timeouts)
	readFailed := result.ReadErr != nil
	if readFailed && len(result.Writes) == 0 {
		return OffboardingResult{Result: ApplyResult{ReadErr: result.ReadErr}, Failed: true}
	}

	state := prior.Relisted(planned).Confirmed(result.First, time.Now()).Recorded(result.Outcomes, time.Now())
	// The look goes by the prior list and problems, and by all that has been taken by now.
	looking := state
	looking.Applied = prior.Applied
	looking.Memory.Unresolved = prior.Memory.Unresolved
	watch := looking.Watch(result.Last, planned)
	state = state.Surveyed(watch.Survey)
	state.Memory.Unresolved = access.Unresolved{Problems: watch.Problems}
	mayReturn := access.MayReturn(result.Outcomes, result.Last)
	return OffboardingResult{
		Result:    result,
		State:     &state,
		Failed:    readFailed || len(state.Remaining) > 0 || len(mayReturn) > 0,
		MayReturn: mayReturn,
		Watch:     watch,
	}
}

// offboardNobody is an update whose plan has promised to take nothing. It makes no request,
// since Terraform has just planned it again.
func (e *Environment) offboardNobody(ctx context.Context, prior access.OffboardingState, planned access.Offboarding, timeout time.Duration) OffboardingResult {
	state := prior.Relisted(planned)
	if len(planned.Logins) == 0 {
		return OffboardingResult{State: &state}
	}
	snapshot, err := e.snapshot(ctx, timeout, access.Reads{Groups: true, Users: true})
	if err != nil {
		return OffboardingResult{Result: ApplyResult{ReadErr: err}, Failed: true}
	}
	watch := prior.Watch(snapshot, planned)
	state.Memory.Unresolved = access.Unresolved{Problems: watch.Problems}
	return OffboardingResult{State: &state, Watch: watch, BackSincePlan: watch.Survey.Remaining}
}
