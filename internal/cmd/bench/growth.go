package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

// growthCase returns a site, and a workspace whose plan has no change.
type growthCase func(ctx context.Context, size int) (*site, *sandbox.Workspace, error)

// growth times the built provider, so that it includes the framework and the garbage collector.
func (b *bench) growth(ctx context.Context) error {
	table("The provider's processor time in a plan", "Work", "2,000", "20,000", "Ratio")
	if err := growthRow(ctx, "`epm_access` with no change: people in 1,000 groups", b.unchangedPeople); err != nil {
		return err
	}
	return growthRow(ctx, "`decode_rows`: rows of 50 columns", b.wideRows)
}

func growthRow(ctx context.Context, name string, prepare growthCase) error {
	var measures []func() (time.Duration, error)
	for _, size := range []int{2000, 20_000} {
		site, w, err := prepare(ctx, size)
		if site != nil {
			defer site.Close()
		}
		if err != nil {
			return err
		}
		measures = append(measures, func() (time.Duration, error) { return site.providerCPU(ctx, w, planCommand) })
	}
	took, err := medians(7, measures...)
	if err != nil {
		return err
	}
	row(name, seconds(took[0]), seconds(took[1]), ratio(took[1], took[0]))
	return nil
}

func (b *bench) unchangedPeople(ctx context.Context, count int) (*site, *sandbox.Workspace, error) {
	const groups = 1000
	site := b.newSite(0)
	people := staff(count, groups)
	site.addStaff(people, groups)
	w, err := site.workspace(ctx, accessConfig)
	if err != nil {
		return site, nil, err
	}
	if err := writeUsers(w, people); err != nil {
		return site, nil, err
	}
	_, err = timed(ctx, w, applyCommand)
	return site, w, err
}

func (b *bench) wideRows(ctx context.Context, count int) (*site, *sandbox.Workspace, error) {
	const columns = 50
	var file strings.Builder
	for i, login := range append([]string{"User Login"}, users(0, count)...) {
		file.WriteString(login)
		for column := 1; column < columns; column++ {
			fmt.Fprintf(&file, ",cell %d of row %d", column, i)
		}
		file.WriteString("\n")
	}
	site := b.newSite(0)
	w, err := site.workspace(ctx, sandbox.RequiredProviders+`locals { rows = provider::epm::decode_rows(filebase64("staff.csv")) }`)
	if err != nil {
		return site, nil, err
	}
	return site, w, w.Write("staff.csv", file.String())
}
