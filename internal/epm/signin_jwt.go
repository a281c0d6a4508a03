package epm

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"encoding/pem"
	"errors"
	"net/url"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/oauth2"
)

// JWTGrant signs in as a user with an assertion that the client signs.
type JWTGrant struct {
	Client   OAuthClient
	Username string
	Scope    string
	Key      *rsa.PrivateKey
	KeyID    string
	Audience string // Optional.
}

func (g JWTGrant) signIn(w *wire) signIn {
	return g.Client.newSignIn(w, func(ctx context.Context) (*oauth2.Token, error) {
		assertion, err := g.newAssertion()
		if err != nil {
			return nil, &Error{Call: CallToken, Kind: BadGrant, Detail: "cannot sign the assertion: " + err.Error()}
		}
		w.secrets.add(assertion)
		return g.Client.requestToken(ctx, w, url.Values{
			"grant_type": {"urn:ietf:params:oauth:grant-type:jwt-bearer"},
			"assertion":  {assertion},
			"scope":      {g.Scope},
		})
	})
}

func (g JWTGrant) newAssertion() (string, error) {
	audience := []string{g.Audience}
	if g.Audience == "" {
		// Oracle's sources disagree on which of these it wants.
		audience = []string{"https://identity.oraclecloud.com/", g.Client.TokenURL.Scheme + "://" + g.Client.TokenURL.Host + "/"}
	}
	const clockSkew, life = 30 * time.Second, 5 * time.Minute
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, jwt.RegisteredClaims{
		Subject:   g.Username,
		Issuer:    g.Client.ID,
		Audience:  audience,
		IssuedAt:  jwt.NewNumericDate(time.Now().Add(-clockSkew)),
		ExpiresAt: jwt.NewNumericDate(time.Now().Add(life)),
		ID:        rand.Text(),
	})
	token.Header["kid"] = g.KeyID
	return token.SignedString(g.Key)
}

// ParsePrivateKey reads the first private key in PEM text: RSA, as PKCS#1 or
// PKCS#8. Its errors never quote the text.
func ParsePrivateKey(text string) (*rsa.PrivateKey, error) {
	// An export from a keystore puts the certificate in the same file.
	block, rest := pem.Decode([]byte(strings.TrimLeft(text, "\ufeff \t\r\n")))
	for block != nil && !strings.HasSuffix(block.Type, "PRIVATE KEY") {
		block, rest = pem.Decode(rest)
	}
	if block == nil {
		return nil, errors.New("it holds no PEM private key; pass the file's content with its line breaks, not its path or the certificate")
	}
	if block.Type == "ENCRYPTED PRIVATE KEY" || block.Headers["DEK-Info"] != "" {
		return nil, errors.New("the key is encrypted; decrypt it with: openssl pkey -in encrypted.pem -out key.pem")
	}
	key, err := jwt.ParseRSAPrivateKeyFromPEM(pem.EncodeToMemory(block))
	if err != nil {
		return nil, errors.New("it is not an RSA key in PKCS#1 or PKCS#8 form, which Oracle's RS256 assertions need")
	}
	return key, nil
}
