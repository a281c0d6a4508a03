package provider

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

func TestChoiceOfSignIn(t *testing.T) {
	const (
		password = "EPM_USERNAME=env EPM_PASSWORD=p "
		token    = "EPM_ACCESS_TOKEN=t "
		refresh  = "EPM_OAUTH_TOKEN_URL=idcs.example.com EPM_OAUTH_CLIENT_ID=c EPM_OAUTH_REFRESH_TOKEN_FILE=f "
	)
	set := types.StringValue
	for name, c := range map[string]struct {
		model     providerModel
		env, want string
	}{
		"configuration beats environment": {providerModel{AccessToken: set("t")}, password + refresh, "epm.AccessToken"},
		"one way from both levels":        {providerModel{Username: set("me")}, password + token, "epm.Basic{Username:me"},
		"empty oauth picks OAuth":         {providerModel{OAuth: &oauthModel{}}, password + refresh, "epm.RefreshGrant"},
		"empty string is unset":           {providerModel{Password: set("")}, token, "epm.AccessToken"},
		"two in the environment":          {providerModel{}, password + token, "EPM_PASSWORD and EPM_ACCESS_TOKEN are set"},
		"two in the configuration":        {providerModel{Password: set("p"), AccessToken: set("t")}, "", "password and access_token are set"},
		"password beside oauth":           {providerModel{Password: set("p"), OAuth: &oauthModel{}}, "", "password and oauth are set"},
		"two grants": {
			providerModel{OAuth: &oauthModel{PrivateKey: set("k"), RefreshTokenFile: set("f")}}, "",
			"oauth.private_key and oauth.refresh_token_file are set",
		},
		"none":                        {providerModel{}, "", "password (EPM_PASSWORD), with username (EPM_USERNAME)"},
		"username is not overridden":  {providerModel{Username: set("me")}, token, "password (EPM_PASSWORD)"},
		"password without a username": {providerModel{Password: set("p")}, "", "Set username in the provider block, or the variable EPM_USERNAME"},
		"half a JWT grant":            {providerModel{}, "EPM_OAUTH_PRIVATE_KEY=k", "or the variable EPM_OAUTH_KEY_ID"},
		"no URL":                      {providerModel{}, token + "EPM_URL=", "Set url in the provider block, or the variable EPM_URL"},
		"plain http":                  {providerModel{}, token + "EPM_URL=http://epm.example.com", "EPM_URL cannot be used: it must use https"},
		"unknown version":             {providerModel{}, token + "EPM_API_VERSION=3", `EPM_API_VERSION cannot be used: it is "3"`},
	} {
		t.Run(name, func(t *testing.T) {
			for variable := range strings.FieldsSeq("EPM_URL=epm.example.com " + c.env) {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
			var diags diag.Diagnostics
			credentials := newSettings(c.model).clientConfig(&diags).Credentials
			got := fmt.Sprintf("%T%+[1]v", credentials)
			if diags.HasError() {
				got = fmt.Sprint(diags)
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}
