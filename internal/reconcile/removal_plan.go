package reconcile

import (
	"context"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
)

// reportFor returns the role report if the removal needs it. A removal goes on without it.
func (e *Environment) reportFor(ctx context.Context, removal access.Removal, groups *directory.Directory, timeout time.Duration) (*directory.Users, error) {
	if !removal.NeedsReport(groups) {
		return nil, nil
	}
	return e.optionalUsers(ctx, timeout)
}

// RemovalRefresh is what a refresh of a removal found.
type RemovalRefresh struct {
	Group string
	State access.RemovalState
	// UnseenGroups are nested groups whose members EPM did not show.
	UnseenGroups []string
	ReadErr      error
}

// RefreshRemoval treats a refusal as membership that is unknown. After any other
// failure, the state stays as it is.
func (e *Environment) RefreshRemoval(ctx context.Context, group string, state access.RemovalState, timeout time.Duration) RemovalRefresh {
	groups, err := e.Directory(ctx, timeout)
	if err != nil && !epm.IsDenial(err) {
		return RemovalRefresh{Group: group, State: state, ReadErr: err}
	}
	report, _ := e.reportFor(ctx, state.Watched(group), groups, timeout)
	removal := state.Watched(group).WithReport(report)
	return RemovalRefresh{Group: group, State: removal.RefreshedWithProblems(groups), UnseenGroups: removal.UnseenGroups(groups), ReadErr: err}
}

// RemovalPlan is all that is found when a removal is planned.
type RemovalPlan struct {
	Environment string
	Removal     access.Removal
	Planning    access.Planning
	Clashes     access.Clashes
	Preview     access.RemovalPreview
	// GroupsAsLogins are the names of groups that are listed as logins.
	GroupsAsLogins []string
	// ReadErr and ReportErr are why the groups and the role report could not be read.
	ReadErr, ReportErr error
	// CannotSignIn means that a job is due, and that EPM has rejected the credentials.
	CannotSignIn bool
}

// PlanRemoval goes by the logins that are known so far.
func (e *Environment) PlanRemoval(ctx context.Context, removal access.Removal, planning access.Planning, timeout time.Duration) RemovalPlan {
	defer e.activity.begin()()
	plan := RemovalPlan{Environment: e.client.Environment(), Planning: planning}
	var snapshot access.Snapshot
	snapshot, plan.ReadErr = e.snapshotForPlan(ctx, timeout, removal.Terms().Reads)
	if epm.IsSignInFailure(plan.ReadErr) {
		plan.CannotSignIn = len(removal.ToSend()) > 0 || planning.Partial
	} else {
		snapshot.Users, plan.ReportErr = e.reportFor(ctx, removal, snapshot.Groups, timeout)
	}
	snapshot.OwnLogins = e.client.OwnLogins()
	plan.Removal = removal.WithReport(snapshot.Users)
	plan.Clashes = e.statements.NoteRemoval(removal.Group, ident.NewSet(removal.Logins))
	plan.Preview = plan.Removal.Preview(snapshot, e.statements, planning)
	plan.GroupsAsLogins = snapshot.GroupsAmong(removal.Logins)
	return plan
}

// DroppedMembers returns the members that state lists, and that the planned list lacks. State cannot
// say who is a member, since some versions of Terraform plan a deleted block before they refresh it.
// The read is short, and its failure gives no members, so that nothing blocks a destroy.
func (e *Environment) DroppedMembers(ctx context.Context, group string, state access.RemovalState, planned []string, timeout time.Duration) []string {
	dropped := state.Dropped(planned)
	if len(dropped) == 0 {
		return nil
	}
	groups, err := e.Directory(ctx, min(timeout, longestOptionalRead))
	if err != nil {
		return nil
	}
	return ident.NewSet(dropped).Among(access.Snapshot{Groups: groups}.Holders(access.Group(group)).Direct)
}
