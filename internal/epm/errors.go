package epm

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// Call names a request in words that a user knows.
type Call string

// The calls that the client makes.
const (
	CallToken  Call = "token request"
	CallUpload Call = "file upload"
	CallDelete Call = "file deletion"
	CallSubmit Call = "job submission"
	CallPoll   Call = "job status"
	CallRemove Call = "removal call"
	CallList   Call = "group list"

	CallAdd         Call = "call to add users"
	CallAddGroup    Call = "group creation"
	CallUpdateGroup Call = "group update"
	CallRemoveGroup Call = "group deletion"
	CallAssign      Call = "role assignment"
	CallUnassign    Call = "role unassignment"
	CallReport      Call = "role report"
	CallListRoles   Call = "list of roles"

	callOptionalReport Call = "optional role report"
)

// isOptional is true of calls that a run can do without, so their refusal must not stop the others.
func (c Call) isOptional() bool { return c == CallListRoles || c == callOptionalReport }

// mayNeedPassword is true of calls that may refuse a token which is good for others.
func (c Call) mayNeedPassword() bool {
	return c == CallAssign || c == CallUnassign || c.isOptional()
}

// Kind is the cause of an Error.
type Kind int

// The kinds, by where they arise: the connection, the reply, signing in.
const (
	Unreachable Kind = iota + 1 // No connection to the host has worked yet.
	Untrusted                   // The host's certificate did not verify.
	NotHTTPS                    // The server answers an https request in plain text.
	Broken                      // A connection failed or went silent.

	Throttled     // HTTP 429.
	Unavailable   // HTTP 502, 503 or 504.
	ServerFault   // HTTP 500.
	Forbidden     // HTTP 403.
	NotOffered    // HTTP 404 or 405.
	FailedStatus  // A failure in the body's status.
	Diverted      // A redirect or a web page.
	Malformed     // Any other reply outside the contract.
	JobLost       // EPM no longer knows the job.
	NoRoles       // Nobody in the role report holds a role.
	NeedsPassword // HTTP 401 from a role call alone.

	BadPassword
	BadToken
	WrongAudience
	BadGrant // The identity domain refused the client or its assertion.
	BadRefreshToken
	BadTokenFile
)

// Error is a failed call. Its text is printable and holds no secret.
type Error struct {
	Call       Call
	Kind       Kind
	HTTPStatus int // Zero if there was no reply.
	Detail     string
	// IsPage means that the reply was a web page, whatever its status.
	IsPage bool

	retryAfter time.Duration
}

func (e *Error) Error() string {
	if e.HTTPStatus == 0 {
		return fmt.Sprintf("%s: %s", e.Call, e.Detail)
	}
	return fmt.Sprintf("%s: HTTP %d: %s", e.Call, e.HTTPStatus, e.Detail)
}

// An error wraps one of these when its context ended.
var (
	ErrTimeout     = errors.New("the timeout passed")
	ErrInterrupted = errors.New("the run was interrupted")
)

// Ended says why a context that is done ended.
func Ended(ctx context.Context) error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return ErrTimeout
	}
	return ErrInterrupted
}

// KindOf is zero for an error that is not an Error.
func KindOf(err error) Kind {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Kind
	}
	return 0
}

// IsSignInFailure reports whether the credentials are at fault.
func IsSignInFailure(err error) bool {
	switch KindOf(err) {
	case BadPassword, BadToken, WrongAudience, BadGrant, BadRefreshToken, BadTokenFile:
		return true
	default:
		return false
	}
}

// IsDenial reports whether EPM understood the call and will not serve it, or
// serves a report that shows nothing.
func IsDenial(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Call != CallToken && (e.Kind == Forbidden || e.Kind == NotOffered || e.Kind == FailedStatus || e.Kind == NoRoles)
}

// attemptMayHaveActed reports whether a failed attempt could still have taken effect.
func attemptMayHaveActed(err error) bool {
	e, ok := errors.AsType[*Error](err)
	if !ok {
		return true
	}
	switch e.Kind {
	case Broken, Throttled, Unavailable, ServerFault, Diverted, Malformed:
		return e.Call != CallToken
	default:
		return false
	}
}
