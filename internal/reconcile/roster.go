package reconcile

import (
	"context"
	"maps"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
)

// RefreshRoster reads the state of an epm_access.
func (e *Environment) RefreshRoster(ctx context.Context, state access.Roster, timeout time.Duration) (access.Roster, error) {
	snapshot, err := e.Snapshot(ctx, timeout)
	if err != nil {
		return state, err
	}
	refreshed := state.Refreshed(snapshot, time.Now())
	e.statements.NoteRefresh(state, refreshed)
	return refreshed, nil
}

// CountRoster counts a call for an epm_access, and reports whether the run has another.
func (e *Environment) CountRoster(call access.RosterCall) (foundSecond bool) {
	return e.statements.CountRoster(call)
}

// RosterPlan is all that is found when an epm_access is planned.
type RosterPlan struct {
	Environment string
	IsCreate    bool
	IsExclusive bool
	Snapshot    access.Snapshot
	Clashes     access.Clashes
	Watch       access.RosterWatch
	Preview     access.RosterPreview
	Forecast    access.Forecast
	// UnmanagedGroups is the planned argument.
	UnmanagedGroups []string
	Drift           access.Drift
	// DoubtfulRoles are in users, and DoubtfulLaterRoles only in upcoming.
	DoubtfulRoles, DoubtfulLaterRoles []access.DoubtfulRole
	LaterOverruns                     []access.LaterOverrun
	// GroupsAsLogins are the names of groups that are listed as logins.
	GroupsAsLogins []string
	ReadErr        error
}

// PlanRoster needs every argument to be known.
func (e *Environment) PlanRoster(ctx context.Context, change access.RosterChange, planning access.Planning, timeout time.Duration) RosterPlan {
	plan := RosterPlan{
		Environment:     e.client.Environment(),
		IsCreate:        change.IsCreate(),
		IsExclusive:     change.Planned.Exclusive,
		UnmanagedGroups: change.Planned.Unmanaged.Groups.Names(),
		Clashes:         e.statements.NoteRoster(change, planning),
	}
	plan.Snapshot, plan.ReadErr = e.snapshotForPlan(ctx, timeout, change.Terms().Reads)
	if plan.ReadErr != nil {
		return plan
	}
	plan.Watch = change.Watch(plan.Snapshot)
	plan.GroupsAsLogins = plan.Snapshot.GroupsAmong(slices.Sorted(maps.Keys(change.Planned.Users)))
	if !planning.Unchanged {
		plan.Preview = change.Preview(plan.Snapshot, e.statements)
		plan.DoubtfulRoles = e.doubtfulRoles(ctx, plan.Preview.Names.UnheldRoles, plan.Snapshot, timeout)
		plan.DoubtfulLaterRoles = e.doubtfulRoles(ctx, plan.Preview.Upcoming.Names.UnheldRoles, plan.Snapshot, timeout)
	}
	plan.Forecast = change.Forecast(plan.Snapshot, plan.Preview.Decision.Steps)
	plan.Drift = e.statements.Drift(plan.Preview.Decision.Steps, plan.Snapshot)
	plan.LaterOverruns = change.LaterOverruns(e.statements.Limit(), time.Now())
	return plan
}

// RosterResult is what an apply of an epm_access did.
type RosterResult struct {
	Change access.RosterChange
	Result ApplyResult
	// State is to be saved whether or not the apply failed.
	State access.Roster
	// Failed does not count the problems in State, which fail the apply too.
	Failed bool
	// KeepsPriorArguments means that State has the prior arguments, apart from users.
	KeepsPriorArguments bool
	// MayReturn are granular roles that were not seen gone before the last predefined role.
	MayReturn access.Outcomes
	// Unseen is what was to be taken from people who have vanished from the role report.
	Unseen map[string]access.Access
	// Returned are the unmanaged groups that came back with a first predefined role.
	Returned map[string][]string
	// Passed are the moments of upcoming that have come since the plan was made.
	Passed access.Upcoming
}

// ApplyRoster applies the change of an epm_access.
func (e *Environment) ApplyRoster(ctx context.Context, change access.RosterChange, timeouts Timeouts) RosterResult {
	result := e.Apply(ctx, change, timeouts)
	applied := RosterResult{Change: change, Result: result, MayReturn: access.MayReturn(result.Outcomes, result.Last)}
	applied.Failed = result.ReadErr != nil || len(change.Unfinished(result.Outcomes)) > 0 || len(applied.MayReturn) > 0
	applied.State = change.StateAfter(result.applied(), applied.Failed, time.Now())
	applied.Passed = change.Planned.Upcoming.Passed(time.Now())
	applied.KeepsPriorArguments = result.ReadErr != nil && !change.IsCreate()
	if result.ReadErr == nil {
		applied.Unseen = change.Unseen(result.applied())
		applied.Returned = change.Returned(result.applied(), e.statements)
	}
	return applied
}
