package epm_test

import (
	"encoding/json"
	"encoding/pem"
	"fmt"
	"html"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

func TestRedirectIsNotFollowed(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Times: 1, Reply: func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, r.URL.Path+"?ticket=abc", http.StatusTemporaryRedirect)
		}})
		err := w.list()
		wantError(w, err, epm.Diverted, "HTTP 307", "/groups/list")
		if strings.Contains(err.Error(), "ticket") {
			w.Errorf("the error has the query: %v", err)
		}
		w.wantRequests(epmsim.ListAll, 1)
	})
}

func TestEndlessReplyIsCutOff(t *testing.T) {
	inWorld(t, func(w world) {
		w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: func(w http.ResponseWriter, _ *http.Request) {
			for chunk := make([]byte, 1<<20); ; {
				if _, err := w.Write(chunk); err != nil {
					return
				}
			}
		}})
		wantError(w, w.list(), epm.Malformed, "larger than 128 MiB")
	})
}

func TestExcerptIsShortPrintableAndWithoutSecrets(t *testing.T) {
	password := epmsim.SamplePassword
	asJSON, _ := json.Marshal(password)
	for _, echo := range []string{password, url.QueryEscape(password), html.EscapeString(password), string(asJSON), fmt.Sprintf("%q", password)} {
		// The second length puts the secret across the cut.
		for _, padding := range []int{0, 135} {
			inWorld(t, func(w world) {
				w.sim.Inject(epmsim.Fault{Call: epmsim.ListAll, Reply: func(w http.ResponseWriter, r *http.Request) {
					w.WriteHeader(http.StatusTeapot)
					fmt.Fprint(w, "\x1b[2J\r\n\u202e", r.Header.Get("Authorization"), strings.Repeat(".", padding), strings.Repeat(echo, 100))
				}})
				err := w.list()
				wantError(w, err, epm.Malformed, "group list: HTTP 418: [2J Basic [redacted]")
				if text := err.Error(); len(text) > 250 || strings.Contains(text, "Ex") || strings.Contains(text, "mple") {
					w.Errorf("error = %q", text)
				}
			})
		}
	}
}

func TestCertificateIsTrustedOnlyIfGiven(t *testing.T) {
	server := httptest.NewUnstartedServer(epmsim.NewSample())
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	list := func(caPEM string) error {
		transport, err := epm.NewTransport(caPEM)
		if err != nil {
			return err
		}
		_, err = epm.NewClient(epm.Config{BaseURL: server.URL, Credentials: admin, Transport: transport}).Groups(t.Context())
		return err
	}
	wantError(t, list(""), epm.Untrusted)
	wantError(t, list("/etc/ssl/ca.pem"), 0, "not its path")
	if err := list(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))); err != nil {
		t.Error(err)
	}
}
