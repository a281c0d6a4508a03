package main

import (
	"context"
	"strconv"
	"strings"
	"time"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

// typos gives the unknown logins the members' length, so that no comparison ends early.
func (b *bench) typos(ctx context.Context) error {
	const count, runs = 5000, 3
	table("The first plan of a removal whose logins are all unknown", "Logins and members", "Requests", "`terraform plan`", "The search for typos")
	members := users(0, count)
	unknown := make([]string, count)
	for i, login := range users(count, count) {
		unknown[i] = strings.Replace(login, "user", "gone", 1)
	}
	site := b.newSite(0)
	defer site.Close()
	site.addTeams(1, members)
	w, err := site.workspace(ctx, removals(1, unknown))
	if err != nil {
		return err
	}

	plan := func() (time.Duration, error) { return timed(ctx, w, []string{"plan"}) }
	// The search runs on one core and waits for nothing, so its time is processor time.
	search := func() (time.Duration, error) {
		start := time.Now()
		directory.NewPeople(members, nil).SuggestForNonMembers(unknown, ident.Set{}, ident.NewSet(unknown))
		return time.Since(start), nil
	}
	took, err := medians(runs, plan, search)
	if err != nil {
		return err
	}
	row(strconv.Itoa(count), strconv.Itoa(len(site.Requests())/runs), seconds(took[0]), seconds(took[1]))
	return nil
}
