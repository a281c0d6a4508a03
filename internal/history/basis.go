package history

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/evidence"
)

// basis is what an answer rests on.
type basis struct {
	contents
	// named has the name of each run whose run.json or log names the environment.
	named map[string]bool
	// addresses has the environment's address each time that it changes.
	addresses           []address
	tornLines           int
	firstLine, lastLine time.Time
}

type address struct{ environment, firstRun string }

func (b *basis) sawEnvironment(environment string, r run) {
	if environment == "" {
		return
	}
	b.named[r.name] = true
	if len(b.addresses) == 0 || b.addresses[len(b.addresses)-1].environment != environment {
		b.addresses = append(b.addresses, address{environment, r.name})
	}
}

func (b *basis) sawLineAt(at time.Time) {
	if b.firstLine.IsZero() || at.Before(b.firstLine) {
		b.firstLine = at
	}
	if at.After(b.lastLine) {
		b.lastLine = at
	}
}

func (b *basis) reports() []*accessReport {
	var reports []*accessReport
	for _, r := range b.runs {
		reports = append(reports, r.reports()...)
	}
	return reports
}

// check refuses evidence that cannot answer for one environment, or for the day if there is one.
func (b *basis) check(folder string, day time.Time) error {
	reports := b.reports()
	if len(reports) == 0 {
		return fmt.Errorf("no run in %q has an access report, so nothing shows who had access. Add the data source epm_access_report to the configuration", folder)
	}
	for i, later := range b.addresses {
		if slices.ContainsFunc(b.addresses[:i], func(earlier address) bool { return earlier.environment == later.environment }) {
			return fmt.Errorf("the runs in %q take turns between the environments %q and %q, as in the run %q. Keep each environment in a folder of its own",
				folder, b.addresses[i-1].environment, later.environment, later.firstRun)
		}
	}
	if day.IsZero() {
		return nil
	}
	times := []time.Time{b.firstLine, b.lastLine}
	for _, report := range reports {
		times = append(times, report.Started, report.Finished)
	}
	times = slices.DeleteFunc(times, time.Time.IsZero)
	first := slices.MinFunc(times, time.Time.Compare).UTC()
	last := slices.MaxFunc(times, time.Time.Compare).UTC()
	if day.After(last) || !day.AddDate(0, 0, 1).After(first) {
		return fmt.Errorf("%s is outside the evidence, which goes from %s to %s", day.Format(time.DateOnly), first.Format(time.DateOnly), last.Format(time.DateOnly))
	}
	return nil
}

// print counts the failed runs if isBrief, and else names each.
func (b *basis) print(out io.Writer, isBrief bool) {
	if len(b.addresses) == 0 {
		fmt.Fprintln(out, "Environment: not named in the evidence")
	}
	for i, a := range b.addresses {
		if i == 0 {
			fmt.Fprintf(out, "Environment: %q\n", a.environment)
		} else {
			fmt.Fprintf(out, "Its address changed to %q in the run %q.\n", a.environment, a.firstRun)
		}
	}
	first := moment(b.runs[0].at())
	last := moment(b.runs[len(b.runs)-1].at())
	if len(b.runs) == 1 {
		fmt.Fprintf(out, "Runs: 1, at %s\n", first)
	} else {
		fmt.Fprintf(out, "Runs: %d, the first at %s and the last at %s\n", len(b.runs), first, last)
	}
	b.printLongestGap(out)

	b.printFailedRuns(out, isBrief)

	from050, unnamed := 0, 0
	for _, r := range b.runs {
		if r.isFrom050 {
			from050++
		}
		if !b.named[r.name] && len(r.reports()) > 0 {
			unnamed++
		}
	}
	if unnamed > 0 {
		fmt.Fprintf(out, "Runs that name no environment, so that it could not be checked: %d\n", unnamed)
	}
	if from050 > 0 {
		fmt.Fprintf(out, "Runs of 0.5.0, which have no run.json, so that their result is not known: %d\n", from050)
	}
	if b.tornLines > 0 {
		fmt.Fprintf(out, "Torn lines of the audit log that were skipped: %d\n", b.tornLines)
	}
	if len(b.strays) > 0 {
		fmt.Fprintf(out, "Folders that hold no run, and were skipped: %q\n", b.strays)
	}
}

func (b *basis) printFailedRuns(out io.Writer, isBrief bool) {
	var lines []string
	for _, r := range b.runs {
		if problems := r.problems(); len(problems) > 0 {
			lines = append(lines, fmt.Sprintf("The run %q %s", r.name, strings.Join(problems, ", and ")))
		}
	}
	for _, name := range b.failedBeforePlan {
		lines = append(lines, fmt.Sprintf("The run %q failed before its plan", name))
	}
	if isBrief && len(lines) > 0 {
		lines = []string{fmt.Sprintf("Runs that failed, did not finish or lack a whole report: %d. Without -login and -group, each is named.", len(lines))}
	}
	for _, line := range lines {
		fmt.Fprintln(out, line)
	}
}

func (b *basis) printLongestGap(out io.Writer) {
	reports := b.reports()
	if len(reports) == 1 {
		fmt.Fprintln(out, "There is only one report.")
		return
	}
	from, until := reports[0].Finished, reports[1].Finished
	for i := 2; i < len(reports); i++ {
		if reports[i].Finished.Sub(reports[i-1].Finished) > until.Sub(from) {
			from, until = reports[i-1].Finished, reports[i].Finished
		}
	}
	fmt.Fprintf(out, "Longest gap between two reports: %s, from %s to %s\n", until.Sub(from), moment(from), moment(until))
}

func (r run) problems() []string {
	var problems []string
	for _, report := range []struct {
		file  string
		found *accessReport
	}{{evidence.BeforeFile, r.before}, {evidence.AfterFile, r.after}} {
		if report.found == nil {
			problems = append(problems, "lacks "+report.file)
		} else if !report.found.Complete {
			problems = append(problems, "has an incomplete "+report.file)
		}
	}
	switch {
	case r.isFrom050:
	case r.finished.IsZero():
		problems = append(problems, "did not finish")
	case !r.passed:
		problems = append(problems, fmt.Sprintf("failed: %.500q", strings.Join(r.failures, " ")))
	}
	return problems
}
