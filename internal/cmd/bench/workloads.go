package main

import (
	"context"
	"errors"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

// work is what one start of the provider does, without Terraform.
type work func(ctx context.Context, env *reconcile.Environment, teams [][]string, everyone []string) error

type workload struct {
	name string
	run  work
}

var timeouts = reconcile.Timeouts{Write: time.Minute, Read: time.Minute}

func workloads() []workload {
	return []workload{
		{"`epm_group_user_removal`: a tenth of every group", removeTenths},
		{"`epm_access`: a tenth of the users leave", dropATenth},
		{"`epm_user_offboarding`: a tenth of the users", offboardATenth},
		{"`epm_group_membership`: a tenth of every group changes", changeTeams(false)},
		{"The same, exclusive", changeTeams(true)},
		{"`epm_role_assignment`: a tenth of the holders go", changeRole(false)},
		{"The same, exclusive", changeRole(true)},
		{"`epm_group`: every description changes", describeTeams},
		{"The contradiction guard, on all of these", stateEverything},
		{"`epm_users`", readUsers},
	}
}

func failure(messages ...message.Messages) error {
	for _, message := range slices.Concat(messages...) {
		if message.IsError {
			return errors.New(message.Summary + ": " + message.Detail)
		}
	}
	return nil
}

func removeTenths(ctx context.Context, env *reconcile.Environment, teams [][]string, _ []string) error {
	for i, members := range teams {
		removal := access.Removal{Group: team(i), Logins: members[:len(members)/10]}
		preview := message.RemovalPlan(env.PlanRemoval(ctx, removal, access.Planning{}, timeouts.Read))
		if err := failure(preview, message.RemovalResult(removal, env.Remove(ctx, removal, timeouts), timeouts.Write)); err != nil {
			return err
		}
	}
	return nil
}

func everyTenth(logins []string) (tenth []string) {
	for i := 0; i < len(logins); i += 10 {
		tenth = append(tenth, logins[i])
	}
	return tenth
}

func offboardATenth(ctx context.Context, env *reconcile.Environment, _ [][]string, everyone []string) error {
	planned := access.Offboarding{Logins: everyTenth(everyone), UnassignRoles: true}
	preview := message.OffboardingPlan(env.PlanOffboarding(ctx, access.OffboardingState{}, planned, timeouts.Read))
	result := env.Offboard(ctx, access.OffboardingState{}, planned, timeouts)
	_, _, err := env.RefreshOffboarding(ctx, *result.State, timeouts.Read)
	return errors.Join(err, failure(preview, message.OffboardingResult(access.Offboarding{}, result)))
}

func dropATenth(ctx context.Context, env *reconcile.Environment, _ [][]string, everyone []string) error {
	snapshot, err := env.Snapshot(ctx, timeouts.Read)
	if err != nil {
		return err
	}
	present, err := snapshot.PresentUsers()
	if err != nil {
		return err
	}
	prior, err := env.RefreshRoster(ctx, access.Roster{Users: present, Exclusive: true}, timeouts.Read)
	if err != nil {
		return err
	}
	for _, login := range everyTenth(everyone) {
		delete(present, login)
	}
	change := access.RosterChange{Prior: prior, Planned: access.Roster{Users: present, Exclusive: true}}
	preview := message.RosterPlan(env.PlanRoster(ctx, change, access.Planning{}, timeouts.Read))
	return failure(preview, message.RosterResult(env.ApplyRoster(ctx, change, timeouts)))
}

func change(ctx context.Context, env *reconcile.Environment, prior access.Assignment, logins []string) error {
	prior, _, err := env.RefreshAssignment(ctx, prior, timeouts.Read)
	c := access.AssignmentChange{Prior: &prior, Planned: &access.Assignment{Target: prior.Target, Exclusive: prior.Exclusive, Logins: logins}}
	preview := message.AssignmentPlan(env.PlanAssignment(ctx, c, access.Planning{}, timeouts.Read))
	return errors.Join(err, failure(preview, message.AssignmentResult(env.Assign(ctx, c, timeouts))))
}

func changeTeams(exclusive bool) work {
	return func(ctx context.Context, env *reconcile.Environment, teams [][]string, _ []string) error {
		for i, members := range teams {
			tenth, next := len(members)/10, teams[(i+1)%len(teams)]
			prior := access.Assignment{Target: access.Group(team(i)), Exclusive: exclusive, Logins: members}
			if err := change(ctx, env, prior, slices.Concat(members[tenth:], next[:tenth])); err != nil {
				return err
			}
		}
		return nil
	}
}

func changeRole(exclusive bool) work {
	return func(ctx context.Context, env *reconcile.Environment, _ [][]string, everyone []string) error {
		return change(ctx, env, access.Assignment{Target: access.Role(epmsim.UserRole), Exclusive: exclusive, Logins: everyone}, everyone[len(everyone)/10:])
	}
}

func describeTeams(ctx context.Context, env *reconcile.Environment, teams [][]string, _ []string) error {
	for i := range teams {
		prior, planned := access.GroupSpec{Name: team(i)}, access.GroupSpec{Name: team(i), Description: "New"}
		preview := message.GroupPlan(env.PlanGroup(ctx, &prior, &planned, timeouts.Read))
		if err := failure(preview, message.GroupResult("update", prior.Name, env.UpdateGroup(ctx, prior, planned, timeouts))); err != nil {
			return err
		}
	}
	return nil
}

// stateEverything lists each membership twice, beside removals and single leavers.
func stateEverything(_ context.Context, _ *reconcile.Environment, teams [][]string, everyone []string) error {
	statements, found := access.NewStatements(access.Limit{}), 0
	leavers := users(len(everyone), len(everyone)/10)
	for i, members := range teams {
		for _, exclusive := range []bool{false, true} {
			planned := &access.Assignment{Target: access.Group(team(i)), Exclusive: exclusive, Logins: members}
			found += len(statements.NoteAssignment(access.AssignmentChange{Planned: planned}, access.Planning{}).Contradictions)
		}
		found += len(statements.NoteRemoval(team(i), ident.NewSet(leavers[:len(members)/10])).Contradictions)
	}
	for _, leaver := range append(leavers, everyone[0]) {
		found += len(statements.NoteOffboarding(access.Offboarding{Logins: []string{leaver}}).Contradictions)
	}
	if found != 20 {
		return errors.New("the guard did not find the one leaver's ten groups, twice")
	}
	return nil
}

func readUsers(ctx context.Context, env *reconcile.Environment, _ [][]string, everyone []string) error {
	v, err := env.Snapshot(ctx, timeouts.Read)
	if err != nil {
		return err
	}
	entries := 0
	for user := range v.Users.WithRoles() {
		entries += len(v.GroupsOf(user.Login)) + len(user.DirectRoles()) + len(user.Roles())
	}
	if entries < 12*len(everyone) {
		return errors.New("some users lack groups or roles")
	}
	return nil
}
