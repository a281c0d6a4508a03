package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/sandbox"
	"terraform-provider-epm/internal/settings"
)

const callTimeout = 5 * time.Minute

// suite knows an environment only by its URL and credentials.
type suite struct {
	out       io.Writer
	box       *sandbox.Sandbox
	variables []string
	// client makes the edits "by hand", and checks the provider's work.
	client *epm.Client
	tap    *tap
	// first is the login that is removed, and second the one that must stay.
	first, second string

	// group holds both logins between checks.
	group string
	// lag is how long a read took to show a write.
	lag time.Duration
	// patience is how long the suite waits for its own writes to show.
	patience time.Duration
	findings [][2]string

	// These are noted before they are made, so that a lost reply leaves nothing behind.
	groups []string
	files  map[string]bool // Whether each is known to exist.
}

const whatToSet = `set EPM_TEST_LOGINS to two existing users who hold a predefined role, separated by a comma:

  export EPM_TEST_LOGINS='first.login,second.login'

The test adds them to groups of its own, which give no access, and takes them out again.
It signs in with the provider's variables, such as EPM_URL, EPM_USERNAME and EPM_PASSWORD.
Nothing was written`

func newSuite(ctx context.Context, environ []string, out io.Writer) (*suite, error) {
	s := &suite{out: out, patience: 2 * time.Minute, files: map[string]bool{}}
	values, err := s.takeVariables(environ)
	if err != nil {
		return nil, err
	}
	logins := ident.NewSet(strings.Split(values["EPM_TEST_LOGINS"], ",")).Names()
	if len(logins) != 2 || errors.Join(ident.Check(logins[0]), ident.Check(logins[1])) != nil {
		return nil, errors.New(whatToSet)
	}
	s.first, s.second = logins[0], logins[1]

	config, messages := settings.Resolve(settings.Arguments{}, func(name string) string { return values[name] })
	for _, message := range messages {
		err = errors.Join(err, fmt.Errorf("%s. %s", message.Summary, message.Detail))
	}
	if err != nil {
		return nil, err
	}
	s.tap = &tap{next: config.Client.Transport}
	config.Client.Transport, config.Client.UserAgent = s.tap, "terraform-provider-epm/livetest"
	s.client = epm.NewClient(config.Client)

	fmt.Fprintln(out, "Building the provider…")
	s.box, err = sandbox.New(ctx)
	return s, err
}

// takeVariables keeps the provider's, but for those that the suite sets itself.
func (s *suite) takeVariables(environ []string) (values map[string]string, err error) {
	values = map[string]string{}
	for _, variable := range environ {
		name, value, _ := strings.Cut(variable, "=")
		if !strings.HasPrefix(name, "EPM_") || slices.Contains([]string{"EPM_STRICT", "EPM_API_VERSION", "EPM_REMOVAL_LIMIT"}, name) {
			continue
		}
		if name == "EPM_OAUTH_REFRESH_TOKEN_FILE" && value != "" { // Terraform runs in another folder.
			if value, err = filepath.Abs(ident.Trim(value)); err != nil {
				return nil, err
			}
		}
		values[name], s.variables = value, append(s.variables, name+"="+value)
	}
	return values, nil
}

func randomName() string { return "terraform-test-" + strings.ToLower(rand.Text()[:12]) }

func (s *suite) newGroupName() string {
	s.groups = append(s.groups, randomName())
	return s.groups[len(s.groups)-1]
}

// withoutNames drops EPM's and Terraform's details, which may quote a list of groups or users.
func withoutNames(err error) error {
	if run, ok := errors.AsType[failedRun](err); ok {
		return fmt.Errorf("%w%s", err, run.keep())
	}
	fault, ok := errors.AsType[*epm.Error](err)
	if !ok {
		return err
	}
	answer := "no usable reply"
	if fault.HTTPStatus != 0 {
		answer = fmt.Sprint("HTTP ", fault.HTTPStatus)
	}
	return errors.New(strings.TrimSpace(fmt.Sprintf("the %s failed (%s). %s", fault.Call, answer, message.Advice(fault))))
}

// await returns how long it took for a condition to hold.
func await(ctx context.Context, limit time.Duration, what string, holds func() (bool, error)) (time.Duration, error) {
	for start := time.Now(); ; {
		waited := time.Since(start)
		if ok, err := holds(); ok || err != nil {
			return waited, err
		}
		if waited > limit {
			return waited, fmt.Errorf("after %s, a read does not show %s", limit, what)
		}
		select {
		case <-time.After(max(waited/5, 100*time.Millisecond)):
		case <-ctx.Done():
			return waited, ctx.Err()
		}
	}
}

func (s *suite) found(question, answer string) {
	s.findings = append(s.findings, [2]string{question, answer})
}

func (s *suite) printFindings() {
	rows := slices.Insert(s.findings, 0, [2]string{"Question", "This environment"}, [2]string{"---", "---"})
	fmt.Fprintln(s.out)
	for _, row := range rows {
		fmt.Fprintf(s.out, "| %s | %s |\n", row[0], row[1])
	}
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
