package main

import (
	"encoding/base64"
	"fmt"
	"os"
	"slices"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/peoplecsv"
)

// simFromFile serves the access that a file gives at the given time.
func simFromFile(path string, now time.Time) (*epmsim.Sim, error) {
	content, err := os.ReadFile(path) //nolint:gosec // The user names the file.
	if err != nil {
		return nil, err
	}
	rows, err := peoplecsv.AccessRows(base64.StdEncoding.EncodeToString(content))
	if err != nil {
		return nil, fmt.Errorf("cannot read %q: %w", path, err)
	}
	if err := accessfile.CheckLeaversRows(rows, now); err != nil {
		return nil, fmt.Errorf("cannot read %q: %w", path, err)
	}

	sim := epmsim.New()
	groups := addGroupsAndRoles(sim, rows)
	users := accessfile.UsersOn(rows, now)
	addPeople(sim, users, groups)
	giveUserThroughIDCS(sim, users, groups)
	if !showsAMember(sim) {
		// The provider cannot tell a list with no members from one that hides them.
		sim.SetGroup(epmsim.Group{Name: epmsim.ServiceAdministrator, Type: directory.TypePredefined})
	}
	return sim, nil
}

// addGroupsAndRoles adds those of past and later rows too. It returns the groups.
func addGroupsAndRoles(sim *epmsim.Sim, rows []peoplecsv.AccessRow) ident.Set {
	var names []string
	for _, row := range rows {
		if row.Role != "" {
			sim.AddRole(row.Role)
		}
		if row.Group != "" {
			names = append(names, row.Group)
		}
	}
	groups := ident.NewSet(names)
	for _, name := range groups.Names() {
		sim.SetGroup(epmsim.Group{Name: name})
	}
	return groups
}

func addPeople(sim *epmsim.Sim, users map[string]access.Access, groups ident.Set) {
	sim.SetUser(epmsim.SampleAdministrator())
	for login, held := range users {
		account := epmsim.User{Login: login}
		if ident.Same(login, epmsim.SampleUsername) {
			account = epmsim.SampleAdministrator()
		}
		account.Roles = append(account.Roles, held.Roles...)
		sim.SetUser(account)
		for _, group := range groups.Among(held.Groups) {
			sim.AddMember(group, login)
		}
	}
}

// giveUserThroughIDCS serves those who have access and no predefined role of their own. In a
// real environment, they can only have one through the identity domain.
func giveUserThroughIDCS(sim *epmsim.Sim, users map[string]access.Access, groups ident.Set) {
	idcs := epmsim.Group{Name: "Simulated IDCS Users", Type: directory.TypeIDCS, Roles: []string{epmsim.UserRole}}
	for groups.Has(idcs.Name) {
		idcs.Name += "+"
	}
	for login, held := range users {
		if !held.IsEmpty() && !slices.ContainsFunc(sim.Roles(login), directory.IsPredefined) {
			idcs.Members = append(idcs.Members, login)
		}
	}
	if len(idcs.Members) > 0 {
		sim.SetGroup(idcs)
	}
}

func showsAMember(sim *epmsim.Sim) bool {
	for _, group := range sim.Groups() {
		if len(group.Members) > 0 {
			return true
		}
	}
	return false
}
