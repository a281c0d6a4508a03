package epm_test

import (
	"strings"
	"testing"

	"terraform-provider-epm/internal/epm"
)

func TestPastedURLsGiveTheAPIRoot(t *testing.T) {
	for want, pasted := range map[string][]string{
		"https://epm.example.com": {
			"epm.example.com", " https://epm.example.com/\n", "HTTPS://epm.example.com:443", "epm.example.com:443/epmcloud",
			"https://epm.example.com/epmcloud/", "https://epm.example.com/HyperionPlanning/faces/Home?x=1#top",
			"https://epm.example.com/Workspace/index.jsp", "https://epm.example.com/interop/rest/security/v1",
			"epm.example.com/epmcloud?next=https://other.example.com",
		},
		"https://gw.example.com:8443/epm/a%2Fb":   {"gw.example.com:8443/epm/a%2Fb/", "https://gw.example.com:8443/epm/a%2Fb/epmcloud"},
		"https://workspace.example.com/epmcloud2": {"workspace.example.com/epmcloud2"},
		"http://127.0.0.1:8080":                   {"http://127.0.0.1:8080/epmcloud"},
		"http://[::1]:443":                        {"http://[::1]:443"},
		"http://localhost":                        {"http://localhost"},
	} {
		for _, text := range pasted {
			if got, err := epm.ParseBaseURL(text); got != want || err != nil {
				t.Errorf("ParseBaseURL(%q) = %q, %v; want %q", text, got, err, want)
			}
		}
	}
}

func TestUnsafeURLsAreRefusedWithoutBeingRepeated(t *testing.T) {
	for text, want := range map[string]string{
		"http://epm.example.com":                "must use https",
		"http://127.0.0.1.example.com":          "must use https",
		"ftp://localhost":                       "must use https",
		"https://admin:hunter2@epm.example.com": "credentials",
		"admin:hunter2@epm.example.com":         "credentials",
		"https://admin:hunter2%@example.com":    "not a URL",
		"https://admin:12/hunter2@example.com":  "credentials",
		"https://":                              "not a URL",
		"https:/epm.example.com":                "not a URL",
	} {
		if _, err := epm.ParseBaseURL(text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("ParseBaseURL(%q) = %v, want %q", text, err, want)
		}
	}
}

func TestTokenURLGetsOraclesPathOnlyIfItHasNone(t *testing.T) {
	for text, want := range map[string]string{
		"idcs-1.example.com:443/":          "https://idcs-1.example.com/oauth2/v1/token",
		"https://gw.example.com/idp/token": "https://gw.example.com/idp/token",
	} {
		if got, err := epm.ParseTokenURL(text); err != nil || got.String() != want {
			t.Errorf("ParseTokenURL(%q) = %v, %v; want %q", text, got, err, want)
		}
	}
}

func TestEnvironmentIsTheHostPortAndPrefix(t *testing.T) {
	for pasted, want := range map[string]string{
		"https://Planning-Acme.epm.example.com:443/epmcloud/": "planning-acme.epm.example.com",
		"gateway.example.com:8443/EPM/Test/HyperionPlanning":  "gateway.example.com:8443/epm/test",
		"http://localhost:8080/prod":                          "localhost/prod",
		"http://[::1]:8080":                                   "[::1]",
	} {
		if got, err := epm.EnvironmentOf(pasted); err != nil || got != want {
			t.Errorf("%s: %q, %v", pasted, got, err)
		}
	}
}
