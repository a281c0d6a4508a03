package reconcile_test

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"
	"sync"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

// This file does for the rules what Terraform does for the provider, so that
// thousands of runs fit in seconds.

var timeouts = reconcile.Timeouts{Write: 90 * time.Second, Read: 40 * time.Second}

// resource is a block of the configuration, which may be absent, with its state.
type resource interface {
	refresh(context.Context, *reconcile.Environment) message.Messages
	plan(context.Context, *reconcile.Environment) message.Messages
	// stage is when the apply takes it, in the examples' order.
	stage() stage
	apply(context.Context, *reconcile.Environment) message.Messages
}

type stage int

const (
	unchanged stage = iota
	destroyMembership
	destroyRole
	destroyGroup
	leavers
	predefinedRoles
	granularRoles
	groupsStage
	memberships
)

// plan reports whether anything would change.
func (w *world) plan(ctx context.Context, resources ...resource) (changes bool, m message.Messages) {
	env := w.start()
	for _, r := range resources {
		m = slices.Concat(m, r.refresh(ctx, env), r.plan(ctx, env))
		changes = changes || r.stage() != unchanged
	}
	return changes, m
}

// apply plans first. The resources of one stage run side by side, and an error does
// not stop later stages, as it would not without depends_on.
func (w *world) apply(ctx context.Context, resources ...resource) (m message.Messages) {
	if _, m = w.plan(ctx, resources...); m.HasError() {
		return m
	}
	return append(m, w.applyPlanned(ctx, resources...)...)
}

func (w *world) applyPlanned(ctx context.Context, resources ...resource) (m message.Messages) {
	env, stages := w.start(), map[stage][]resource{}
	for _, r := range resources {
		stages[r.stage()] = append(stages[r.stage()], r)
	}
	delete(stages, unchanged)
	for _, s := range slices.Sorted(maps.Keys(stages)) {
		said := make([]message.Messages, len(stages[s]))
		var running sync.WaitGroup
		for i, r := range stages[s] {
			running.Go(func() {
				if s > destroyGroup {
					said[i] = r.plan(ctx, env)
				}
				if !said[i].HasError() {
					said[i] = append(said[i], r.apply(ctx, env)...)
				}
			})
		}
		running.Wait()
		m = append(m, slices.Concat(said...)...)
	}
	w.auditor.checkRun()
	return m
}

func refreshFailure(err error) message.Messages {
	if err == nil {
		return nil
	}
	return message.RefreshFailure("it", err)
}

type offboardingResource struct {
	config  access.Offboarding
	state   access.OffboardingState
	tainted bool
}

func (r *offboardingResource) prior() access.OffboardingState {
	if r.tainted {
		return access.OffboardingState{Removed: r.state.Removed}
	}
	return r.state
}

func (r *offboardingResource) refresh(ctx context.Context, env *reconcile.Environment) message.Messages {
	var err error
	r.state, _, err = env.RefreshOffboarding(ctx, r.state, timeouts.Read)
	return refreshFailure(err)
}

func (r *offboardingResource) plan(ctx context.Context, env *reconcile.Environment) message.Messages {
	return message.OffboardingPlan(env.PlanOffboarding(ctx, r.prior(), r.config, timeouts.Read))
}

func (r *offboardingResource) stage() stage {
	if r.prior().NeedsApply(r.config) || !reflect.DeepEqual(r.prior().Applied, r.config) {
		return leavers
	}
	return unchanged
}

func (r *offboardingResource) apply(ctx context.Context, env *reconcile.Environment) message.Messages {
	prior := r.state
	prior.Applied = r.prior().Applied
	isCreate := prior.Applied.Logins == nil
	result := env.Offboard(ctx, prior, r.config, timeouts)
	m := message.OffboardingResult(r.config, result)
	if result.State != nil {
		r.state = *result.State
		r.tainted = isCreate && m.HasError()
	}
	return m
}

type assignmentResource struct {
	config, state *access.Assignment
	tainted       bool
}

// change is as the plan sees it.
func (r *assignmentResource) change() access.AssignmentChange {
	if r.tainted && r.config != nil {
		return access.AssignmentChange{Planned: r.config}
	}
	return access.AssignmentChange{Prior: r.state, Planned: r.config}
}

func (r *assignmentResource) refresh(ctx context.Context, env *reconcile.Environment) message.Messages {
	if r.state == nil {
		return nil
	}
	state, _, err := env.RefreshAssignment(ctx, *r.state, timeouts.Read)
	r.state = &state
	return refreshFailure(err)
}

func (r *assignmentResource) plan(ctx context.Context, env *reconcile.Environment) message.Messages {
	if r.state == nil && r.config == nil {
		return nil
	}
	return message.AssignmentPlan(env.PlanAssignment(ctx, r.change(), access.Planning{Unchanged: r.stage() == unchanged}, timeouts.Read))
}

func (r *assignmentResource) listsAreEqual() bool {
	if r.config == nil || r.state == nil {
		return r.config == r.state
	}
	return r.config.Target == r.state.Target && slices.Equal(r.config.Logins, r.state.Logins)
}

func (r *assignmentResource) stage() stage {
	switch {
	case !r.tainted && r.listsAreEqual() && !r.change().HasGrantsToSettle():
		return unchanged
	case r.config == nil && r.state.Target.IsRole:
		return destroyRole
	case r.config == nil:
		return destroyMembership
	case r.config.Target.IsPredefinedRole():
		return predefinedRoles
	case r.config.Target.IsRole:
		return granularRoles
	}
	return memberships
}

func (r *assignmentResource) apply(ctx context.Context, env *reconcile.Environment) message.Messages {
	isCreate := r.change().Prior == nil
	result := env.Assign(ctx, access.AssignmentChange{Prior: r.state, Planned: r.config}, timeouts)
	r.state = result.State
	r.tainted = r.state != nil && result.Failed && (isCreate || r.tainted)
	return message.AssignmentResult(result)
}

type groupResource struct{ config, state *access.GroupSpec }

func (r *groupResource) refresh(ctx context.Context, env *reconcile.Environment) message.Messages {
	if r.state == nil {
		return nil
	}
	group, err := env.RefreshGroup(ctx, *r.state, timeouts.Read)
	if err != nil {
		return refreshFailure(err)
	}
	if group != nil {
		r.state = new(r.state.Refreshed(group))
	} else {
		r.state = nil
	}
	return nil
}

func (r *groupResource) plan(ctx context.Context, env *reconcile.Environment) message.Messages {
	if r.state == nil && r.config == nil {
		return nil
	}
	return message.GroupPlan(env.PlanGroup(ctx, r.state, r.config, timeouts.Read))
}

func (r *groupResource) stage() stage {
	switch {
	case r.config == nil && r.state != nil:
		return destroyGroup
	case r.config == nil || r.state != nil && r.config.Name == r.state.Name && r.config.Description == r.state.Description:
		return unchanged
	}
	return groupsStage
}

func (r *groupResource) apply(ctx context.Context, env *reconcile.Environment) message.Messages {
	var result reconcile.GroupResult
	switch {
	case r.config == nil:
		result = env.DeleteGroup(ctx, *r.state, timeouts)
	case r.state == nil:
		result = env.CreateGroup(ctx, *r.config, timeouts)
	default:
		result = env.UpdateGroup(ctx, *r.state, *r.config, timeouts)
	}
	if result.Gone || result.State != nil {
		r.state = result.State
	}
	return message.GroupResult("change", "it", result)
}

type removalResource struct {
	group         string
	logins        []string
	failOn        access.FailOn
	allowInactive bool
	allowUnknown  []string
	state         access.RemovalState
	tainted       bool
}

func (r *removalResource) removal() access.Removal {
	failOn := cmp.Or(r.failOn, access.FailOnUnknownLogins)
	return access.Removal{Group: r.group, Logins: r.logins, FailOn: failOn, AllowInactive: r.allowInactive, AllowUnknown: r.allowUnknown, Prior: r.prior()}
}

func (r *removalResource) prior() access.RemovalState {
	if r.tainted {
		return r.state.ForReplacement()
	}
	return r.state
}

func (r *removalResource) refresh(ctx context.Context, env *reconcile.Environment) message.Messages {
	if r.state.IsNew() {
		return nil
	}
	refreshed := env.RefreshRemoval(ctx, r.group, r.state, timeouts.Read)
	r.state = refreshed.State
	return message.RemovalRefresh(refreshed)
}

func (r *removalResource) plan(ctx context.Context, env *reconcile.Environment) message.Messages {
	return message.RemovalPlan(env.PlanRemoval(ctx, r.removal(), access.Planning{}, timeouts.Read))
}

func (r *removalResource) stage() stage {
	planned := r.removal()
	sameChoices := planned.FailOn == r.state.FailOn && r.allowInactive == r.state.AllowInactive && slices.Equal(r.allowUnknown, r.state.AllowUnknown)
	if planned.MayRunJob() || !sameChoices || !slices.Equal(r.prior().Logins, r.logins) {
		return leavers
	}
	return unchanged
}

func (r *removalResource) apply(ctx context.Context, env *reconcile.Environment) message.Messages {
	req := r.removal()
	result := env.Remove(ctx, req, jobTimeouts)
	m := message.RemovalResult(req, result, jobTimeouts.Write)
	if result.State != nil {
		r.state = *result.State
		r.tainted = req.Prior.IsNew() && m.HasError()
	}
	return m
}

// rosterResource has the zero state before its first apply. A failed create is handed over whole, so it needs no taint.
type rosterResource struct {
	config, state access.Roster
	applies       int
	// drift is what the latest plan has called changed outside Terraform.
	drift access.Drift
}

func (r *rosterResource) change() access.RosterChange {
	return access.RosterChange{Prior: r.state, Planned: r.config}
}

func (r *rosterResource) refresh(ctx context.Context, env *reconcile.Environment) message.Messages {
	if r.change().IsCreate() {
		return nil
	}
	var err error
	r.state, err = env.RefreshRoster(ctx, r.state, timeouts.Read)
	return refreshFailure(err)
}

func (r *rosterResource) plan(ctx context.Context, env *reconcile.Environment) message.Messages {
	plan := env.PlanRoster(ctx, r.change(), access.Planning{Unchanged: r.stage() == unchanged}, timeouts.Read)
	r.drift = plan.Drift
	return message.RosterPlan(plan)
}

func (r *rosterResource) stage() stage {
	sameUsers := maps.EqualFunc(r.config.Users, r.state.Users, func(a, b access.Access) bool { return slices.Equal(a.Targets(), b.Targets()) })
	sameOptions := r.config.Exclusive == r.state.Exclusive && reflect.DeepEqual(r.config.Unmanaged, r.state.Unmanaged)
	sameUpcoming := reflect.DeepEqual(r.config.Upcoming, r.state.Upcoming)
	if sameUsers && sameOptions && sameUpcoming && !r.change().IsCreate() && !r.state.HasOutdatedMemory() && !r.state.Memory.Unresolved.NeedsUpdate() {
		return unchanged
	}
	return memberships
}

func (r *rosterResource) apply(ctx context.Context, env *reconcile.Environment) message.Messages {
	r.applies++
	result := env.ApplyRoster(ctx, r.change(), timeouts)
	r.state = result.State
	return message.RosterResult(result)
}
