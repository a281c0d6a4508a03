package message

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"terraform-provider-epm/internal/access"
)

const (
	maxCauses = 10
	// maxExamples is how many failures are shown beside the causes.
	maxExamples = 10
)

// failureLines has one line for each outcome. A long list becomes a count of each
// cause, and its first few lines.
func failureLines(outcomes access.Outcomes, lines []string) string {
	if len(lines) <= maxShown {
		return indented(lines)
	}
	return paragraphs(causeCounts(outcomes), "  For example:", firstOf(maxExamples, lines, ""))
}

type cause struct {
	words  string
	logins map[string]bool
}

// causeCounts puts the cause with the most people first.
func causeCounts(outcomes access.Outcomes) string {
	var causes []*cause
	byWords := map[string]*cause{}
	for _, outcome := range outcomes {
		words := withoutLogin(whyNotDone(outcome), outcome.Step.Login)
		if byWords[words] == nil {
			byWords[words] = &cause{words: words, logins: map[string]bool{}}
			causes = append(causes, byWords[words])
		}
		byWords[words].logins[outcome.Step.Login] = true
	}
	slices.SortStableFunc(causes, func(a, b *cause) int { return cmp.Compare(len(b.logins), len(a.logins)) })
	lines := make([]string, len(causes))
	for i, c := range causes {
		lines[i] = fmt.Sprintf("%s: %s", people(len(c.logins)), c.words)
	}
	return firstOf(maxCauses, lines, "")
}

// withoutLogin replaces the login where it stands as a word, in any letter case.
func withoutLogin(text, login string) string {
	isInWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	for start := 0; login != "" && start+len(login) <= len(text); start++ {
		end := start + len(login)
		if !strings.EqualFold(text[start:end], login) {
			continue
		}
		before, _ := utf8.DecodeLastRuneInString(text[:start])
		after, _ := utf8.DecodeRuneInString(text[end:])
		if !isInWord(before) && !isInWord(after) {
			return text[:start] + "LOGIN" + withoutLogin(text[end:], login)
		}
	}
	return text
}

// FailedCreateAdvice ends the error of a create that has saved its state. resumes means that its replacement acts as an update.
func FailedCreateAdvice(resumes bool) string {
	if resumes {
		return "Terraform has tainted this resource, and its replacement goes on from the saved state. " +
			"Run terraform untaint on it first, so that the state is kept even if that apply is stopped."
	}
	return "Terraform has tainted this resource. Run terraform untaint on it, and the next apply does what is left."
}
