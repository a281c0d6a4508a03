package settings

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"terraform-provider-epm/internal/report"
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

func newSetting(argument string, configured *string) setting {
	s := setting{argument: argument, configured: *cmp.Or(configured, new("")), env: os.Getenv(VariableFor(argument))}
	s.blanked = configured != nil && s.configured == ""
	return s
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
func (s setting) require(m *report.Messages, purpose string) bool {
	if s.trimmed() == "" {
		m.Fail(report.NoArgument, "Missing provider argument "+s.argument,
			fmt.Sprintf("Set %s in the provider block, or the variable %s. It is needed %s.", s.argument, VariableFor(s.argument), purpose))
	}
	return s.trimmed() != ""
}

func (s setting) check(m *report.Messages, err error) {
	if err != nil {
		m.Fail(report.NoArgument, "Invalid provider argument "+s.argument, fmt.Sprintf("%s cannot be used: %v.", s.source(), err))
	}
}
