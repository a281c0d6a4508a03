package epm

import (
	"errors"
	"net"
	"net/url"
	"slices"
	"strings"
)

// From one of these on, a pasted path belongs to the application. What comes
// before is a gateway's prefix.
var applicationPaths = []string{"epmcloud", "hyperionplanning", "workspace", "interop"}

// ParseBaseURL turns what people paste into the root of the API, without a
// trailing slash.
func ParseBaseURL(pasted string) (string, error) {
	u, err := parseURL(pasted)
	if err != nil {
		return "", err
	}
	parts := []string{u.Scheme + "://" + u.Host}
	for segment := range strings.SplitSeq(u.EscapedPath(), "/") {
		if slices.Contains(applicationPaths, strings.ToLower(segment)) {
			break
		}
		if segment != "" {
			parts = append(parts, segment)
		}
	}
	return strings.Join(parts, "/"), nil
}

// EnvironmentOf names the environment at a pasted address: its host, port and path
// prefix, in lower case. The port is left out on loopback, where a simulator gets a
// new one each time that it starts.
func EnvironmentOf(pasted string) (string, error) {
	base, err := ParseBaseURL(pasted)
	if err != nil {
		return "", err
	}
	u, err := parseURL(base)
	if err != nil {
		return "", err
	}
	host := u.Host
	if isLoopback(u.Hostname()) {
		host = strings.TrimSuffix(host, ":"+u.Port())
	}
	return strings.ToLower(host + u.EscapedPath()), nil
}

// ParseTokenURL checks the address of a token endpoint. Given only the identity
// domain, it adds Oracle's path.
func ParseTokenURL(pasted string) (*url.URL, error) {
	u, err := parseURL(pasted)
	if err == nil && strings.Trim(u.Path, "/") == "" {
		u.Path = "/oauth2/v1/token"
	}
	return u, err
}

// parseURL never repeats its input in an error, since that may hold a password.
func parseURL(pasted string) (*url.URL, error) {
	pasted = strings.TrimSpace(pasted)
	if before, _, found := strings.Cut(pasted, "://"); !found || strings.ContainsAny(before, "/?") {
		pasted = "https://" + pasted
	}
	u, err := url.Parse(pasted)
	switch {
	case err != nil || u.Hostname() == "" || strings.HasSuffix(u.Host, ":"):
		return nil, errors.New("it is not a URL such as https://planning-acme.epm.example.com")
	case u.User != nil || strings.Contains(u.Path, "@"): // A slash in a password ends the host early.
		return nil, errors.New("it holds credentials; give them in their own arguments")
	case u.Scheme == "https":
		u.Host = strings.TrimSuffix(u.Host, ":443")
	case u.Scheme != "http" || !isLoopback(u.Hostname()):
		return nil, errors.New("it must use https; http would expose the credentials, and is allowed only for loopback")
	}
	return u, nil
}

func isLoopback(host string) bool {
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
