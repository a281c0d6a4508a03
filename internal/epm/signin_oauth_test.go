package epm_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/epmsim"
)

var (
	tokenURL = &url.URL{Scheme: "http", Host: "localhost", Path: epmsim.TokenPath}
	rsaKey   = sync.OnceValue(func() *rsa.PrivateKey {
		key, _ := rsa.GenerateKey(rand.Reader, 2048)
		return key
	})
)

// jwtGrant registers the client, with the ID, secret and key filled in.
func (w world) jwtGrant(client epmsim.OAuthClient) epm.JWTGrant {
	client.ID, client.Secret, client.KeyID, client.Key = "ci", "idcscs-4f1c", "ci-key", &rsaKey().PublicKey
	w.sim.SetOAuthClient(client)
	return epm.JWTGrant{
		Client:   epm.OAuthClient{TokenURL: tokenURL, ID: client.ID, Secret: client.Secret},
		Username: epmsim.SampleUsername, Scope: epmsim.Scope, Key: rsaKey(), KeyID: client.KeyID,
	}
}

func TestOneTokenServesEveryRequestUnderEitherAudience(t *testing.T) {
	for _, ownHost := range []bool{false, true} {
		inWorld(t, func(w world) {
			w.sim.SetQuirks(epmsim.Quirks{OwnHostAudience: ownHost})
			w.config.Credentials = w.jwtGrant(epmsim.OAuthClient{})
			for _, err := range w.sideBySide() {
				if err != nil {
					w.Error(err)
				}
			}
			w.wantRequests(epmsim.Token, 1)
		})
	}
}

func TestRefusedGrantIsTriedOnce(t *testing.T) {
	for want, spoil := range map[string]func(*epm.JWTGrant){
		"invalid_client": func(g *epm.JWTGrant) { g.Client.Secret = "wrong" },
		"invalid_scope":  func(g *epm.JWTGrant) { g.Scope = "all" },
		"certificate":    func(g *epm.JWTGrant) { g.KeyID = "other" },
		"audience":       func(g *epm.JWTGrant) { g.Audience = "https://other.invalid/" },
	} {
		inWorld(t, func(w world) {
			grant := w.jwtGrant(epmsim.OAuthClient{})
			spoil(&grant)
			w.config.Credentials = grant
			for _, err := range w.sideBySide() {
				wantError(w, err, epm.BadGrant, want)
			}
			w.wantRequests(epmsim.Token, 1)
		})
	}
}

func TestTokenIsRenewedInMidJobWithoutASecondJob(t *testing.T) {
	for _, revoked := range []bool{false, true} {
		inWorld(t, func(w world) {
			w.sim.SetJobTime(3 * time.Minute)
			life := 2 * time.Minute
			if revoked {
				life = time.Hour
				w.sim.Inject(epmsim.Fault{Call: epmsim.Poll, Times: 1, Before: w.sim.RevokeAccessTokens})
			}
			w.config.Credentials = w.jwtGrant(epmsim.OAuthClient{TokenLife: life})
			w.mustRemove("jdoe")
			w.wantRequests(epmsim.Token, 2)
			w.wantRequests(epmsim.Submit, 1)
			w.wantFiles()
		})
	}
}

func TestTokenForAnotherAudienceIsRenewedOnlyOnce(t *testing.T) {
	inWorld(t, func(w world) {
		w.config.Credentials = w.jwtGrant(epmsim.OAuthClient{WrongAudience: true})
		wantError(w, w.list(), epm.WrongAudience)
		w.wantRequests(epmsim.Token, 2)
	})
}

func TestPrivateKeyForms(t *testing.T) {
	encode := func(kind string, der []byte, headers map[string]string) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der, Headers: headers}))
	}
	pkcs1 := x509.MarshalPKCS1PrivateKey(rsaKey())
	pkcs8, _ := x509.MarshalPKCS8PrivateKey(rsaKey())
	edwards, _ := x509.MarshalPKCS8PrivateKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	certificate := encode("CERTIFICATE", []byte("any"), nil)

	for _, text := range []string{
		encode("RSA PRIVATE KEY", pkcs1, nil),
		"\ufeff" + strings.ReplaceAll(encode("PRIVATE KEY", pkcs8, nil), "\n", "\r\n"),
		certificate + encode("PRIVATE KEY", pkcs8, nil),
	} {
		if key, err := epm.ParsePrivateKey(text); err != nil || !key.Equal(rsaKey()) {
			t.Errorf("%.30q: %v", text, err)
		}
	}
	for text, want := range map[string]string{
		encode("ENCRYPTED PRIVATE KEY", pkcs8, nil):                                      "is encrypted",
		encode("RSA PRIVATE KEY", pkcs1, map[string]string{"DEK-Info": "AES-128-CBC,0"}): "is encrypted",
		encode("PRIVATE KEY", edwards, nil):                                              "not an RSA key",
		certificate:                                                                      "no PEM private key",
		"key.pem":                                                                        "no PEM private key",
	} {
		_, err := epm.ParsePrivateKey(text)
		wantError(t, err, 0, want)
	}
}
