package reconcile

import (
	"context"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

// RefreshOffboarding returns the state as it is on an error.
func (e *Environment) RefreshOffboarding(ctx context.Context, state access.OffboardingState, timeout time.Duration) (access.OffboardingState, access.OffboardingWatch, error) {
	if len(state.Logins) == 0 {
		return state, access.OffboardingWatch{}, nil
	}
	v, err := e.View(ctx, timeout)
	if err != nil {
		return state, access.OffboardingWatch{}, err
	}
	state, _ = state.Confirmed(v, time.Now())
	watch := state.Watch(v)
	return state.Surveyed(watch.Survey), watch, nil
}

// OffboardingPlan is all that is found when an offboarding is planned.
type OffboardingPlan struct {
	access.Clashes
	access.OffboardingPreview
	ReadErr error
}

// PlanOffboarding takes the logins that are known so far.
func (e *Environment) PlanOffboarding(ctx context.Context, prior access.OffboardingState, planned access.Offboarding, timeout time.Duration) (plan OffboardingPlan) {
	if plan.Clashes = e.statements.StateOffboarding(planned); len(planned.Logins) == 0 {
		return plan
	}
	var v access.View
	if v, plan.ReadErr = e.View(ctx, timeout); plan.ReadErr == nil {
		plan.OffboardingPreview = prior.Preview(v, planned, e.statements)
	}
	return plan
}

// OffboardingResult is what an apply of an offboarding did.
type OffboardingResult struct {
	Trail
	// State is to be saved whether or not the apply failed. It is the prior one if
	// EPM could not be read at all.
	State access.OffboardingState
	// Taken is what this apply was seen to take.
	Taken map[string]access.Access
	// MayReturn are granular roles that were not seen gone before their holder
	// left the report.
	MayReturn map[string][]string
	Protected []access.Protection
	Watch     access.OffboardingWatch
	Strangers access.Strangers
}

// Failed reports whether anyone may still have access that the apply should have taken.
func (r OffboardingResult) Failed() bool {
	return r.ReadErr != nil || len(r.State.Remaining)+len(r.MayReturn) > 0
}

// offboarder is one apply under way.
type offboarder struct {
	*Environment
	OffboardingResult
	timeouts Timeouts
	// seen is the latest view that could be read.
	seen  access.View
	taken []access.Unconfirmed
}

// Offboard takes groups, then granular roles, then predefined roles.
func (e *Environment) Offboard(ctx context.Context, prior access.OffboardingState, planned access.Offboarding, timeouts Timeouts) OffboardingResult {
	o := &offboarder{Environment: e, timeouts: timeouts}
	if o.State = prior.Relisted(planned); !prior.NeedsApply(planned) {
		return o.OffboardingResult
	}
	if err := o.look(ctx); err != nil {
		return OffboardingResult{State: prior, Trail: Trail{ReadErr: err}}
	}
	o.State, _ = o.State.Confirmed(o.seen, time.Now())
	o.Strangers = prior.Strangers(o.seen, planned, o.State.Watch(o.seen))
	for round := access.GroupRound; round <= access.PredefinedRound && o.ReadErr == nil; round++ {
		o.takeRound(ctx, round)
	}

	o.Watch, o.Taken = o.State.Watch(o.seen), access.ByLogin(o.taken)
	o.State = o.State.Surveyed(o.Watch.Survey)
	o.MayReturn = o.mayReturn()
	return o.OffboardingResult
}

func (o *offboarder) look(ctx context.Context) error {
	v, err := o.View(ctx, o.timeouts.Read)
	if err == nil && v.Groups.Hidden() {
		err = ErrHidden
	}
	if err == nil {
		o.seen = v
	}
	return err
}

func (o *offboarder) takeRound(ctx context.Context, round access.Round) {
	var writes []access.Write
	release, err := o.turns.takeFor(ctx, func() (targets []access.Target, err error) {
		if slices.ContainsFunc(writes, func(w access.Write) bool { return w.Target.IsAdministrator() }) {
			o.users.outdate() // The guard must not go by an old read.
		}
		if err := o.look(ctx); err != nil {
			return nil, err
		}
		survey := o.State.Survey(o.seen)
		o.Protected = o.seen.Protect(survey.Takings(o.seen)...)
		writes = survey.Due(o.seen, round, access.ProtectedLogins(o.Protected))
		for _, w := range writes {
			targets = append(targets, w.Target)
		}
		return targets, nil
	})
	if o.ReadErr = err; err != nil {
		return
	}
	defer release()
	if len(writes) == 0 {
		return
	}
	earlier := len(o.Attempts)
	o.carryOut(ctx, &o.Trail, o.timeouts, writes...)
	// What was read back, even if a later read failed.
	if groups := o.groups.last(); round == access.GroupRound && !groups.Hidden() {
		o.seen.Groups = groups
	} else if round != access.GroupRound {
		o.seen.Users = o.users.last()
	}
	o.record(o.Attempts[earlier:])
}

func (o *offboarder) record(attempts []*Attempt) {
	listed, now := ident.NewSet(o.State.Logins), time.Now()
	for _, a := range attempts {
		sent := a.Unrefused()
		if !a.MayHaveActed() && o.ReadErr == nil {
			sent = a.Done()
		}
		for _, member := range sent {
			login, _ := listed.Spelling(member)
			o.State.Unconfirmed = append(o.State.Unconfirmed, access.Unconfirmed{Login: login, IsRole: a.Target.IsRole, Name: a.Target.Name, At: now})
		}
	}
	var taken []access.Unconfirmed
	o.State, taken = o.State.Confirmed(o.seen, now)
	o.taken = append(o.taken, taken...)
}

func (o *offboarder) mayReturn() map[string][]string {
	var leaving []string // A lagging report may still show them.
	for _, a := range o.Attempts {
		if a.Target.IsPredefinedRole() {
			leaving = append(leaving, a.Pending()...)
		}
	}
	listed, lagging, roles := ident.NewSet(o.State.Logins), ident.NewSet(leaving), map[string][]string{}
	for _, a := range o.Attempts {
		for i := 0; i < len(a.Logins) && a.Target.IsRole && !a.Target.IsPredefinedRole(); i++ {
			login, _ := listed.Spelling(a.Logins[i])
			if (lagging.Has(login) || !o.seen.Users.User(login).HasPredefinedRole()) && !slices.Contains(o.Taken[login].Roles, a.Target.Name) {
				roles[login] = append(roles[login], a.Target.Name)
			}
		}
	}
	return roles
}
