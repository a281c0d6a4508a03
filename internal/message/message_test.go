package message_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-epm/internal/message"
)

const environment = "epm.example.com"

// printed gives the messages much as Terraform does.
func printed(messages message.Messages) string {
	var text strings.Builder
	for _, message := range messages {
		severity := "Warning: "
		if message.IsError {
			severity = "Error: "
		}
		text.WriteString(severity + message.Summary + "\n" + message.Detail + "\n")
	}
	return text.String()
}

// words are what some messages must say, in this order, and what they must not.
type words struct {
	name        string
	messages    message.Messages
	says, lacks []string
}

func checkWords(t *testing.T, rows []words) {
	t.Helper()
	for _, row := range rows {
		text := printed(row.messages)
		rest := text
		for _, wanted := range row.says {
			var found bool
			if _, rest, found = strings.Cut(rest, wanted); !found {
				t.Errorf("%s: %q is missing, or too early, in:\n%s", row.name, wanted, text)
				break
			}
		}
		for _, unwanted := range row.lacks {
			if strings.Contains(text, unwanted) {
				t.Errorf("%s: %q is in:\n%s", row.name, unwanted, text)
			}
		}
	}
}

func list(items ...string) []string { return items }

func TestWarningsOfARunAreGivenOnceAndNoneHidesAnother(t *testing.T) {
	var first, second message.Messages
	first.Warn(message.NoArgument, "Title", "one")
	first.Fail(message.NoArgument, "Fault", "same")
	second.Warn(message.NoArgument, "Title", "one")
	second.Warn(message.NoArgument, "Title", "two")
	second.Fail(message.NoArgument, "Fault", "same")

	var distinct message.Distinct
	got := printed(slices.Concat(distinct.Filter(first), distinct.Filter(second)))
	if want := "Warning: Title\none\nError: Fault\nsame\nWarning: Title (2)\ntwo\nError: Fault\nsame\n"; got != want {
		t.Errorf("got:\n%s", got)
	}
}
