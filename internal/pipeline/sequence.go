package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-epm/internal/evidence"
)

const lockTimeout = "-lock-timeout=30m"

// run is one review or apply. It notes each failure, goes on, and fails at its end. So a small
// failure, such as a missing report, does not stop the removal of a leaver.
type run struct {
	isApply bool
	release string
	cli     terraform
	log     *jobLog
	review  review
	record  evidence.Run
}

// timedPlan has read EPM at some moment between its two times.
type timedPlan struct {
	*plan
	started, finished time.Time
	path              string
}

func (r *run) perform(ctx context.Context) {
	r.record = evidence.Run{Started: now(), Files: map[string]string{}}
	r.review.commit = commit(ctx)
	if r.review.commit != "" {
		r.record.Commit = &r.review.commit
	}
	r.deleteLastRunsFiles()
	r.writeRecord()
	logSizeAtStart := auditLogSize()

	r.runStages(ctx)

	if ctx.Err() != nil {
		r.review.failures.add("The job was cancelled.")
	}
	if r.log.err != nil {
		r.review.failures.add(fmt.Sprintf("The log of the job could not be written: %v", r.log.err))
	}
	if r.isApply && auditLogSize() != logSizeAtStart {
		r.hashAuditLog()
	}
	r.writeReview()
	r.record.Finished = new(now())
	if !r.writeRecord() {
		r.writeReview()
	}
}

// commit prefers EPM_COMMIT, since a pull request is checked out as a merge commit that no reviewer sees.
func commit(ctx context.Context) string {
	if named := os.Getenv("EPM_COMMIT"); named != "" {
		return named
	}
	head, _ := exec.CommandContext(ctx, "git", "rev-parse", "--verify", "--quiet", "HEAD").Output() // There may be no repository.
	return strings.TrimSpace(string(head))
}

func (r *run) runStages(ctx context.Context) {
	if _, err := exec.LookPath(r.cli.program); err != nil {
		r.review.failures.add(r.cli.program + " is not on PATH. To use another CLI, name it in EPM_TERRAFORM.")
		return
	}
	if !hasBackend() {
		r.review.failures.add("The configuration has no backend or cloud block, or terraform init has not been run. " +
			"Without a backend the runner discards the state, and a person who is dropped keeps everything.")
		return
	}
	var err error
	r.cli.workDir, err = os.MkdirTemp("", "tmp.epm-")
	if err != nil {
		r.review.failures.add(fmt.Sprintf("The folder for the saved plan could not be made: %v", err))
		return
	}
	defer os.RemoveAll(r.cli.workDir)
	if r.isApply {
		r.apply(ctx)
		return
	}
	if p := r.plan(ctx, firstPlan, "-lock=false"); ctx.Err() == nil {
		r.review.failures.add(p.reviewVerdict()...)
	}
}

func (r *run) apply(ctx context.Context) {
	r.cli.variables = []string{"EPM_AUDIT_REFERENCE=" + cmp.Or(os.Getenv("EPM_AUDIT_REFERENCE"), r.review.commit)}
	first := r.plan(ctx, firstPlan, lockTimeout)
	if ctx.Err() != nil {
		return
	}
	r.review.failures.add(first.firstPlanVerdict()...)
	r.record.Reports.Before = r.writeAccessReport(first, evidence.BeforeFile)
	if !first.succeeded {
		return
	}
	// A run that is killed from here on leaves what it was to do.
	r.writeRecord()
	r.writeReview()

	r.applySavedPlan(ctx, first)
	if ctx.Err() != nil {
		return
	}

	r.log.print("\nPlanning again, to check the result.")
	last := r.plan(ctx, lastPlan, lockTimeout)
	if ctx.Err() != nil {
		return
	}
	r.review.failures.add(last.lastPlanVerdict()...)
	r.record.Reports.After = r.writeAccessReport(last, evidence.AfterFile)
}

func (r *run) plan(ctx context.Context, s stage, lockOption string) timedPlan {
	p := timedPlan{plan: &plan{output: output{stage: s, release: r.release}}, started: now()}
	p.path = filepath.Join(r.cli.workDir, strings.ReplaceAll(string(s), " ", "-"))
	hasChanges := false
	onLine := func(line string) {
		e := p.read(line)
		r.sayIfLocked(e)
		hasChanges = hasChanges || e.Type == "planned_change"
	}
	// A saved plan holds no warnings, and only -json prints every one of them.
	p.end(r.cli.run(ctx, onLine, "plan", "-json", "-out="+p.path, lockOption))
	p.finished = now()
	if ctx.Err() != nil {
		return p // Nothing is shown, since only the saved plan says what is sensitive.
	}
	if _, err := os.Stat(p.path); err == nil || p.succeeded {
		r.readSavedPlan(ctx, p, p.succeeded && (s == firstPlan || hasChanges))
	}
	if ctx.Err() != nil {
		return p
	}
	if environment := p.environment(); environment != "" && r.record.Environment == nil {
		r.record.Environment = &environment
	}

	text := p.text()
	if text != "" {
		r.log.print(text)
	}
	if s == firstPlan {
		r.review.planText = text
		r.review.resources = p.changedResources()
		r.review.summaries = p.summaries()
		for _, summary := range r.review.summaries {
			r.log.print("\n" + summary)
		}
	}
	r.addNotes(p.judged(p.notes))
	return p
}

func (r *run) readSavedPlan(ctx context.Context, p timedPlan, withText bool) {
	var shows errgroup.Group
	shows.Go(func() error {
		lines, err := r.cli.show(ctx, "-json", p.path)
		if err != nil {
			return err
		}
		return p.readSaved(lines)
	})
	if withText {
		shows.Go(func() (err error) {
			p.textLines, err = r.cli.show(ctx, "-no-color", p.path)
			return err
		})
	}
	if err := shows.Wait(); err != nil && p.succeeded {
		p.unreadable = cmp.Or(p.unreadable, fmt.Errorf("the saved plan cannot be shown: %w", err))
		// Without the saved plan, nothing says which of these are sensitive.
		p.textLines, p.notes, p.findings = nil, nil, nil
	}
}

func (r *run) applySavedPlan(ctx context.Context, p timedPlan) {
	applied := output{stage: theApply, release: r.release}
	onLine := func(line string) {
		e := applied.read(line)
		if r.sayIfLocked(e) || e.Message == "" || e.Diagnostic != nil {
			return
		}
		if p.sensitive[e.Hook.Resource.Addr] {
			e.Message, _, _ = strings.Cut(e.Message, " [id=")
		}
		r.log.print(e.Message)
	}
	cli := r.cli
	cli.variables = append(cli.variables, "EPM_AUDIT_LOG="+cmp.Or(os.Getenv("EPM_AUDIT_LOG"), evidence.LogFile))
	applied.end(cli.run(ctx, onLine, "apply", "-json", lockTimeout, p.path))
	r.addNotes(p.judged(applied.notes))
	if !applied.succeeded {
		r.review.failures.add("The apply has failed.")
	}
	r.review.failures.add(applied.failures()...)
}

func (r *run) sayIfLocked(e event) bool {
	if e.Type != "state_lock_acquire" {
		return false
	}
	r.log.print("Waiting for the lock on the state, for up to 30 minutes. Another run may hold it, or a run that was killed may have left it.")
	return true
}

func (r *run) addNotes(notes []note) {
	r.review.notes = append(r.review.notes, notes...)
	r.log.printNotes(notes)
}
