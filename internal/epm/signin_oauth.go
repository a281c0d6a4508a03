package epm

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflog"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
	"golang.org/x/sync/semaphore"
)

const tokenRequestTimeout = 30 * time.Second

// OAuthClient is an application registered in the identity domain.
type OAuthClient struct {
	TokenURL *url.URL // From ParseTokenURL.
	ID       string
	Secret   string // Empty for a public client.
}

// oauthSignIn shares one access token among all requests.
type oauthSignIn struct {
	newToken func(ctx context.Context) (*oauth2.Token, error)

	lock      *semaphore.Weighted // Unlike a mutex, it obeys Ctrl-C.
	token     *oauth2.Token
	rejection error

	user atomic.Pointer[string]
}

func (o *oauthSignIn) subject() string {
	user := o.user.Load()
	if user == nil {
		return ""
	}
	return *user
}

func (c OAuthClient) newSignIn(w *wire, newToken func(context.Context) (*oauth2.Token, error)) signIn {
	if c.Secret != "" {
		basic := url.QueryEscape(c.ID) + ":" + url.QueryEscape(c.Secret)
		w.secrets.add(base64.StdEncoding.EncodeToString([]byte(basic)), c.Secret)
	}
	return &oauthSignIn{newToken: newToken, lock: semaphore.NewWeighted(1)}
}

// send renews a rejected token once.
func (o *oauthSignIn) send(ctx context.Context, call Call, exchange func(string) (*reply, error)) (*reply, error) {
	var rejected *oauth2.Token
	for {
		token, err := o.tokenOtherThan(ctx, rejected)
		if err != nil {
			return nil, err
		}
		r, err := exchange("Bearer " + token.AccessToken)
		if err != nil || r.code != http.StatusUnauthorized {
			return r, err
		}
		if rejected != nil && call.mayNeedPassword() {
			return nil, r.error(NeedsPassword, r.excerpt())
		}
		if rejected != nil {
			return nil, o.giveUp(ctx, tokenRejection(r))
		}
		rejected = token
	}
}

func (o *oauthSignIn) tokenOtherThan(ctx context.Context, rejected *oauth2.Token) (*oauth2.Token, error) {
	if err := o.lock.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer o.lock.Release(1)
	if o.rejection != nil {
		return nil, o.rejection
	}
	if o.token != rejected && o.token.Valid() {
		return o.token, nil
	}
	tflog.Debug(ctx, "Requesting an access token")
	token, err := o.newToken(ctx)
	if IsSignInFailure(err) {
		o.rejection = err
	}
	o.token = token
	if err != nil {
		return nil, err
	}
	o.user.Store(new(subjectOf(token.AccessToken)))
	return token, nil
}

func (o *oauthSignIn) giveUp(ctx context.Context, rejection error) error {
	if o.lock.Acquire(ctx, 1) == nil {
		defer o.lock.Release(1)
		o.rejection = rejection
	}
	return rejection
}

// requestToken posts a grant's form to the token endpoint.
func (c OAuthClient) requestToken(ctx context.Context, w *wire, form url.Values) (*oauth2.Token, error) {
	// This is the library's one way to post a grant of the caller's choosing.
	config := clientcredentials.Config{
		TokenURL:       c.TokenURL.String(),
		ClientID:       c.ID,
		ClientSecret:   c.Secret,
		EndpointParams: form,
		AuthStyle:      oauth2.AuthStyleInHeader,
	}
	if c.Secret == "" {
		config.AuthStyle = oauth2.AuthStyleInParams
	}
	ctx, cancel := context.WithTimeout(ctx, tokenRequestTimeout)
	defer cancel()
	ctx = context.WithValue(ctx, oauth2.HTTPClient, &http.Client{Transport: tokenTransport{w}})
	token, err := config.Token(ctx)
	if err != nil {
		return nil, tokenFailure(err, form, w)
	}
	w.secrets.add(token.AccessToken, token.RefreshToken)
	return token, nil
}

// tokenFailure turns the OAuth library's error into ours.
func tokenFailure(err error, form url.Values, w *wire) *Error {
	if fault, ok := errors.AsType[*Error](err); ok {
		return fault
	}
	refusal, ok := errors.AsType[*oauth2.RetrieveError](err)
	if !ok {
		// No excerpt: the body may hold a token that is not known as a secret yet.
		return &Error{Call: CallToken, Kind: Malformed, HTTPStatus: http.StatusOK, Detail: "the reply has no access token"}
	}
	kind := BadGrant
	if refusal.ErrorCode == "invalid_grant" && form.Has("refresh_token") {
		kind = BadRefreshToken
	}
	detail := w.secrets.excerpt(string(refusal.Body), maxMessage)
	return &Error{Call: CallToken, Kind: kind, HTTPStatus: refusal.Response.StatusCode, Detail: detail, IsPage: isMarkup(refusal.Body)}
}

// tokenTransport gives the OAuth library the same bounds and errors as every
// other call, and hands it only the replies that OAuth defines.
type tokenTransport struct{ wire *wire }

func (t tokenTransport) RoundTrip(req *http.Request) (*http.Response, error) {
	r, err := t.wire.send(CallToken, req)
	if err != nil {
		return nil, err
	}
	isOAuthStatus := r.ok() || r.code == http.StatusBadRequest || r.code == http.StatusUnauthorized
	if r.isWebPage() || !isOAuthStatus {
		return nil, r.failure()
	}
	header := http.Header{"Content-Type": {jsonType}}
	return &http.Response{StatusCode: r.code, Header: header, Body: io.NopCloser(bytes.NewReader(r.body))}, nil
}
