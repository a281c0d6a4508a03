package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

// RefreshAssignment returns the state as it is on an error.
func (e *Environment) RefreshAssignment(ctx context.Context, state access.Assignment, timeout time.Duration) (access.Assignment, access.AssignmentWatch, error) {
	v, err := e.watchView(ctx, state, timeout)
	if err != nil {
		return state, access.AssignmentWatch{}, err
	}
	return state.Refreshed(v), state.Watch(v), nil
}

// watchView reads the report for a group only if it has unlisted members.
func (e *Environment) watchView(ctx context.Context, a access.Assignment, timeout time.Duration) (access.View, error) {
	if a.Target.IsRole {
		return e.view(ctx, timeout, needRoles)
	}
	v, err := e.view(ctx, timeout, needGroups)
	if v.Coming = e.coming(v, a.Target); err == nil && len(a.Unlisted(v.Holders(a.Target))) > 0 {
		v.Users, err = e.users.get(ctx, timeout)
	}
	return v, err
}

// coming is View.Coming for one target.
func (e *Environment) coming(v access.View, target access.Target) map[access.Target]*directory.Group {
	formerName, planned := e.statements.PlannedGroup(target.Name)
	if target.IsRole || !planned || v.Groups == nil {
		return nil
	}
	group := v.Groups.Group(formerName)
	if group == nil {
		group = &directory.Group{Name: target.Name, Type: directory.TypeEPM}
	}
	return map[access.Target]*directory.Group{target.Key(): group}
}

// ImportAssignment reads an exclusive assignment, which then lists everybody.
func (e *Environment) ImportAssignment(ctx context.Context, target access.Target, timeout time.Duration) (access.Assignment, access.AssignmentWatch, error) {
	e.statements.Import(target)
	state, watch, err := e.RefreshAssignment(ctx, access.Assignment{Target: target, Exclusive: true, Logins: []string{}}, timeout)
	if err == nil && watch.Holders.Hidden {
		err = ErrHidden // An empty list would remove everybody once they show.
	}
	return state, watch, err
}

// AssignmentPlan is all that is found when an assignment is planned.
type AssignmentPlan struct {
	access.Change
	access.Planning
	access.Clashes
	Watch   access.AssignmentWatch
	Preview access.AssignmentPreview
	ReadErr error
}

// PlanAssignment takes the logins that are known so far.
func (e *Environment) PlanAssignment(ctx context.Context, change access.Change, planning access.Planning, timeout time.Duration) AssignmentPlan {
	if change.Moves() && !change.Planned.Target.IsRole {
		// The group is renamed, so its members need not move.
		if former, planned := e.statements.PlannedGroup(change.Planned.Target.Name); planned && access.Group(former).Key() == change.Prior.Target.Key() {
			change = change.From(change.Planned.Target)
		}
	}
	plan := AssignmentPlan{Change: change, Planning: planning, Clashes: e.statements.StateChange(change, planning)}
	latest := change.Latest()
	if change.OnlyForgets() {
		plan.Watch.Holders = e.lastSeenHolders(latest)
		return plan
	}

	var v access.View
	if planning.Unchanged {
		v, plan.ReadErr = e.watchView(ctx, latest, timeout)
	} else {
		v, plan.ReadErr = e.view(ctx, timeout, needGroups|needsOf(latest.Target))
		v.Coming = e.coming(v, latest.Target)
	}
	if plan.ReadErr != nil {
		return plan
	}
	if plan.Watch = latest.Watch(v); !planning.Unchanged {
		plan.Preview = change.Preview(v, e.statements, planning.Partial)
	}
	return plan
}

// lastSeenHolders makes no request, so that nothing can block forgetting a resource.
// It prefers this run's refresh, which a destroy's plan is not given.
func (e *Environment) lastSeenHolders(a access.Assignment) access.Holders {
	v := access.View{Groups: e.groups.last(), Users: e.users.last()}
	if a.Target.IsRole && v.Users != nil || !a.Target.IsRole && v.Groups != nil {
		if h := v.Holders(a.Target); !h.Hidden {
			return h
		}
	}
	return access.Holders{Target: a.Target, Direct: a.Logins}
}

// needsOf is what a write to the target is decided from.
func needsOf(target access.Target) need {
	if target.IsRole {
		return needRoles
	}
	return needGroups | needUsers
}
