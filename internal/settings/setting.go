package settings

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode"

	"terraform-provider-epm/internal/message"
)

// setting is a provider argument and its variable. An empty value counts as
// unset, because that is what an undefined secret gives in most pipelines.
type setting struct {
	argument        string
	configured, env string
	// blanked means that the argument is there, and empty.
	blanked bool
}

// VariableFor names the variable on which an argument falls back.
func VariableFor(argument string) string {
	return "EPM_" + strings.ToUpper(strings.ReplaceAll(argument, ".", "_"))
}

// variables looks a variable up, as os.Getenv does.
type variables func(name string) string

func (getenv variables) setting(argument string, configured *string) setting {
	s := setting{argument: argument, configured: withoutMark(*cmp.Or(configured, new(""))), env: withoutMark(getenv(VariableFor(argument)))}
	s.blanked = configured != nil && s.configured == ""
	return s
}

// withoutMark drops the byte-order mark that comes with a value read from a file.
func withoutMark(value string) string { return strings.TrimLeft(value, "\ufeff") }

// pem returns PEM text as encoding/pem needs it. Terraform's file() cannot read
// UTF-16, so it also accepts the result of filebase64().
func (s setting) pem() string {
	if file, err := base64.StdEncoding.DecodeString(s.value()); err == nil && strings.Contains(plainPEM(string(file)), "-----BEGIN") {
		return plainPEM(string(file))
	}
	return plainPEM(s.value())
}

// plainPEM relies on PEM being ASCII, to which UTF-16 adds only a mark and zero bytes.
func plainPEM(text string) string {
	text = strings.Map(func(r rune) rune {
		if r == 0 || r > unicode.MaxASCII {
			return -1
		}
		return r
	}, text)
	return strings.TrimSpace(strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text))
}

func (s setting) value() string { return cmp.Or(s.configured, s.env) }

// trimmed drops the line break that comes with a value read from a file.
func (s setting) trimmed() string { return strings.TrimSpace(s.value()) }

// source names where the value came from.
func (s setting) source() string {
	if s.configured != "" {
		return s.argument
	}
	return VariableFor(s.argument)
}

// require reports a missing value, and whether there is one.
func (s setting) require(m *message.Messages, purpose string) bool {
	if s.trimmed() == "" {
		m.Fail(message.NoArgument, "Missing provider argument "+s.argument,
			fmt.Sprintf("Set %s in the provider block, or the variable %s. It is needed %s.", s.argument, VariableFor(s.argument), purpose))
	}
	return s.trimmed() != ""
}

func (s setting) check(m *message.Messages, err error) {
	if err != nil {
		m.Fail(message.NoArgument, "Invalid provider argument "+s.argument, fmt.Sprintf("%s cannot be used: %v.", s.source(), err))
	}
}
