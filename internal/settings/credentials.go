package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/message"
)

// way is a way of signing in, known by the setting that only it has.
type way struct {
	mark         setting
	oauth        bool
	usesUsername bool
	credentials  func(*message.Messages) epm.Credentials
}

func (s settings) ways() []way {
	return []way{
		{mark: s.password, usesUsername: true, credentials: s.basic},
		{mark: s.accessToken, credentials: s.bearer},
		{mark: s.privateKey, oauth: true, usesUsername: true, credentials: s.jwtGrant},
		{mark: s.refreshTokenFile, oauth: true, credentials: s.refreshGrant},
	}
}

func filter(ways []way, keep func(way) bool) []way {
	return slices.DeleteFunc(slices.Clone(ways), func(w way) bool { return !keep(w) })
}

// credentials picks the way that the configuration names, or else the one that
// the environment does. A configuration that only begins a way, with oauth or
// username, lets the environment finish that way and no other.
func (s settings) credentials(m *message.Messages) epm.Credentials {
	possible := s.ways()
	chosen := filter(possible, func(w way) bool { return w.mark.configured != "" })
	if s.oauthConfigured && len(chosen) == 1 && !chosen[0].oauth {
		reportConflict(m, []string{chosen[0].mark.argument, "oauth"})
		return nil
	}
	if len(chosen) == 0 {
		if s.oauthConfigured {
			possible = filter(possible, func(w way) bool { return w.oauth })
		} else if s.username.configured != "" {
			possible = filter(possible, func(w way) bool { return w.usesUsername })
		}
		chosen = filter(possible, func(w way) bool { return w.mark.env != "" })
	}

	var names []string
	switch len(chosen) {
	case 1:
		return chosen[0].credentials(m)
	case 0:
		for _, w := range possible {
			name := fmt.Sprintf("%s (%s)", w.mark.argument, VariableFor(w.mark.argument))
			if w.usesUsername && s.username.value() == "" {
				name += ", with username (EPM_USERNAME)"
			}
			names = append(names, name)
		}
		m.Fail(message.NoArgument, "Missing credentials for EPM", "Set one of these, in the provider block or as a variable:", "  "+strings.Join(names, "\n  "))
	default:
		for _, w := range chosen {
			names = append(names, w.mark.source())
		}
		reportConflict(m, names)
	}
	return nil
}

func reportConflict(m *message.Messages, names []string) {
	m.Fail(message.NoArgument, "More than one way of signing in to EPM",
		strings.Join(names, " and ")+" are set. Keep one, so that it is plain who makes the changes.")
}

func (s settings) basic(m *message.Messages) epm.Credentials {
	s.username.require(m, "to sign in with a password")
	if strings.Contains(s.username.value(), ":") {
		s.username.check(m, errors.New("a login with a colon cannot sign in with a password; use oauth"))
	}
	// A space can be part of a password; a line break comes from a file.
	return epm.Basic{Username: s.username.trimmed(), Password: strings.TrimRight(s.password.value(), "\r\n")}
}

func (s settings) bearer(m *message.Messages) epm.Credentials {
	token := strings.TrimPrefix(s.accessToken.trimmed(), "Bearer ")
	if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		s.accessToken.check(m, errors.New("it must be the token alone, with no space or line break"))
	}
	return epm.AccessToken(token)
}

func (s settings) oauthClient(m *message.Messages) epm.OAuthClient {
	const purpose = "to sign in with OAuth"
	client := epm.OAuthClient{ID: s.clientID.trimmed(), Secret: s.clientSecret.trimmed()}
	if s.tokenURL.require(m, purpose) {
		var err error
		client.TokenURL, err = epm.ParseTokenURL(s.tokenURL.value())
		s.tokenURL.check(m, err)
	}
	s.clientID.require(m, purpose)
	return client
}

func (s settings) jwtGrant(m *message.Messages) epm.Credentials {
	client := s.oauthClient(m)
	for _, needed := range []setting{s.clientSecret, s.scope, s.keyID, s.username} {
		needed.require(m, "for the JWT grant")
	}
	key, err := epm.ParsePrivateKey(s.privateKey.pem())
	s.privateKey.check(m, err)
	return epm.JWTGrant{
		Client: client, Username: s.username.trimmed(), Scope: s.scope.trimmed(),
		Key: key, KeyID: s.keyID.trimmed(), Audience: s.audience.trimmed(),
	}
}

func (s settings) refreshGrant(m *message.Messages) epm.Credentials {
	return epm.RefreshGrant{Client: s.oauthClient(m), File: s.refreshTokenFile.trimmed()}
}
