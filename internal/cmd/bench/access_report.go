package main

import (
	"context"
	"strconv"
	"time"

	"terraform-provider-epm/internal/sandbox"
)

const reportConfig = "\ndata \"epm_access_report\" \"it\" {}\n"

func (b *bench) accessReport(ctx context.Context) error {
	const people, runs = 5000, 5
	table("`epm_access_report` in a plan of `epm_access` with no change", "People", "Requests without it", "With it", "`terraform plan` without it", "With it", "Ratio")
	a, err := b.newAccessSite(ctx, people, 0)
	if err != nil {
		return err
	}
	defer a.site.Close()
	requests := map[string]int{}
	planOf := func(config string) func() (time.Duration, error) {
		return func() (time.Duration, error) {
			if err := a.ours.Write("main.tf", config); err != nil {
				return 0, err
			}
			a.site.ClearRequests()
			took, err := timed(ctx, a.ours, planCommand)
			requests[config] = len(a.site.Requests())
			return took, err
		}
	}
	took, err := medians(runs, planOf(accessConfig), planOf(accessConfig+reportConfig))
	if err != nil {
		return err
	}
	row(strconv.Itoa(people), strconv.Itoa(requests[accessConfig]), strconv.Itoa(requests[accessConfig+reportConfig]),
		seconds(took[0]), seconds(took[1]), ratio(took[1], took[0]))

	table("The provider's processor time in a plan of the report alone", "Work", "2,000", "20,000", "Ratio")
	return growthRow(ctx, "`epm_access_report`: people in 200 groups", b.reportedPeople)
}

func (b *bench) reportedPeople(ctx context.Context, count int) (*site, *sandbox.Workspace, error) {
	site := b.newSite(0)
	site.addStaff(staff(count, accessGroups), accessGroups)
	w, err := site.workspace(ctx, sandbox.RequiredProviders+reportConfig)
	return site, w, err
}
