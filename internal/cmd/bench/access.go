package main

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

const (
	accessGroups = 200
	accessValues = `
  users    = jsondecode(file("users.json"))
  upcoming = jsondecode(file("upcoming.json"))
`
	accessConfig    = sandbox.RequiredProviders + `resource "epm_access" "it" {` + accessValues + `}`
	accessFloor     = `resource "terraform_data" "it" {` + "\ninput = {" + accessValues + "}\n}"
	groupsOfAPerson = 4
)

type entry struct {
	Groups []string `json:"groups"`
	Roles  []string `json:"roles"`
}

// staff puts each person in four of the groups, with one role.
func staff(count, groupCount int) map[string]entry {
	people := map[string]entry{}
	for i, login := range users(0, count) {
		var groups []string
		for n := range groupsOfAPerson {
			groups = append(groups, team((i*groupsOfAPerson+n)%groupCount))
		}
		people[login] = entry{Groups: groups, Roles: []string{epmsim.UserRole}}
	}
	return people
}

func (s *site) addStaff(people map[string]entry, groupCount int) {
	s.addTeams(groupCount, nil)
	for login, held := range people {
		for _, group := range held.Groups {
			s.AddMember(group, login)
		}
	}
}

// accessSite is an environment that an epm_access has adopted, beside a
// terraform_data that holds the same value.
type accessSite struct {
	site         *site
	ours, theirs *sandbox.Workspace
}

func (b *bench) newAccessSite(ctx context.Context, people int, writeTime time.Duration) (*accessSite, error) {
	a := &accessSite{site: b.newSite(writeTime)}
	a.site.addStaff(staff(people, accessGroups), accessGroups)
	if err := a.adopt(ctx, people); err != nil {
		a.site.Close()
		return nil, err
	}
	return a, nil
}

func (a *accessSite) adopt(ctx context.Context, people int) error {
	var err error
	a.ours, err = a.site.workspace(ctx, accessConfig)
	if err != nil {
		return err
	}
	a.ours.Env = append(a.ours.Env, "EPM_AUDIT_LOG=audit.jsonl")
	a.theirs, err = a.site.workspace(ctx, accessFloor)
	if err != nil {
		return err
	}
	return a.runBoth(ctx, staff(people, accessGroups), applyCommand)
}

// runBoth gives both workspaces the people and runs a command, which is not counted.
func (a *accessSite) runBoth(ctx context.Context, people map[string]entry, command []string) error {
	for _, w := range []*sandbox.Workspace{a.ours, a.theirs} {
		if err := writeUsers(w, people); err != nil {
			return err
		}
		if _, err := timed(ctx, w, command); err != nil {
			return err
		}
	}
	a.site.ClearRequests()
	return nil
}

// writeUsers gives every tenth person a last day, on one of 100 days.
func writeUsers(w *sandbox.Workspace, people map[string]entry) error {
	upcoming := map[string]map[string]entry{}
	for i, login := range everyTenth(users(0, len(people))) {
		moment := time.Date(2080, time.January, 1+i%100, 0, 0, 0, 0, time.UTC).Format(time.RFC3339)
		if upcoming[moment] == nil {
			upcoming[moment] = map[string]entry{}
		}
		upcoming[moment][login] = entry{Groups: []string{}, Roles: []string{}}
	}
	if err := writeJSON(w, "users.json", people); err != nil {
		return err
	}
	return writeJSON(w, "upcoming.json", upcoming)
}

func writeJSON[Value any](w *sandbox.Workspace, name string, value Value) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return w.Write(name, string(encoded))
}

func (b *bench) access(ctx context.Context) error {
	table("`epm_access`: a plan with no change", "People", "Requests", "`terraform plan`", "`terraform_data`", "Ratio", "Peak memory")
	for _, people := range []int{500, 5000} {
		if err := b.unchangedAccess(ctx, people); err != nil {
			return err
		}
	}
	table("`epm_access`: one leaver from a saved plan, with 3 s writes and the audit log", "People", "Writes", "Requests", "`terraform apply`", "Terraform's own time", "The rest ÷ two rounds")
	for _, people := range []int{500, 5000} {
		if err := b.oneAccessLeaver(ctx, people); err != nil {
			return err
		}
	}
	return b.manyJoinersAndLeavers(ctx)
}

func (b *bench) unchangedAccess(ctx context.Context, people int) error {
	const runs = 5
	a, err := b.newAccessSite(ctx, people, 0)
	if err != nil {
		return err
	}
	defer a.site.Close()
	took, err := medians(runs, planning(ctx, a.ours), planning(ctx, a.theirs))
	if err != nil {
		return err
	}
	requests := len(a.site.Requests()) / runs
	peak, err := a.site.peakMemory(ctx, a.ours, planCommand)
	if err != nil {
		return err
	}
	row(strconv.Itoa(people), strconv.Itoa(requests), seconds(took[0]), seconds(took[1]), ratio(took[0], took[1]), peak)
	return nil
}

func (b *bench) oneAccessLeaver(ctx context.Context, people int) error {
	const writeTime = 3 * time.Second
	a, err := b.newAccessSite(ctx, people, writeTime)
	if err != nil {
		return err
	}
	defer a.site.Close()
	left := 0
	applyNextLeaver := func() (time.Duration, error) {
		left++
		if err := a.runBoth(ctx, staff(people-left, accessGroups), []string{"plan", "-out=saved"}); err != nil {
			return 0, err
		}
		return timed(ctx, a.ours, []string{"apply", "saved"})
	}
	applyFloor := func() (time.Duration, error) {
		return timed(ctx, a.theirs, []string{"apply", "saved"})
	}
	took, err := medians(3, applyNextLeaver, applyFloor)
	if err != nil {
		return err
	}
	ours, theirs := took[0], took[1]
	writes := len(a.site.Requests(epmsim.Writes()...))
	row(strconv.Itoa(people), strconv.Itoa(writes), strconv.Itoa(len(a.site.Requests())), seconds(ours), seconds(theirs), ratio(ours-theirs, 2*writeTime))
	return nil
}

func (b *bench) manyJoinersAndLeavers(ctx context.Context) error {
	const people = 500
	table(fmt.Sprintf("`epm_access`: many people at once, in %d groups and one role", accessGroups), "Change", "Writes", "Requests")
	a, err := b.newAccessSite(ctx, people, 0)
	if err != nil {
		return err
	}
	defer a.site.Close()
	for _, login := range users(people, people) {
		a.site.SetUser(epmsim.User{Login: login})
	}
	for _, change := range []struct {
		name   string
		people int
	}{{"500 joiners", 2 * people}, {"500 leavers", people}} {
		a.site.ClearRequests()
		if err := writeUsers(a.ours, staff(change.people, accessGroups)); err != nil {
			return err
		}
		if _, err := timed(ctx, a.ours, applyCommand); err != nil {
			return err
		}
		row(change.name, strconv.Itoa(len(a.site.Requests(epmsim.Writes()...))), strconv.Itoa(len(a.site.Requests())))
	}
	return nil
}
