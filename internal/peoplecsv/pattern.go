package peoplecsv

import (
	"regexp"
	"sync"
)

// pattern is a regular expression that is compiled on first use. Terraform starts
// the provider three times for a plan, mostly without reading a file.
type pattern func() *regexp.Regexp

func newPattern(expression string) pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

func (p pattern) matches(text string) bool { return p().MatchString(text) }
