package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"strings"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

// site is a simulator of its own for one measurement.
type site struct {
	*epmsim.Sim
	*httptest.Server
	box *sandbox.Sandbox
}

func (b *bench) newSite(jobTime time.Duration) *site {
	sim := epmsim.NewSample()
	sim.SetJobTime(jobTime)
	return &site{sim, httptest.NewServer(sim), b.box}
}

func (s *site) script() *script { return &script{url: s.URL} }

// workspace returns an initialised workspace with the given configuration.
func (s *site) workspace(ctx context.Context, config string) (*sandbox.Workspace, error) {
	w, err := s.box.NewWorkspace()
	if err != nil {
		return nil, err
	}
	w.Env = append(w.Env, sandbox.SampleEnv(s.URL)...)
	w.Env = append(w.Env, "EPM_REMOVAL_LIMIT=100000")
	if err := w.Write("main.tf", config); err != nil {
		return nil, err
	}
	_, err = w.Run(ctx, 0, "init")
	return w, err
}

// apply returns the workspace and how long its first apply took.
func (s *site) apply(ctx context.Context, config string) (*sandbox.Workspace, time.Duration, error) {
	w, err := s.workspace(ctx, config)
	if err != nil {
		return nil, 0, err
	}
	took, err := timed(ctx, w, applyCommand)
	return w, took, err
}

var (
	applyCommand = []string{"apply", "-auto-approve"}
	planCommand  = []string{"plan", "-detailed-exitcode"}
)

func timed(ctx context.Context, w *sandbox.Workspace, command []string) (time.Duration, error) {
	start := time.Now()
	_, err := w.Run(ctx, 0, command[0], command[1:]...)
	return time.Since(start), err
}

func team(i int) string { return fmt.Sprint("Team ", i) }

// addTeams gives each of some groups the same members.
func (s *site) addTeams(count int, members []string) {
	for i := range count {
		s.SetGroup(epmsim.Group{Name: team(i), Members: members})
	}
}

// company puts each user in ten of the groups, which come out the same size.
type company struct{ users, groups int }

func (c company) members(group int) []string {
	size := 10 * c.users / c.groups
	return users(group*size%c.users, size)
}

func (s *site) addCompany(c company) {
	for i := range c.groups {
		s.SetGroup(epmsim.Group{Name: team(i), Members: c.members(i)})
	}
}

// removals removes the logins from the first teams.
func removals(count int, logins []string) string {
	return resources("epm_group_user_removal", count, `group_name = "Team ${count.index}"`, "logins = "+hclList(logins))
}

// floor is the same lists in Terraform's own resource, which does no work.
func floor(count int, logins []string) string {
	return resources("terraform_data", count, "input = "+hclList(logins))
}

func resources(kind string, count int, arguments ...string) string {
	var providers string
	if kind != "terraform_data" {
		providers = sandbox.RequiredProviders
	}
	return fmt.Sprintf("%sresource %q \"it\" {\ncount = %d\n%s\n}\n", providers, kind, count, strings.Join(arguments, "\n"))
}

// teamLists is local.lists, with the members of each team.
func teamLists(c company, change func(team int, members []string) []string) string {
	lists := make([]string, c.groups)
	for i := range lists {
		lists[i] = hclList(change(i, c.members(i)))
	}
	return "locals {\nlists = [" + strings.Join(lists, ",\n") + "]\n}\n"
}

func hclList(values []string) string { return `["` + strings.Join(values, `", "`) + `"]` }

// users are sorted.
func users(from, count int) []string {
	logins := make([]string, count)
	for i := range logins {
		logins[i] = fmt.Sprintf("user%06d@example.com", from+i)
	}
	return logins
}
