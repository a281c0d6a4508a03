package epmsim

import (
	"cmp"
	"crypto/rand"
	"crypto/rsa"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// The token endpoint, and the one scope that it grants.
const (
	TokenPath = "/oauth2/v1/token" //nolint:gosec // A path, not a credential.
	Scope     = "urn:opc:serviceInstanceID=4711urn:opc:resource:consumer::all"
)

// OAuthClient is an application registered in the identity domain.
type OAuthClient struct {
	ID     string
	Secret string // Empty for a public client.
	KeyID  string
	Key    *rsa.PublicKey
	// TokenLife is how long its access tokens last; an hour if zero.
	TokenLife time.Duration
	// WrongAudience means that the environment is not among its audiences.
	WrongAudience bool
}

type accessToken struct {
	login         string
	expires       time.Time
	wrongAudience bool
}

type refreshToken struct {
	login, clientID string
	expires         time.Time
	spent           bool
}

type tokenReply struct {
	AccessToken  string `json:"access_token"`
	TokenType    string `json:"token_type"`
	ExpiresIn    int    `json:"expires_in"`
	RefreshToken string `json:"refresh_token,omitempty"`
}

type tokenError struct {
	Code        string `json:"error"`
	Description string `json:"error_description"`
}

// SetOAuthClient registers or replaces an application.
func (s *Sim) SetOAuthClient(client OAuthClient) {
	defer s.lock()()
	s.clients[client.ID] = client
}

// NewAccessToken returns a bearer token for a user.
func (s *Sim) NewAccessToken(login string) string {
	defer s.lock()()
	return s.grant(OAuthClient{}, login).AccessToken
}

// NewRefreshToken returns the first token of a chain, which a user gets by hand.
func (s *Sim) NewRefreshToken(clientID, login string) string {
	defer s.lock()()
	return s.allowRefreshToken(s.newSecret(), clientID, login)
}

// SetRefreshToken makes a token from elsewhere valid.
func (s *Sim) SetRefreshToken(token, clientID, login string) {
	defer s.lock()()
	s.allowRefreshToken(token, clientID, login)
}

// RevokeAccessTokens ends every access token issued so far.
func (s *Sim) RevokeAccessTokens() {
	defer s.lock()()
	clear(s.accessTokens)
}

// Secrets returns every token issued and every assertion received.
func (s *Sim) Secrets() []string {
	defer s.lock()()
	return slices.Clone(s.secrets)
}

func (s *Sim) newSecret() string {
	// Oracle's tokens hold characters that a form must escape.
	secret := rand.Text() + "+/=="
	s.secrets = append(s.secrets, secret)
	return secret
}

func (s *Sim) allowRefreshToken(token, clientID, login string) string {
	s.refreshTokens[token] = &refreshToken{login: login, clientID: clientID, expires: time.Now().Add(7 * 24 * time.Hour)}
	return token
}

func (s *Sim) grant(client OAuthClient, login string) tokenReply {
	token, life := s.newSecret(), cmp.Or(client.TokenLife, time.Hour)
	if !s.quirks.OpaqueTokens {
		token, _ = jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.RegisteredClaims{Subject: login}).SignedString([]byte(token)) // Any key will do.
		s.secrets = append(s.secrets, token)
	}
	s.accessTokens[token] = accessToken{login, time.Now().Add(life), client.WrongAudience}
	return tokenReply{AccessToken: token, TokenType: "Bearer", ExpiresIn: int(life.Seconds())}
}

func (s *Sim) token(w http.ResponseWriter, r *http.Request, body []byte) {
	form, _ := url.ParseQuery(string(body))
	client, ok := s.authenticateClient(r, form)
	if !ok {
		writeJSON(w, http.StatusUnauthorized, tokenError{"invalid_client", "Client authentication failed."})
		return
	}
	var reply tokenReply
	var err error
	switch form.Get("grant_type") {
	case "urn:ietf:params:oauth:grant-type:jwt-bearer":
		if form.Get("scope") != Scope {
			writeJSON(w, http.StatusBadRequest, tokenError{"invalid_scope", "The scope is not known."})
			return
		}
		reply, err = s.grantByAssertion(r, client, form.Get("assertion"))
	case "refresh_token":
		reply, err = s.grantByRefreshToken(client, form.Get("refresh_token"))
	default:
		writeJSON(w, http.StatusBadRequest, tokenError{"unsupported_grant_type", "The grant type is not allowed."})
		return
	}
	if err != nil {
		writeJSON(w, http.StatusBadRequest, tokenError{"invalid_grant", err.Error()})
		return
	}
	writeJSON(w, http.StatusOK, reply)
}

func (s *Sim) authenticateClient(r *http.Request, form url.Values) (OAuthClient, bool) {
	id, secret, confidential := r.BasicAuth()
	if !confidential {
		id = form.Get("client_id")
	}
	client, exists := s.clients[id]
	return client, exists && client.Secret == secret && confidential == (client.Secret != "")
}

func (s *Sim) grantByAssertion(r *http.Request, client OAuthClient, assertion string) (tokenReply, error) {
	s.secrets = append(s.secrets, assertion)
	audience := "https://identity.oraclecloud.com/"
	if s.quirks.OwnHostAudience {
		audience = origin(r) + "/"
	}
	var claims jwt.RegisteredClaims
	_, err := jwt.ParseWithClaims(assertion, &claims, func(token *jwt.Token) (any, error) {
		if client.Key == nil || client.Secret == "" || token.Header["kid"] != client.KeyID {
			return nil, errors.New("no such certificate on a confidential client")
		}
		return client.Key, nil
	}, jwt.WithValidMethods([]string{"RS256"}), jwt.WithIssuer(client.ID), jwt.WithAudience(audience),
		jwt.WithIssuedAt(), jwt.WithExpirationRequired())
	if err != nil {
		return tokenReply{}, err
	}
	if _, exists := s.users[fold(claims.Subject)]; !exists {
		return tokenReply{}, errors.New("the subject is not a user")
	}
	if claims.IssuedAt == nil || claims.ID == "" || s.usedJWTIDs[claims.ID] {
		return tokenReply{}, errors.New("the assertion needs iat and a new jti")
	}
	s.usedJWTIDs[claims.ID] = true
	return s.grant(client, claims.Subject), nil
}

func (s *Sim) grantByRefreshToken(client OAuthClient, value string) (tokenReply, error) {
	token := s.refreshTokens[value]
	if token == nil || token.clientID != client.ID || time.Now().After(token.expires) {
		return tokenReply{}, errors.New("the token is not valid")
	}
	if token.spent {
		return tokenReply{}, errors.New("The token has already been consumed") //nolint:staticcheck // Oracle's words.
	}
	token.spent = true
	reply := s.grant(client, token.login)
	reply.RefreshToken = s.allowRefreshToken(s.newSecret(), client.ID, token.login)
	return reply, nil
}
