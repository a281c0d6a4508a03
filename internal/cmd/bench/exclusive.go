package main

import (
	"context"
	"errors"
	"strconv"
	"time"

	"terraform-provider-epm/internal/epmsim"
)

const importTeams = `import {
  for_each = { for i, _ in local.lists : i => i }
  to       = epm_group_membership_exclusive.it[each.value]
  id       = "Team ${each.value}"
}
`

func exclusiveTeams(c company) string {
	return resources("epm_group_membership_exclusive", c.groups, `group_name = "Team ${count.index}"`, "logins = local.lists[count.index]")
}

func unchanged(_ int, members []string) []string { return members }

func (b *bench) exclusiveGroups(ctx context.Context) error {
	table("200 exclusive groups of 100 members, with 1 s writes", "Step", "Requests", "Writes", "Terraform", "Floor", "Baseline")
	c, joiner := company{users: 2000, groups: 200}, users(1999, 1)
	site, scripted := b.newSite(time.Second), b.newSite(time.Second)
	defer site.Close()
	defer scripted.Close()
	site.addCompany(c)
	scripted.addCompany(c)
	idle := resources("terraform_data", c.groups, "input = local.lists[count.index]")
	ours, err := site.workspace(ctx, exclusiveTeams(c)+teamLists(c, unchanged))
	if err != nil {
		return err
	}
	theirs, err := site.workspace(ctx, idle+teamLists(c, unchanged))
	if err != nil {
		return err
	}
	joined := teamLists(c, func(team int, members []string) []string {
		if team == 0 {
			return append(members, joiner...)
		}
		return members
	})
	s := scripted.script()
	read := func() { s.list(ctx, "") }
	for _, step := range []struct {
		name, lists, imports string
		command              []string
		script               func()
	}{
		{"Adopt by import", teamLists(c, unchanged), importTeams, applyCommand, read},
		{"Plan with no change", teamLists(c, unchanged), "", planCommand, read},
		{"Add one login", joined, "", applyCommand, func() {
			read()
			s.write(ctx, "groups/adduserstogroup", "groupname", team(0), joiner)
			s.list(ctx, team(0))
		}},
	} {
		site.ClearRequests()
		if err := errors.Join(ours.Write("main.tf", exclusiveTeams(c)+step.lists+step.imports), theirs.Write("main.tf", idle+step.lists)); err != nil {
			return err
		}
		took, err := medians(1,
			func() (time.Duration, error) { return timed(ctx, ours, step.command) },
			func() (time.Duration, error) { return timed(ctx, theirs, step.command) },
			func() (time.Duration, error) { return s.time(step.script) })
		if err != nil {
			return err
		}
		writes := len(site.Requests(epmsim.Writes()...))
		row(step.name, strconv.Itoa(len(site.Requests())), strconv.Itoa(writes), seconds(took[0]), seconds(took[1]+writeTime(writes, time.Second)), seconds(took[2]))
	}
	return nil
}
