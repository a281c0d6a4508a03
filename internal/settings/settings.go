// Package settings turns the provider's arguments and variables into a client's
// configuration.
package settings

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/audit"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/message"
)

const defaultMaxConcurrentJobs = 4

// Arguments is the provider block. A nil field was left out.
type Arguments struct {
	URL, CACertificate, APIVersion  *string
	Username, Password, AccessToken *string
	OAuth                           *OAuth
	MaxConcurrentJobs               int64
	RemovalLimit                    *int64
	AuditLog                        *string
}

// OAuth is the oauth argument.
type OAuth struct {
	TokenURL, ClientID, ClientSecret, Scope, PrivateKey, KeyID, Audience, RefreshTokenFile *string
}

type settings struct {
	url, caCertificate, apiVersion  setting
	username, password, accessToken setting

	oauthConfigured                    bool
	tokenURL, clientID, clientSecret   setting
	scope, privateKey, keyID, audience setting
	refreshTokenFile                   setting
}

func newSettings(a Arguments, getenv variables) settings {
	oauth := cmp.Or(a.OAuth, &OAuth{})
	return settings{
		url:              getenv.setting("url", a.URL),
		caCertificate:    getenv.setting("ca_certificate", a.CACertificate),
		apiVersion:       getenv.setting("api_version", a.APIVersion),
		username:         getenv.setting("username", a.Username),
		password:         getenv.setting("password", a.Password),
		accessToken:      getenv.setting("access_token", a.AccessToken),
		oauthConfigured:  a.OAuth != nil,
		tokenURL:         getenv.setting("oauth.token_url", oauth.TokenURL),
		clientID:         getenv.setting("oauth.client_id", oauth.ClientID),
		clientSecret:     getenv.setting("oauth.client_secret", oauth.ClientSecret),
		scope:            getenv.setting("oauth.scope", oauth.Scope),
		privateKey:       getenv.setting("oauth.private_key", oauth.PrivateKey),
		keyID:            getenv.setting("oauth.key_id", oauth.KeyID),
		audience:         getenv.setting("oauth.audience", oauth.Audience),
		refreshTokenFile: getenv.setting("oauth.refresh_token_file", oauth.RefreshTokenFile),
	}
}

// Config is what the arguments and variables come to.
type Config struct {
	Client            epm.Config
	MaxConcurrentJobs int64
	RemovalLimit      access.Limit
	AuditLog          audit.Settings
}

// Resolve completes the arguments from the environment.
func Resolve(arguments Arguments, getenv func(name string) string) (config Config, m message.Messages) {
	s := newSettings(arguments, getenv)
	config.Client = s.clientConfig(&m)
	config.MaxConcurrentJobs = cmp.Or(arguments.MaxConcurrentJobs, defaultMaxConcurrentJobs)
	config.RemovalLimit = removalLimit(arguments.RemovalLimit, getenv, &m)
	config.AuditLog.Path = variables(getenv).setting("audit_log", arguments.AuditLog).trimmed()
	config.AuditLog.Reference = getenv("EPM_AUDIT_REFERENCE") // It belongs to a run, so it has no argument.
	return config, m
}

func removalLimit(configured *int64, getenv variables, m *message.Messages) access.Limit {
	if configured != nil {
		return access.Limit{People: int(*configured), Source: "removal_limit in the provider block", IsInProviderBlock: true}
	}
	variable := getenv.setting("removal_limit", nil)
	if variable.trimmed() == "" {
		return access.Limit{}
	}
	people, err := strconv.Atoi(variable.trimmed())
	if err != nil || people < 0 {
		variable.check(m, fmt.Errorf("it is %q, and must be a whole number, 0 or more", variable.trimmed()))
	}
	return access.Limit{People: people, Source: "the variable " + variable.source()}
}

// Environment names the environment that url, or else EPM_URL, points at. It is empty
// if neither holds a usable address, which Resolve reports.
func Environment(configuredURL *string, getenv func(name string) string) string {
	environment, err := epm.EnvironmentOf(variables(getenv).setting("url", configuredURL).value())
	if err != nil {
		return ""
	}
	return environment
}

// PreviousEnvironment names the environment of previous_url. It is empty if that is not set.
func PreviousEnvironment(previousURL string) (string, message.Messages) {
	previous := setting{argument: "previous_url", configured: withoutMark(previousURL)}
	if previous.trimmed() == "" {
		return "", nil
	}
	var m message.Messages
	environment, err := epm.EnvironmentOf(previous.value())
	previous.check(&m, err)
	return environment, m
}

// Strict is the argument strict, or else EPM_STRICT.
func Strict(configured *bool, getenv func(name string) string, m *message.Messages) bool {
	if configured != nil {
		return *configured
	}
	variable := variables(getenv).setting("strict", nil)
	switch strings.ToLower(variable.trimmed()) {
	case "true", "1":
		return true
	case "false", "0", "":
	default:
		variable.check(m, fmt.Errorf("it is %q, and must be true, false, 1 or 0", variable.trimmed()))
	}
	return false
}

// clientConfig reports every problem that it finds, not only the first.
func (s settings) clientConfig(m *message.Messages) epm.Config {
	config := epm.Config{Username: s.username.trimmed(), Version: cmp.Or(epm.APIVersion(s.apiVersion.trimmed()), epm.V1)}
	if config.Version != epm.V1 && config.Version != epm.V2 {
		s.apiVersion.check(m, fmt.Errorf("it is %q, and must be %q or %q", config.Version, epm.V1, epm.V2))
	}
	var err error
	if s.url.require(m, "to find the environment") {
		config.BaseURL, err = epm.ParseBaseURL(s.url.value())
		s.url.check(m, err)
		if s.url.blanked && err == nil {
			base, _ := url.Parse(config.BaseURL) // It was just built from a URL.
			m.Warn(message.NoArgument, fmt.Sprintf("url is empty, so EPM_URL chooses the environment %s", base.Host),
				"An empty value counts as unset, and often comes from a variable that was never given. "+
					"Check that this is the environment that you mean. Then give url a value, or leave it out.")
		}
	}
	config.Transport, err = epm.NewTransport(s.caCertificate.pem())
	s.caCertificate.check(m, err)
	config.Credentials = s.credentials(m)
	return config
}
