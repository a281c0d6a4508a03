package epm

import (
	"context"
	"encoding/csv"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"
)

var (
	jobLinkPattern = regexp.MustCompile(`/jobs/([\w-][\w.-]*)/?(?:[?#]|$)`)
	countsPattern  = regexp.MustCompile(`Processed\W+(\d{1,9}), *Succeeded\W+(\d{1,9}), *Failed\W+(\d{1,9})\b`)
)

func (c *Client) removeByJob(ctx context.Context, group string, logins []string) (CallResult, error) {
	var removal CallResult
	file, doubtful, err := c.upload(ctx, renderCSV(logins))
	if err == nil {
		err = c.runJob(ctx, &removal, group, file, len(logins))
	}
	if removal.MayBeRunning {
		removal.KeptFile = file
		file = ""
	}
	removal.Undeleted = c.deleteFiles(ctx, file, doubtful)
	return removal, err
}

func renderCSV(logins []string) string {
	rows := [][]string{{"User Login"}}
	for _, login := range logins {
		rows = append(rows, []string{login})
	}
	var text strings.Builder
	_ = csv.NewWriter(&text).WriteAll(rows) // Writing to memory cannot fail.
	return text.String()
}

func (c *Client) runJob(ctx context.Context, removal *CallResult, group, file string, sent int) error {
	form := url.Values{"jobtype": {"REMOVE_USERS_FROM_GROUP"}, "filename": {file}, "groupname": {group}}
	e, err := c.doWrite(ctx, request{
		call:      CallSubmit,
		method:    http.MethodPut,
		path:      securityPath + "/v1/groups",
		mediaType: "application/x-www-form-urlencoded",
		body:      form.Encode(),
	}, removal)
	if err != nil {
		return err
	}
	removal.JobID = e.jobID()
	tflog.Info(ctx, "Submitted the job", map[string]any{"job_id": removal.JobID, "file": file})

	if !e.isResultOfSubmission() {
		removal.MayBeRunning = true
		if removal.JobID == "" {
			return e.reply.malformed("no job link")
		}
		e, err = c.awaitJob(ctx, removal.JobID)
		if err != nil {
			removal.MayBeRunning = KindOf(err) != JobLost
			return err
		}
		removal.MayBeRunning = false
	}
	counts, failures, err := e.jobResult()
	if err != nil {
		return err
	}
	return removal.settle(e, sent, counts, failures)
}

// isResultOfSubmission accepts status 0 at once as the result only if the reply has a
// report, and no job to ask.
func (e *envelope) isResultOfSubmission() bool {
	if e.failed() {
		return true
	}
	return e.status == statusDone && e.detailsText() != "" && e.jobID() == ""
}

// awaitJob asks the configured URL, because behind a gateway the job's link can
// name a host that must not get the credentials.
func (c *Client) awaitJob(ctx context.Context, id string) (*envelope, error) {
	start := time.Now()
	for {
		select {
		case <-time.After(pollInterval(time.Since(start))):
		case <-ctx.Done():
			return nil, Ended(ctx)
		}
		e, err := c.do(ctx, request{call: CallPoll, method: http.MethodGet, path: securityPath + "/v1/jobs/" + id})
		if err != nil {
			return nil, markLostJob(err)
		}
		if e.status != statusInProgress {
			return e, nil
		}
	}
}

// markLostJob reads HTTP 404 from a poll as meaning that EPM has forgotten the job.
func markLostJob(err error) error {
	fault, ok := errors.AsType[*Error](err)
	if ok && fault.Call == CallPoll && fault.HTTPStatus == http.StatusNotFound {
		fault.Kind = JobLost
	}
	return err
}

// pollInterval grows with the job, so that its end is noticed promptly and a long
// one costs few polls.
func pollInterval(elapsed time.Duration) time.Duration {
	return min(max(elapsed/10, 200*time.Millisecond), 2*time.Second)
}

func (e *envelope) jobID() string {
	links, _ := decodeField[boundedList[struct{ Rel, Href string }]](e.Links) // Unreadable links hold no id.
	for _, link := range links {
		match := jobLinkPattern.FindStringSubmatch(link.Href)
		if match != nil && link.Rel == "Job Status" {
			return match[1]
		}
	}
	return ""
}

type failedJobItem struct {
	Login  string `json:"UserName"`
	Reason string `json:"Error_Details"`
}

func (e *envelope) jobResult() (*Counts, []Failure, error) {
	items, err := decodeField[boundedList[failedJobItem]](e.Items)
	if err != nil {
		return nil, nil, e.reply.malformed("failed records that cannot be read")
	}
	var failures []Failure
	for _, item := range items {
		failures = append(failures, Failure(item))
	}
	match := countsPattern.FindStringSubmatch(e.detailsText())
	if match == nil {
		return nil, failures, nil
	}
	number := func(digits string) int {
		n, _ := strconv.Atoi(digits) // The pattern admits only what fits.
		return n
	}
	return &Counts{Processed: number(match[1]), Succeeded: number(match[2]), Failed: number(match[3])}, failures, nil
}
