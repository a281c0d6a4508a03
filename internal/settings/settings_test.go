package settings

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epm"
)

func from(env map[string]string) variables {
	return func(name string) string { return env[name] }
}

func TestChoiceOfSignIn(t *testing.T) {
	const (
		password = "EPM_USERNAME=env EPM_PASSWORD=p "
		token    = "EPM_ACCESS_TOKEN=t "
		refresh  = "EPM_OAUTH_TOKEN_URL=idcs.example.com EPM_OAUTH_CLIENT_ID=c EPM_OAUTH_REFRESH_TOKEN_FILE=f "
	)
	for name, c := range map[string]struct {
		model     Arguments
		env, want string
	}{
		"configuration beats environment": {Arguments{AccessToken: new("t")}, password + refresh, "epm.AccessToken"},
		"one way from both levels":        {Arguments{Username: new("me")}, password + token, "epm.Basic{Username:me"},
		"empty oauth picks OAuth":         {Arguments{OAuth: &OAuth{}}, password + refresh, "epm.RefreshGrant"},
		"empty string is unset":           {Arguments{Password: new("")}, token, "epm.AccessToken"},
		"two in the environment":          {Arguments{}, password + token, "EPM_PASSWORD and EPM_ACCESS_TOKEN are set"},
		"two in the configuration":        {Arguments{Password: new("p"), AccessToken: new("t")}, "", "password and access_token are set"},
		"password beside oauth":           {Arguments{Password: new("p"), OAuth: &OAuth{}}, "", "password and oauth are set"},
		"two grants": {
			Arguments{OAuth: &OAuth{PrivateKey: new("k"), RefreshTokenFile: new("f")}}, "",
			"oauth.private_key and oauth.refresh_token_file are set",
		},
		"none":                        {Arguments{}, "", "password (EPM_PASSWORD), with username (EPM_USERNAME)"},
		"username is not overridden":  {Arguments{Username: new("me")}, token, "password (EPM_PASSWORD)"},
		"password without a username": {Arguments{Password: new("p")}, "", "Set username in the provider block, or the variable EPM_USERNAME"},
		"half a JWT grant":            {Arguments{}, "EPM_OAUTH_PRIVATE_KEY=k", "or the variable EPM_OAUTH_KEY_ID"},
		"no URL":                      {Arguments{}, token + "EPM_URL=", "Set url in the provider block, or the variable EPM_URL"},
		"plain http":                  {Arguments{}, token + "EPM_URL=http://epm.example.com", "EPM_URL cannot be used: it must use https"},
		"unknown version":             {Arguments{}, token + "EPM_API_VERSION=3", `EPM_API_VERSION cannot be used: it is "3"`},
	} {
		t.Run(name, func(t *testing.T) {
			env := map[string]string{}
			for variable := range strings.FieldsSeq("EPM_URL=epm.example.com " + c.env) {
				name, value, _ := strings.Cut(variable, "=")
				env[name] = value
			}
			config, m := Resolve(c.model, from(env))
			got := fmt.Sprintf("%T%+[1]v", config.Client.Credentials)
			if m.HasError() {
				got = fmt.Sprint(m)
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

func TestByteOrderMarkIsDroppedFromEverySetting(t *testing.T) {
	const mark = "\ufeff"
	env := map[string]string{"EPM_PASSWORD": mark + " p\r\n", "EPM_API_VERSION": mark + "v2\r\n", "EPM_STRICT": mark + "1"}
	config, m := Resolve(Arguments{URL: new(mark + "epm.example.com\n"), Username: new(mark + "me\r\n"), AccessToken: new(mark)}, from(env))
	got := fmt.Sprint(m, config.Client.BaseURL, config.Client.Credentials, config.Client.Version, Strict(nil, from(env), &m))
	if want := "[]https://epm.example.com{me  p}v2true"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPrivateKeyIsReadHoweverItWasSaved(t *testing.T) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	plain := string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}))
	for _, lineEnd := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
		text := strings.ReplaceAll(plain, "\n", lineEnd)
		little := strings.Join(strings.Split(text, ""), "\x00") + "\x00"
		for name, saved := range map[string]string{
			"UTF-8": "\ufeff" + text, "UTF-16": "\xff\xfe" + little, "big-endian": "\xfe\xff\x00" + little[:len(little)-1], "no mark": little,
			"through a shell": "\xff\xfe" + text, "filebase64": base64.StdEncoding.EncodeToString([]byte("\xff\xfe" + little)),
		} {
			if got, err := epm.ParsePrivateKey(from(nil).setting("oauth.private_key", &saved).pem()); err != nil || !got.Equal(key) {
				t.Errorf("%s with %q: %v", name, lineEnd, err)
			}
		}
	}
}
