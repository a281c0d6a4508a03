package history

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/evidence"
)

// folderTime starts the name that the workflow gives a run's folder, when the run has ended.
const folderTime = "2006-01-02T150405Z"

// run is the evidence of one apply of the pipeline.
type run struct {
	name, dir string
	// identity is the same for two copies of one run.
	identity string
	// isFrom050 means that there is no run.json, so the result is not known.
	isFrom050   bool
	environment string
	// started is zero for the first run of 0.5.0. finished is zero if the run did not finish.
	started, finished time.Time
	passed            bool
	failures          []string
	// hashes is evidence.Run.Files. It is nil before 0.7.0.
	hashes map[string]string
	// before and after are nil if the run made no such report.
	before, after *accessReport
}

type accessReport struct {
	evidence.Report
	path string
	// hash is empty if none was recorded.
	hash string
}

// at places the run among the others.
func (r run) at() time.Time {
	if r.isFrom050 {
		return r.finished
	}
	return r.started
}

// lastSeen is the latest moment at which the run is known to have been running.
func (r run) lastSeen() time.Time {
	times := []time.Time{r.started, r.finished}
	for _, report := range r.reports() {
		times = append(times, report.Finished)
	}
	return slices.MaxFunc(times, time.Time.Compare)
}

func (r run) reports() []*accessReport {
	return slices.DeleteFunc([]*accessReport{r.before, r.after}, func(report *accessReport) bool { return report == nil })
}

// contents is what an environment's folder holds.
type contents struct {
	// runs has the oldest first.
	runs []run
	// failedBeforePlan and strays are the names of folders that hold no evidence.
	failedBeforePlan, strays []string
}

func findRuns(folder string) (contents, error) {
	var found contents
	entries, err := listUnpacked(folder)
	if err != nil {
		return found, err
	}
	for _, entry := range entries {
		dir := filepath.Join(folder, entry.Name())
		if info, err := os.Stat(dir); err == nil && !info.IsDir() {
			continue
		}
		if err := found.add(dir); err != nil {
			return found, err
		}
	}
	if len(found.runs) == 0 {
		return found, fmt.Errorf("%q holds no run. Name the folder of one environment, which has a folder for each run", folder)
	}
	found.runs, err = eachOnce(found.runs)
	if err != nil {
		return found, err
	}
	slices.SortStableFunc(found.runs, func(a, b run) int {
		return cmp.Or(a.at().Compare(b.at()), a.lastSeen().Compare(b.lastSeen()))
	})
	if err := placeRunsOf050(found.runs); err != nil {
		return found, err
	}
	return found, checkOverlaps(found.runs)
}

// listUnpacked refuses a zip, since a run that is left out makes its writes look like changes by hand.
func listUnpacked(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, unreadable(dir, err)
	}
	for _, entry := range entries {
		if !entry.IsDir() && strings.EqualFold(filepath.Ext(entry.Name()), ".zip") {
			return nil, fmt.Errorf("%q may hold a run. Unpack it into a folder of its own, and delete the zip", filepath.Join(dir, entry.Name()))
		}
	}
	return entries, nil
}

func (c *contents) add(dir string) error {
	if _, err := listUnpacked(dir); err != nil {
		return err
	}
	has := func(name string) bool { return exists(filepath.Join(dir, name)) }
	r := run{name: filepath.Base(dir), dir: dir}
	finished, timeErr := time.Parse(folderTime, r.name[:min(len(r.name), len(folderTime))])
	hasRecords := has(evidence.LogFile) || has(evidence.BeforeFile) || has(evidence.AfterFile)
	var err error
	switch {
	case has(evidence.RunFile):
		err = r.readRunFile()
	case timeErr == nil && (hasRecords || has(evidence.ReviewFile)):
		err = r.readAs050(finished)
	case hasRecords:
		return fmt.Errorf("%q has no run.json, and its name does not start with the time of the run, as 2027-03-01T121741Z does", dir)
	case has("commit.txt") && !has(evidence.ReviewFile): // The workflow of 0.6.0 wrote that file first.
		c.failedBeforePlan = append(c.failedBeforePlan, r.name)
		return nil
	default:
		c.strays = append(c.strays, r.name)
		return nil
	}
	c.runs = append(c.runs, r)
	return err
}

func (r *run) readRunFile() error {
	path := filepath.Join(r.dir, evidence.RunFile)
	text, err := readUpTo(path, maxNoteBytes, nil)
	if err != nil {
		return err
	}
	var stored evidence.Run
	if err := json.Unmarshal(text, &stored); err != nil {
		return unreadable(path, err)
	}
	identity, err := json.Marshal(stored) // A copy may have other line ends.
	if err != nil {
		return unreadable(path, err)
	}
	r.identity = string(identity)
	r.environment = *cmp.Or(stored.Environment, new(""))
	r.started = stored.Started
	r.finished = *cmp.Or(stored.Finished, &time.Time{})
	r.passed = stored.Passed
	r.failures = stored.Failures
	r.hashes = stored.Files
	r.before = r.report(stored.Reports.Before, evidence.BeforeFile)
	r.after = r.report(stored.Reports.After, evidence.AfterFile)
	lacksATime := func(report *accessReport) bool { return report.Started.IsZero() || report.Finished.IsZero() }
	if r.started.IsZero() || slices.ContainsFunc(r.reports(), lacksATime) {
		return unreadable(path, errors.New("it lacks the time of the run or of a report"))
	}
	return nil
}

func (r *run) report(stored *evidence.Report, name string) *accessReport {
	if stored == nil {
		return nil
	}
	return &accessReport{Report: *stored, path: filepath.Join(r.dir, name), hash: r.hashes[name]}
}

func (r *run) readAs050(finished time.Time) error {
	r.isFrom050 = true
	r.finished = finished
	r.identity = finished.String()
	review, err := readUpTo(filepath.Join(r.dir, evidence.ReviewFile), maxNoteBytes, nil)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// That release gave a repeated warning once, so a warning of the first plan may hold for both reports.
	_, warning, isIncomplete := strings.Cut(string(review), "\n    Warning: The access report is incomplete")
	warning, _, _ = strings.Cut(warning, "\n\n")
	onlyTheLast := strings.HasSuffix(warning, "from the last plan)")
	if exists(filepath.Join(r.dir, evidence.BeforeFile)) {
		r.before = r.report(&evidence.Report{Finished: finished, Complete: !isIncomplete || onlyTheLast}, evidence.BeforeFile)
	}
	if exists(filepath.Join(r.dir, evidence.AfterFile)) {
		r.after = r.report(&evidence.Report{Finished: finished, Complete: !isIncomplete}, evidence.AfterFile)
	}
	return nil
}

// placeRunsOf050 lets each start when the run before it has ended.
func placeRunsOf050(runs []run) error {
	for i := 1; i < len(runs); i++ {
		if !runs[i].isFrom050 {
			continue
		}
		if runs[i-1].hashes != nil {
			return unreadable(filepath.Join(runs[i].dir, evidence.RunFile), fs.ErrNotExist)
		}
		runs[i].started = cmp.Or(runs[i-1].finished, runs[i-1].started)
		for _, report := range runs[i].reports() {
			report.Started = runs[i].started
		}
	}
	return nil
}

// eachOnce drops the second copy of a run, as from the bucket and from its artifact.
func eachOnce(runs []run) ([]run, error) {
	var kept []run
	firstCopies := map[string]run{}
	for _, r := range runs {
		first, isCopy := firstCopies[r.identity]
		if !isCopy {
			firstCopies[r.identity] = r
			kept = append(kept, r)
			continue
		}
		for _, name := range []string{evidence.LogFile, evidence.BeforeFile, evidence.AfterFile} {
			if err := checkAreEqual(filepath.Join(first.dir, name), filepath.Join(r.dir, name)); err != nil {
				return nil, err
			}
		}
	}
	return kept, nil
}

// checkOverlaps relies on the runs of one environment taking turns.
func checkOverlaps(runs []run) error {
	for i, earlier := range runs {
		for _, later := range runs[i+1:] {
			if !later.at().Before(earlier.lastSeen()) {
				break
			}
			isOneEnvironment := earlier.environment != "" && earlier.environment == later.environment
			if !isOneEnvironment && !earlier.isFrom050 && !later.isFrom050 {
				return fmt.Errorf("the runs %q and %q overlap in time, and do not name one environment. Keep each environment in a folder of its own", earlier.dir, later.dir)
			}
		}
	}
	return nil
}
