// Package epm is a client for the REST calls of Oracle Cloud EPM for groups,
// their members and roles. It never judges a reply by its wording.
package epm

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// APIVersion selects how a removal is sent.
type APIVersion string

// V1 uploads a file and runs a job. V2 is one synchronous call.
const (
	V1 APIVersion = "v1"
	V2 APIVersion = "v2"
)

// Config describes one environment and how to reach it.
type Config struct {
	BaseURL     string // From ParseBaseURL.
	Credentials Credentials
	Username    string // May be empty, when a token stands for the user.
	Version     APIVersion
	Transport   http.RoundTripper
	UserAgent   string
}

// Client is safe for concurrent use. Every call retries passing faults until
// its context ends.
type Client struct {
	baseURL  string
	version  APIVersion
	username string
	wire     *wire
	signIn   signIn
	answers  atomic.Uint64
}

// NewClient makes no request.
func NewClient(config Config) *Client {
	w := &wire{transport: config.Transport, userAgent: config.UserAgent}
	return &Client{baseURL: config.BaseURL, version: config.Version, username: config.Username, wire: w, signIn: config.Credentials.signIn(w)}
}

// Environment names the environment, as EnvironmentOf does.
func (c *Client) Environment() string {
	environment, _ := EnvironmentOf(c.baseURL) // ParseBaseURL has made the address.
	return environment
}

// Answers counts the replies so far that came from the API, whatever they said.
func (c *Client) Answers() uint64 { return c.answers.Load() }

type request struct {
	call      Call
	method    string
	path      string
	mediaType string
	body      string
}

const (
	securityPath = "/interop/rest/security"
	jsonType     = "application/json"
)

func jsonRequest[T any](call Call, method, path string, body T) (request, error) {
	encoded, err := json.Marshal(body)
	return request{call: call, method: method, path: path, mediaType: jsonType, body: string(encoded)}, err
}

// The values of a body's "status". Any other is a failure.
const (
	statusDone       = 0
	statusInProgress = -1
)

// envelope is a reply that has a status. The other fields change shape from
// call to call.
type envelope struct {
	Status  jsontext.Value `json:"status"` // It may be "0" too.
	Details jsontext.Value `json:"details"`
	Items   jsontext.Value `json:"items"`
	Links   jsontext.Value `json:"links"`
	Error   struct {
		Code    string `json:"errorcode"`
		Message string `json:"errormessage"`
	} `json:"error"`

	status int
	reply  *reply
}

// do sends a request that is safe to repeat.
func (c *Client) do(ctx context.Context, r request) (*envelope, error) {
	return retry(ctx, func() (*envelope, error) { return c.attempt(ctx, r) })
}

// doWrite is do for a request that changes EPM. It notes in the result whether an attempt
// may have taken effect, whatever a later attempt answers.
func (c *Client) doWrite(ctx context.Context, r request, result *CallResult) (*envelope, error) {
	e, err := retry(ctx, func() (*envelope, error) {
		result.Repeated = result.MayHaveActed
		e, err := c.attempt(ctx, r)
		if err == nil || attemptMayHaveActed(err) {
			result.MayHaveActed = true
		}
		return e, err
	})
	result.MayBeRunning = err != nil && ctx.Err() != nil
	return e, err
}

func (c *Client) attempt(ctx context.Context, r request) (*envelope, error) {
	reply, err := c.signIn.send(ctx, r.call, func(authorization string) (*reply, error) {
		req, err := http.NewRequestWithContext(ctx, r.method, c.baseURL+r.path, strings.NewReader(r.body))
		if err != nil {
			return nil, err
		}
		req.Header.Set("Authorization", authorization)
		if r.mediaType != "" {
			req.Header.Set("Content-Type", r.mediaType)
		}
		return c.wire.send(r.call, req)
	})
	if err != nil {
		return nil, err
	}
	e := &envelope{reply: reply}
	err = json.Unmarshal(reply.body, e, lenient)
	if err == nil {
		e.status, err = strconv.Atoi(strings.Trim(string(e.Status), `"`))
	}
	switch {
	case err == nil && (reply.ok() || reply.code == http.StatusBadRequest && e.failed()):
		c.answers.Add(1)
		return e, nil
	case reply.ok() && !reply.isWebPage():
		return nil, reply.malformed("no status")
	}
	return nil, reply.failure()
}

func (e *envelope) failed() bool { return e.status != statusDone && e.status != statusInProgress }

// detailsText is "details" where that is a string.
func (e *envelope) detailsText() string {
	text, _ := decodeField[string](e.Details) // Any other shape holds no text.
	return text
}

// requireDone explains any status but success, and an error beside that status.
func (e *envelope) requireDone() error {
	switch e.status {
	case statusDone:
		if e.Error.Code+e.Error.Message == "" {
			return nil
		}
	case statusInProgress:
		return e.reply.malformed("no final status")
	}
	words := strings.TrimSpace(e.Error.Code + " " + e.Error.Message + " " + e.detailsText())
	if words == "" {
		words = string(e.reply.body)
	}
	return e.reply.error(FailedStatus, fmt.Sprintf("status %d: %s", e.status, e.reply.secrets.excerpt(words, maxMessage)))
}

// readList sends a request whose "details" are a list, for example of "groups". nameless
// says what an entry without a name is, such as "a group or member".
func readList[Entry named](ctx context.Context, c *Client, r request, of, nameless string) ([]Entry, *reply, error) {
	e, err := c.do(ctx, r)
	if err == nil {
		err = e.requireDone()
	}
	if err != nil {
		return nil, nil, err
	}
	entries, err := decodeField[namedList[Entry]](e.Details)
	if errors.Is(err, errNoName) {
		return nil, nil, e.reply.malformed(nameless + " without a name")
	}
	if err != nil || entries == nil {
		return nil, nil, e.reply.malformed("no list of " + of)
	}
	return entries, e.reply, nil
}
