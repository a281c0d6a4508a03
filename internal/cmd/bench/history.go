package main

import (
	"context"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"terraform-provider-epm/internal/peoplecsv"
)

const (
	nightsInAYear   = 365
	peopleInHistory = 2000
)

func (b *bench) history(ctx context.Context) error {
	const runs = 3
	table("`history` on a year of nightly runs, for 2,000 people with 10 rows each", "`history`", "Reading the reports with `encoding/csv`", "Ratio", "Peak memory")
	folder, err := os.MkdirTemp("", "epm-evidence-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if err := writeYearOfEvidence(folder); err != nil {
		return err
	}

	var peak string
	command := func() (time.Duration, error) {
		start := time.Now()
		history := exec.CommandContext(ctx, b.box.Provider, "history", folder) //nolint:gosec // Our own build.
		if err := history.Start(); err != nil {
			return 0, err
		}
		stopWatching := watchMemory(history.Process.Pid)
		err := history.Wait()
		peak = stopWatching()
		return time.Since(start), err
	}
	took, err := medians(runs, command, func() (time.Duration, error) { return timeReadingReports(folder) })
	if err != nil {
		return err
	}
	row(seconds(took[0]), seconds(took[1]), ratio(took[0], took[1]), peak)
	return nil
}

// watchMemory keeps asking, since the peak of a process cannot be read once it has ended.
func watchMemory(pid int) (stop func() string) {
	stopped := make(chan struct{})
	result := make(chan string)
	go func() {
		peak := onlyOnLinux
		for {
			select {
			case <-stopped:
				result <- peak
				return
			case <-time.After(10 * time.Millisecond):
				if latest := peakMemoryOf(pid); latest != onlyOnLinux {
					peak = latest
				}
			}
		}
	}()
	return func() string {
		close(stopped)
		return <-result
	}
}

// writeYearOfEvidence moves five people to another group each night.
func writeYearOfEvidence(folder string) error {
	const movers, rowsOfAPerson = 5, 10
	var rows []peoplecsv.ReportRow
	for i, login := range users(0, peopleInHistory) {
		person := peoplecsv.ReportRow{Login: login, FirstName: "Given", LastName: "Family", Email: login, IsActive: true, Source: peoplecsv.SourceDirect}
		for n := range rowsOfAPerson {
			rows = append(rows, person)
			if n == 0 {
				rows[len(rows)-1].Role = "User"
			} else {
				rows[len(rows)-1].Group = team((i + n) % 200)
			}
		}
	}
	before := peoplecsv.WriteReport(rows)
	for night := range nightsInAYear {
		at := time.Date(2027, 1, 1+night, 12, 0, 0, 0, time.UTC).Format(time.RFC3339)
		var log []byte
		for mover := range movers {
			moved := &rows[(night*movers+mover)*rowsOfAPerson+1]
			newGroup := team(200 + night)
			for _, result := range []string{"sending", "done"} {
				const line = `{"time":%q,"environment":"epm","reference":"%d","action":%q,"login":%q,"group":%q,"result":%q}` + "\n"
				log = fmt.Appendf(log, line, at, night, "give", moved.Login, newGroup, result)
				log = fmt.Appendf(log, line, at, night, "take", moved.Login, moved.Group, result)
			}
			moved.Group = newGroup
		}
		after := peoplecsv.WriteReport(rows)
		report := fmt.Sprintf(`{"started":%q,"finished":%[1]q,"complete":true}`, at)
		dir := filepath.Join(folder, strconv.Itoa(night))
		const record = `{"environment":"epm","started":%q,"finished":%[1]q,"passed":true,"reports":{"before":%s,"after":%[2]s},` +
			`"files":{"access-before.csv":"%x","access-after.csv":"%x","audit.jsonl":"%x"}}`
		run := fmt.Appendf(nil, record, at, report, sha256.Sum256([]byte(before)), sha256.Sum256([]byte(after)), sha256.Sum256(log))
		err := errors.Join(
			os.Mkdir(dir, 0o700),
			os.WriteFile(filepath.Join(dir, "access-before.csv"), []byte(before), 0o600),
			os.WriteFile(filepath.Join(dir, "access-after.csv"), []byte(after), 0o600),
			os.WriteFile(filepath.Join(dir, "audit.jsonl"), log, 0o600),
			os.WriteFile(filepath.Join(dir, "run.json"), run, 0o600))
		if err != nil {
			return err
		}
		before = after
	}
	return nil
}

func timeReadingReports(folder string) (time.Duration, error) {
	start := time.Now()
	paths, err := filepath.Glob(filepath.Join(folder, "*", "*.csv"))
	if err != nil {
		return 0, err
	}
	for _, path := range paths {
		file, err := os.Open(path) //nolint:gosec // Our own file.
		if err != nil {
			return 0, err
		}
		reader := csv.NewReader(file)
		reader.ReuseRecord = true
		for err == nil {
			_, err = reader.Read()
		}
		_ = file.Close()
		if !errors.Is(err, io.EOF) {
			return 0, err
		}
	}
	return time.Since(start), nil
}
