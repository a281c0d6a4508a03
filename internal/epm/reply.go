package epm

import (
	"bytes"
	"cmp"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// reply is a whole HTTP response.
type reply struct {
	call    Call
	code    int
	header  http.Header
	body    []byte
	secrets *secrets
}

func (r *reply) ok() bool         { return r.code/100 == 2 }
func (r *reply) isRedirect() bool { return r.code/100 == 3 }

func (r *reply) isWebPage() bool { return r.ok() && isMarkup(r.body) }

func isMarkup(body []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(body, "\ufeff \t\r\n"), []byte("<"))
}

func (r *reply) error(kind Kind, detail string) *Error {
	return &Error{Call: r.call, Kind: kind, HTTPStatus: r.code, Detail: detail, IsPage: isMarkup(r.body)}
}

func (r *reply) excerpt() string {
	return cmp.Or(r.secrets.excerpt(string(r.body), maxExcerpt), "(empty body)")
}

// malformed reports a reply that has, for example, "no status".
func (r *reply) malformed(has string) *Error {
	return r.error(Malformed, "the reply has "+has+": "+r.excerpt())
}

// failure explains a reply that did not come from the API, or whose HTTP status
// is not success.
func (r *reply) failure() *Error {
	if r.isRedirect() {
		// The query of a sign-in redirect can carry a credential.
		target, _, _ := strings.Cut(r.header.Get("Location"), "?")
		return r.error(Diverted, "a redirect, not followed, to "+r.secrets.excerpt(target, maxExcerpt))
	}
	if r.isWebPage() {
		return r.error(Diverted, "the reply is a web page: "+r.excerpt())
	}
	err := r.error(Malformed, r.excerpt())
	switch r.code {
	case http.StatusForbidden:
		err.Kind = Forbidden
	case http.StatusNotFound, http.StatusMethodNotAllowed:
		err.Kind = NotOffered
	case http.StatusTooManyRequests:
		err.Kind = Throttled
	case http.StatusInternalServerError:
		err.Kind = ServerFault
	case http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		err.Kind = Unavailable
	}
	err.retryAfter = parseRetryAfter(r.header.Get("Retry-After"))
	return err
}

func parseRetryAfter(value string) time.Duration {
	if seconds, err := strconv.ParseInt(value, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(value); err == nil {
		return time.Until(at)
	}
	return 0
}
