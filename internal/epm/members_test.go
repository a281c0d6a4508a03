package epm_test

import (
	"fmt"
	"slices"
	"testing"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestResultIsTheSameHoweverEPMWordsIt(t *testing.T) {
	for name, quirks := range map[string]epmsim.Quirks{
		"plain":                 {},
		"status as a string":    {StatusAsString: true},
		"final status at once":  {FinalStatusAtOnce: true},
		"translated details":    {TranslatedDetails: true},
		"link to another host":  {JobLinkOrigin: "https://internal.invalid"},
		"all failed is status1": {AllFailedIsStatusOne: true, FailureAsHTTP400: true, TranslatedDetails: true},
	} {
		t.Run(name, func(t *testing.T) {
			inEachVersion(t, func(w world) {
				w.sim.SetQuirks(quirks)
				ghost := []epm.Failure{{Login: "ghost", Reason: "User ghost is not found. Verify that the user exists."}}
				if got := w.mustRemove("JDoe", "ghost", "mlee"); got.Counts != (epm.Counts{Processed: 3, Succeeded: 2, Failed: 1}) || !slices.Equal(got.Failures, ghost) {
					w.Errorf("some failed: %+v", got)
				}
				if got := w.mustRemove("ghost"); got.Counts != (epm.Counts{Processed: 1, Failed: 1}) || !slices.Equal(got.Failures, ghost) {
					w.Errorf("all failed: %+v", got)
				}
				w.wantMembers("asmith", "john.doe@example.com")
				w.wantFiles()
			})
		})
	}
}

func TestUsersTextStaysText(t *testing.T) {
	logins := []string{`o'brien, "pat"`, "a&b=c+d%20", "=1+1", `DOM\user`, `\.`, "zoë", "User Login", "00123"}
	for _, group := range []string{"FP&A (EU)", "a+b=c&groupname=Finance Planners", `50% "off"/?#;`, "財務"} {
		inEachVersion(t, func(w world) {
			w.sim.SetGroup(epmsim.Group{Name: group, Members: append([]string{"o'brien", "123"}, logins...)})
			removal, err := epm.NewClient(w.config).RemoveUsers(w.ctx(), group, logins)
			if got := w.sim.Members(group); err != nil || removal.Counts.Failed != 0 || !slices.Equal(got, []string{"123", "o'brien"}) {
				w.Errorf("%s: members = %q after %+v, %v", group, got, removal, err)
			}
		})
	}
}

func TestFileQuotesOnlyCommasAndQuotes(t *testing.T) {
	inWorld(t, func(w world) {
		w.mustRemove("jdoe", "doe, j", `5"`, "zoë")
		if got, want := w.sim.Jobs()[0].Content, "User Login\njdoe\n\"doe, j\"\n\"5\"\"\"\nzoë\n"; got != want {
			w.Errorf("file = %q, want %q", got, want)
		}
	})
}

func TestUnknownGroupFailsTheWholeJob(t *testing.T) {
	for _, quirks := range []epmsim.Quirks{{}, {UnknownGroupFailsAtSubmit: true, FailureAsHTTP400: true}} {
		inEachVersion(t, func(w world) {
			w.sim.SetQuirks(quirks)
			w.sim.DeleteGroup(planners)
			_, err := w.remove("jdoe")
			wantError(w, err, epm.FailedStatus, "Group Finance Planners does not exist")
			w.wantFiles()
		})
	}
}

func TestCountsKeepFailuresThatAreNotListed(t *testing.T) {
	inEachVersion(t, func(w world) {
		w.sim.SetQuirks(epmsim.Quirks{OmitFailedItems: true})
		if got := w.mustRemove("jdoe", "ghost"); got.Counts.Failed != 1 || len(got.Failures) != 0 {
			w.Errorf("removal = %+v", got)
		}
	})
}

func TestAnyNumberOfLoginsIsOneUploadSubmissionAndDelete(t *testing.T) {
	for _, count := range []int{1, 20_000} {
		inWorld(t, func(w world) {
			logins := make([]string, count)
			for i := range logins {
				logins[i] = fmt.Sprint("user", i)
			}
			if got := w.mustRemove(logins...); len(got.Failures) != count {
				w.Errorf("%d failures, want %d", len(got.Failures), count)
			}
			for _, call := range []epmsim.Call{epmsim.Upload, epmsim.Submit, epmsim.Delete} {
				w.wantRequests(call, 1)
			}
		})
	}
}

func TestReplyOutsideTheContractIsNeverSuccess(t *testing.T) {
	for _, c := range []struct {
		call       epmsim.Call
		code       int
		body, want string
	}{
		{epmsim.Upload, 200, `{"status":-1}`, "file upload: HTTP 200: the reply has no final status"},
		{epmsim.Submit, 200, `{"status":-1,"links":[]}`, "job submission: HTTP 200: the reply has no job link"},
		{epmsim.Submit, 200, `{"status":0}`, "no job link"},
		{epmsim.Submit, 200, `{"status":-1,"links":[{"rel":"Job Status","href":"/jobs/.."}]}`, "no job link"},
		{epmsim.Poll, 200, ``, "job status: HTTP 200: the reply has no status: (empty body)"},
		{epmsim.Poll, 200, `{"status":null}`, "no status"},
		{epmsim.Poll, 200, `{"status":"done"}`, "no status"},
		{epmsim.Poll, 200, `{"status":0,"items":"some"}`, "failed records that cannot be read"},
		{epmsim.Poll, 400, `{"status":0}`, "HTTP 400"},
		{epmsim.RemoveV2, 200, `{"status":0,"details":null}`, "removal call: HTTP 200: the reply has no counts"},
		{epmsim.RemoveV2, 200, `{"status":-1,"details":{"processed":1,"succeeded":1}}`, "no final status"},
	} {
		inWorld(t, func(w world) {
			if c.call == epmsim.RemoveV2 {
				w.config.Version = epm.V2
			}
			w.sim.Inject(epmsim.Fault{Call: c.call, Reply: epmsim.Respond(c.code, c.body)})
			_, err := w.remove("jdoe")
			wantError(w, err, epm.Malformed, c.want)
		})
	}
}

func TestCountsAreWorkedOutOnlyIfEPMOwnsToEveryRecord(t *testing.T) {
	for details, uncounted := range map[string]bool{
		`null`: true, `""`: true, `"Done."`: true, `"Traités : 500, réussis : 500."`: true,
		`"Traités : 1 200, échecs : 0."`: false, `"Processed - 1,200, Succeeded - 1,200, Failed - 0."`: false,
	} {
		inWorld(t, func(w world) {
			w.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Reply: epmsim.Respond(200, `{"status":0,"details":`+details+`}`)})
			if got := w.mustRemove(slices.Repeat([]string{"jdoe"}, 1200)...); got.Uncounted != uncounted || (got.Counts.Succeeded == 0) != uncounted {
				w.Errorf("%s: %+v", details, got)
			}
		})
	}
}
