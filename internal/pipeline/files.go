package pipeline

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"time"

	"terraform-provider-epm/internal/evidence"
)

// now is as exact as the times of the audit log.
func now() time.Time { return time.Now().UTC().Truncate(time.Second) }

// write leaves the file whole, or as it was.
func (r *run) write(name, content string) bool {
	partial := name + ".partial"
	err := os.WriteFile(partial, []byte(content), 0o666) //nolint:gosec // Later steps of the job read it, and the umask applies.
	if err == nil {
		err = os.Rename(partial, name)
	}
	if err != nil {
		_ = os.Remove(partial)
		r.review.failures.add(fmt.Sprintf("%s could not be written: %v", name, err))
	}
	return err == nil
}

// deleteLastRunsFiles leaves the audit log, to which every run appends.
func (r *run) deleteLastRunsFiles() {
	_ = syscall.Unlink(evidence.ReviewFile) // If that fails, so does the write.
	if !r.isApply {
		return
	}
	_ = syscall.Unlink(evidence.RunFile)
	for _, name := range []string{evidence.BeforeFile, evidence.AfterFile} {
		if err := os.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			r.review.failures.add(fmt.Sprintf("The last run's %s could not be deleted: %v", name, err))
		}
	}
}

func (r *run) writeReview() { r.write(evidence.ReviewFile, r.review.markdown()) }

func (r *run) writeRecord() bool {
	if !r.isApply {
		return true
	}
	r.record.Failures = append([]string{}, r.review.failures...)
	r.record.Passed = r.record.Finished != nil && len(r.record.Failures) == 0
	text, err := json.MarshalIndent(r.record, "", "  ")
	if err != nil {
		r.review.failures.add(fmt.Sprintf("%s could not be written: %v", evidence.RunFile, err))
		return false
	}
	return r.write(evidence.RunFile, string(text)+"\n")
}

// writeAccessReport returns nil if there is none.
func (r *run) writeAccessReport(p timedPlan, name string) *evidence.Report {
	report := p.accessReport(name)
	r.review.failures.add(report.failures...)
	if report.csv == "" || !r.write(name, report.csv) {
		return nil
	}
	r.record.Files[name], _ = evidence.Hash(strings.NewReader(report.csv)) // Reading a string cannot fail.
	return &evidence.Report{Started: p.started, Finished: p.finished, Complete: report.isComplete}
}

// auditLogSize is 0 if there is no log.
func auditLogSize() int64 {
	info, err := os.Stat(evidence.LogFile)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (r *run) hashAuditLog() {
	file, err := os.Open(evidence.LogFile)
	if err == nil {
		defer file.Close()
		r.record.Files[evidence.LogFile], err = evidence.Hash(file)
	}
	if err != nil {
		r.review.failures.add(fmt.Sprintf("%s could not be read: %v", evidence.LogFile, err))
	}
}
