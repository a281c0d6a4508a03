package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

// TestMain gives the logs of failed runs a folder that is deleted afterwards.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "epm-livetest-")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	_ = os.Setenv("TMPDIR", dir)
	m.Run()
}

// runOn runs the suite, and checks that it was safe whether or not it passed.
func runOn(ctx context.Context, t *testing.T, sim *epmsim.Sim, logins string) (printed string, err error) {
	t.Helper()
	server := httptest.NewServer(sim)
	defer server.Close()
	before := sim.Groups()
	var out strings.Builder
	err = run(ctx, append(sandbox.SampleEnv(server.URL), "EPM_TEST_LOGINS="+logins, "EPM_STRICT=1", "EPM_REMOVAL_LIMIT=0", "EPM_API_VERSION=v2"), &out)
	printed = fmt.Sprintln(out.String(), err)

	after := sim.Groups()
	for name := range after {
		if strings.HasPrefix(name, "terraform-test-") && strings.Contains(printed, "\n  the group "+name) {
			delete(after, name)
		}
	}
	if !reflect.DeepEqual(before, after) || len(sim.Files()) > 0 || len(sim.Requests(epmsim.Assign, epmsim.Unassign)) > 0 {
		t.Errorf("it left the groups %v and the files %q, or changed a role:\n%s", after, sim.Files(), printed)
	}
	for _, job := range sim.Jobs() {
		if !strings.HasPrefix(job.Target, "terraform-test-") {
			t.Errorf("it wrote to %s", job.Target)
		}
	}
	for _, group := range epmsim.SampleGroups()[:4] {
		for _, private := range append(group.Members, group.Name, epmsim.SampleUsername, epmsim.SamplePassword) {
			if strings.Contains(printed, private) {
				t.Errorf("it printed %q:\n%s", private, printed)
			}
		}
	}
	return printed, err
}

func wantText(t *testing.T, printed string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(printed, text) {
			t.Errorf("the output lacks %q:\n%s", text, printed)
		}
	}
}

func TestSuitePassesAndTellsHowTheUnknownsFall(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		quirks epmsim.Quirks
		rows   []string
	}{
		"plain": {epmsim.Quirks{}, []string{
			"non-member | succeeds", "again | succeeds", "`members` | an object", "the whole name, in any case", "an empty list", "replace the old ones",
			"at once", "taken | is a failed record", "a job to poll", "fails | 0", "| in English", "| read as CSV", "fails | the job", "is filled in",
		}},
		"contrary": {
			epmsim.Quirks{
				NonMemberFails: true, MemberAgainFails: true, EmptyMembers: epmsim.EmptyMembersAbsent, Filter: epmsim.FilterExactly, NoMatch: epmsim.NoMatchIsRefused,
				UpdateAppends: true, ReadLag: 400 * time.Millisecond, TakenNameFailsTheCall: true, FinalStatusAtOnce: true, AllFailedIsStatusOne: true,
				TranslatedDetails: true, LiteralQuotes: true, NoEmails: true, StatusAsString: true, FailureAsHTTP400: true, OneJobAtATime: true, HideRolelessUsers: true,
			},
			[]string{
				"non-member | is a failed record", "again | is a failed record", "`members` | absent", "in its own case", "a refusal", "are added to the old ones",
				"after about", "fails the call", "| the result", "fails | 1", "not in English", "not read as CSV", "is empty",
			},
		},
		"sparse": {
			epmsim.Quirks{
				EmptyMembers: epmsim.EmptyMembersAsNull, Filter: epmsim.FilterBySubstring, NoMatch: epmsim.NoMatchIsNull,
				OmitFailedItems: true, RowLimit: 1, UnknownGroupFailsAtSubmit: true, Compress: true,
			},
			[]string{"`members` | null", "a part of the name", "no list", "no failed record was listed", "fails | the submission"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sim := epmsim.NewSample()
			sim.SetQuirks(c.quirks)
			printed, err := runOn(t.Context(), t, sim, "JDoe, mlee")
			if err != nil || len(sim.Requests(epmsim.Submit)) < 4 {
				t.Fatal(printed)
			}
			wantText(t, printed, append(c.rows, "A v1 job of one record takes", "Every check passed")...)
		})
	}
}

func TestNothingIsWrittenWithoutTwoGoodLogins(t *testing.T) {
	t.Parallel()
	for logins, want := range map[string]string{"": "set EPM_TEST_LOGINS", "rkhan,nbaker": "login 2 of EPM_TEST_LOGINS holds no predefined role"} {
		sim := epmsim.NewSample()
		printed, err := runOn(t.Context(), t, sim, logins)
		if wantText(t, printed, want); err == nil || len(sim.Requests(append(epmsim.Writes(), epmsim.Upload)...)) > 0 {
			t.Errorf("%q: %v after %v", logins, err, sim.Requests())
		}
	}
}

func TestRemovalThatDoesNotTakeFailsTheSuite(t *testing.T) {
	t.Parallel()
	sim := epmsim.NewSample()
	sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: 2}) // The probes' own.
	sim.Inject(epmsim.Fault{Call: epmsim.Upload, Before: func() { sim.SetUser(epmsim.User{Login: "jdoe", Roles: []string{"User"}, Sticky: true}) }})
	sim.Inject(epmsim.Fault{Call: epmsim.RemoveGroup, Reply: epmsim.Respond(403, "Ask asmith")})
	printed, err := runOn(t.Context(), t, sim, "jdoe,mlee")
	if wantText(t, printed, "under v1… FAILED", "is still a member", "The whole output is in", "could not delete", "| Removing a non-member"); err == nil {
		t.Error("it passed")
	}
}

func TestReplyThatQuotesOtherPeopleIsNotPrinted(t *testing.T) {
	t.Parallel()
	sim := epmsim.NewSample()
	sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: epmsim.Respond(200, `{"status":0,"details":[{"name":"Finance Planners"}]}`)})
	printed, _ := runOn(t.Context(), t, sim, "jdoe,mlee")
	wantText(t, printed, "the group list failed (HTTP 200)")
}

func TestInterruptLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	for name, uploadsBefore := range map[string]int{"in a probe": 0, "in an apply": 2} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sim := epmsim.NewSample()
			ctx, interrupt := context.WithCancel(t.Context())
			if uploadsBefore > 0 {
				sim.Inject(epmsim.Fault{Call: epmsim.Upload, Times: uploadsBefore})
			}
			sim.Inject(epmsim.Fault{Call: epmsim.Upload, Before: func() {
				sim.SetJobTime(time.Hour)
				sim.Inject(epmsim.Fault{Call: epmsim.Poll, Before: interrupt})
			}})
			printed, _ := runOn(ctx, t, sim, "jdoe,mlee")
			if wantText(t, printed, "interrupted"); strings.Contains(printed, "could not delete") {
				t.Error(printed)
			}
		})
	}
}
