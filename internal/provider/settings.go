package provider

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/epm"
)

const defaultMaxConcurrentJobs = 4

// setting is a provider argument and its variable. An empty value counts as
// unset, because that is what an undefined secret gives in most pipelines.
type setting struct {
	argument        string
	configured, env string
}

func variableFor(argument string) string {
	return "EPM_" + strings.ToUpper(strings.ReplaceAll(argument, ".", "_"))
}

func newSetting(argument string, configured types.String) setting {
	return setting{argument: argument, configured: configured.ValueString(), env: os.Getenv(variableFor(argument))}
}

func (s setting) value() string { return cmp.Or(s.configured, s.env) }

// trimmed drops the line break that comes with a value read from a file.
func (s setting) trimmed() string { return strings.TrimSpace(s.value()) }

// source names where the value came from.
func (s setting) source() string {
	if s.configured != "" {
		return s.argument
	}
	return variableFor(s.argument)
}

// require reports a missing value, and whether there is one.
func (s setting) require(diags *diag.Diagnostics, purpose string) bool {
	if s.trimmed() == "" {
		diags.AddError("Missing provider argument "+s.argument,
			fmt.Sprintf("Set %s in the provider block, or the variable %s. It is needed %s.", s.argument, variableFor(s.argument), purpose))
	}
	return s.trimmed() != ""
}

func (s setting) check(diags *diag.Diagnostics, err error) {
	if err != nil {
		diags.AddError("Invalid provider argument "+s.argument, fmt.Sprintf("%s cannot be used: %v.", s.source(), err))
	}
}

type settings struct {
	url, caCertificate, apiVersion  setting
	username, password, accessToken setting

	oauthConfigured                    bool
	tokenURL, clientID, clientSecret   setting
	scope, privateKey, keyID, audience setting
	refreshTokenFile                   setting

	maxConcurrentJobs int64
}

func newSettings(m providerModel) settings {
	oauth := cmp.Or(m.OAuth, &oauthModel{})
	return settings{
		url:               newSetting("url", m.URL),
		caCertificate:     newSetting("ca_certificate", m.CACertificate),
		apiVersion:        newSetting("api_version", m.APIVersion),
		username:          newSetting("username", m.Username),
		password:          newSetting("password", m.Password),
		accessToken:       newSetting("access_token", m.AccessToken),
		oauthConfigured:   m.OAuth != nil,
		tokenURL:          newSetting("oauth.token_url", oauth.TokenURL),
		clientID:          newSetting("oauth.client_id", oauth.ClientID),
		clientSecret:      newSetting("oauth.client_secret", oauth.ClientSecret),
		scope:             newSetting("oauth.scope", oauth.Scope),
		privateKey:        newSetting("oauth.private_key", oauth.PrivateKey),
		keyID:             newSetting("oauth.key_id", oauth.KeyID),
		audience:          newSetting("oauth.audience", oauth.Audience),
		refreshTokenFile:  newSetting("oauth.refresh_token_file", oauth.RefreshTokenFile),
		maxConcurrentJobs: cmp.Or(m.MaxConcurrentJobs.ValueInt64(), defaultMaxConcurrentJobs),
	}
}

// clientConfig reports every problem that it finds, not only the first.
func (s settings) clientConfig(diags *diag.Diagnostics) epm.Config {
	config := epm.Config{Version: cmp.Or(epm.APIVersion(s.apiVersion.trimmed()), epm.V1)}
	if config.Version != epm.V1 && config.Version != epm.V2 {
		s.apiVersion.check(diags, fmt.Errorf("it is %q, and must be %q or %q", config.Version, epm.V1, epm.V2))
	}
	var err error
	if s.url.require(diags, "to find the environment") {
		config.BaseURL, err = epm.ParseBaseURL(s.url.value())
		s.url.check(diags, err)
	}
	config.Transport, err = epm.NewTransport(s.caCertificate.trimmed())
	s.caCertificate.check(diags, err)
	config.Credentials = s.credentials(diags)
	return config
}
