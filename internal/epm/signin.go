package epm

import (
	"cmp"
	"context"
	"encoding/base64"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/sync/semaphore"
)

// Credentials is one of Basic, AccessToken, JWTGrant and RefreshGrant.
type Credentials interface {
	signIn(w *wire) signIn
}

// signIn wraps an exchange with credentials. Once they are rejected, it fails
// every later exchange without sending it.
type signIn interface {
	send(ctx context.Context, call Call, exchange func(authorization string) (*reply, error)) (*reply, error)
	// subject is the user for whom the credentials stand, or "" if not known yet.
	subject() string
}

// OwnLogins returns the configured username and the token's subject, as far as
// they are known. They differ only if a username is set beside another's token.
func (c *Client) OwnLogins() []string {
	return slices.DeleteFunc([]string{c.username, c.signIn.subject()}, isBlank)
}

// Account is the username, or else the token's subject. It is empty if neither is known.
func (c *Client) Account() string { return cmp.Or(c.OwnLogins()...) }

// subjectOf reads a token without verifying it, which is EPM's job.
func subjectOf(token string) string {
	var claims jwt.RegisteredClaims
	_, _, _ = jwt.NewParser().ParseUnverified(token, &claims) // An opaque token has no subject.
	return claims.Subject
}

// Basic signs in with a password.
type Basic struct{ Username, Password string }

func (b Basic) signIn(w *wire) signIn {
	encoded := base64.StdEncoding.EncodeToString([]byte(b.Username + ":" + b.Password))
	w.secrets.add(encoded, b.Password)
	return &passwordSignIn{username: b.Username, authorization: "Basic " + encoded, firstAttempt: semaphore.NewWeighted(1)}
}

// passwordSignIn sends one request at a time until the password is known to be
// right, because repeated failures lock the account.
type passwordSignIn struct {
	username      string
	authorization string
	firstAttempt  *semaphore.Weighted
	accepted      atomic.Bool
	rejection     atomic.Pointer[Error]
}

func (p *passwordSignIn) subject() string { return p.username }

func (p *passwordSignIn) send(ctx context.Context, call Call, exchange func(string) (*reply, error)) (*reply, error) {
	if !p.accepted.Load() {
		if err := p.firstAttempt.Acquire(ctx, 1); err != nil {
			return nil, err
		}
		if p.accepted.Load() {
			p.firstAttempt.Release(1)
		} else {
			defer p.firstAttempt.Release(1)
		}
	}
	if rejection := p.rejection.Load(); rejection != nil {
		return nil, rejection
	}
	r, err := exchange(p.authorization)
	switch {
	case err != nil:
		return nil, err
	case r.code == http.StatusUnauthorized && call.isOptional() && p.accepted.Load():
		return nil, r.error(Forbidden, r.excerpt())
	case r.code == http.StatusUnauthorized:
		p.rejection.Store(r.error(BadPassword, r.excerpt()))
		return nil, p.rejection.Load()
	case (r.isWebPage() || r.isRedirect()) && !p.accepted.Load():
		// It may be a sign-in page in place of a 401.
		p.rejection.Store(r.failure())
	case r.ok() || r.code == http.StatusForbidden:
		p.accepted.Store(true)
	}
	return r, nil
}

// AccessToken signs in with a ready bearer token.
type AccessToken string

func (t AccessToken) signIn(w *wire) signIn {
	w.secrets.add(string(t))
	return &tokenSignIn{token: string(t)}
}

type tokenSignIn struct {
	token     string
	rejection atomic.Pointer[Error]
}

func (t *tokenSignIn) subject() string { return subjectOf(t.token) }

func (t *tokenSignIn) send(_ context.Context, call Call, exchange func(string) (*reply, error)) (*reply, error) {
	if rejection := t.rejection.Load(); rejection != nil {
		return nil, rejection
	}
	r, err := exchange("Bearer " + t.token)
	if err == nil && r.code == http.StatusUnauthorized {
		if call.mayNeedPassword() {
			return nil, r.error(NeedsPassword, r.excerpt())
		}
		t.rejection.Store(tokenRejection(r))
		return nil, t.rejection.Load()
	}
	return r, err
}

func tokenRejection(r *reply) *Error {
	challenge := r.header.Get("WWW-Authenticate")
	if challenge == "" {
		return r.error(BadToken, r.excerpt())
	}
	kind := BadToken
	if strings.Contains(challenge, "Token Audience") { // This chooses the advice and nothing else.
		kind = WrongAudience
	}
	return r.error(kind, r.secrets.excerpt(challenge, maxExcerpt))
}
