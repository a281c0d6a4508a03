package access_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
)

// This file lets the rules' tables speak of people, groups and roles in words.

const admin = directory.ServiceAdministrator

// people maps a login to what it holds, such as "User, Audit". The names in
// knownGroups are groups, and "Viewer via Staff" is a role that a group gives.
type people map[string]string

var knownGroups = map[string]string{"Audit": directory.TypeEPM, "Budget": directory.TypeEPM, "Staff": directory.TypeIDCS}

func split(names string) []string {
	if names == "" {
		return []string{}
	}
	return strings.Split(names, ", ")
}

// snapshot adds the provider's own user, "self", as an administrator unless it is given.
func (p people) snapshot() access.Snapshot {
	groups := map[string]*directory.Group{}
	var all []*directory.Group
	for name, groupType := range knownGroups {
		groups[name] = &directory.Group{Name: name, Type: groupType, Identity: "id-" + name}
		all = append(all, groups[name])
	}
	var users []*directory.User
	if _, given := p["self"]; !given {
		users = append(users, &directory.User{Login: "self", HeldRoles: []directory.HeldRole{{Role: admin}}})
	}
	for login, held := range p {
		user := &directory.User{Login: login}
		for _, name := range split(held) {
			if group := groups[name]; group != nil {
				group.Members = append(group.Members, login)
				continue
			}
			role, through, _ := strings.Cut(name, " via ")
			user.HeldRoles = append(user.HeldRoles, directory.HeldRole{Role: role, Through: through})
		}
		if user.HasPredefinedRole() {
			users = append(users, user)
		}
	}
	return access.Snapshot{Groups: directory.New(all...), Users: directory.NewUsers(users...), OwnLogins: []string{"self"}}
}

func targetNamed(name string) access.Target {
	if knownGroups[name] != "" || name == "Missing" {
		return access.Group(name)
	}
	return access.Role(name)
}

var obstacleWords = map[access.Obstacle]string{
	access.WaitsForGroups:   " after the groups",
	access.FailedGain:       ", held back by a failed gain",
	access.WaitsForRole:     " after the role",
	access.LockOut:          ", held back by the lock-out guard",
	access.ListedElsewhere:  ", held back for another resource",
	access.LookAlike:        ", held back as a look-alike",
	access.RenamedAccount:   ", held back as a renamed account",
	access.OverLimit:        ", held back by the limit",
	access.NoPredefinedRole: ", out of reach without a predefined role",
	access.MissingGroup:     ", out of reach without the group",
}

func describe(step access.Step) string {
	if step.Give {
		return fmt.Sprintf("give %s to %s%s", step.Target.Name, step.Login, obstacleWords[step.Obstacle])
	}
	return fmt.Sprintf("take %s from %s%s", step.Target.Name, step.Login, obstacleWords[step.Obstacle])
}

// row is one sentence of the manual.
type row struct {
	name string
	rule access.Rule
	epm  people
	// gainsTried means that the rounds which give have run, and that EPM is as shown.
	gainsTried bool
	want       []string
}

func checkRows(t *testing.T, rows []row) {
	t.Helper()
	for _, r := range rows {
		t.Run(r.name, func(t *testing.T) {
			snapshot := r.epm.snapshot()
			decision := access.DecideAndSpendLimit(r.rule, snapshot, access.NewStatements(access.Limit{}), access.Progress{GainsTried: r.gainsTried, First: snapshot})
			wantSteps(t, decision.Steps, r.want...)
		})
	}
}

func wantSteps(t *testing.T, steps access.Steps, want ...string) {
	t.Helper()
	var got []string
	for _, step := range steps {
		got = append(got, describe(step))
	}
	slices.Sort(got)
	want = slices.Sorted(slices.Values(want))
	if !slices.Equal(got, want) {
		t.Errorf("steps = %q, want %q", got, want)
	}
}
