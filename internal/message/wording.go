package message

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"terraform-provider-epm/internal/ident"
)

// maxShown is how many lines a message has where an attribute or the configuration
// holds the rest.
const maxShown = 20

// paragraphs joins the parts that are not empty.
func paragraphs(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n\n")
}

// sentences joins the parts that are not empty.
func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// indented sets lines in, which also stops Terraform from wrapping them.
func indented(lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	return "  " + strings.Join(lines, "\n  ")
}

// firstFew is indented, cut short. attribute, if not empty, holds the whole.
func firstFew(lines []string, attribute string) string { return firstOf(maxShown, lines, attribute) }

func firstOf(shown int, lines []string, attribute string) string {
	if len(lines) <= shown {
		return indented(lines)
	}
	rest := fmt.Sprintf("… and %d more", len(lines)-shown)
	if attribute != "" {
		rest += "; see " + attribute
	}
	return indented(append(slices.Clone(lines[:shown]), rest))
}

func plural(count int, one, many string) string {
	if count == 1 {
		return one
	}
	return many
}

// logins gives "1 login".
func logins(count int) string { return counted(count, "login") }

func counted(count int, noun string) string {
	return fmt.Sprintf("%d %s", count, plural(count, noun, noun+"s"))
}

func quoted(names []string, separator string) string {
	each := make([]string, len(names))
	for i, name := range names {
		each[i] = strconv.Quote(name)
	}
	return strings.Join(each, separator)
}

// named gives each name a line of its own.
func named(names []string) string { return indented(safeEach(names)) }

// someNamed is named, cut short.
func someNamed(names []string) string { return firstFew(safeEach(names), "") }

func safeEach(names []string) []string {
	each := make([]string, len(names))
	for i, name := range names {
		each[i] = safe(name)
	}
	return each
}

// groupLines gives each login a line with its groups.
func groupLines(groups map[string][]string) string { return indented(linesOfGroups(groups)) }

func linesOfGroups(groups map[string][]string) []string {
	var lines []string
	for _, login := range slices.Sorted(maps.Keys(groups)) {
		lines = append(lines, safe(login)+": "+quoted(groups[login], ", "))
	}
	return lines
}

// section is empty if the body is.
func section(heading, body string) string {
	if body == "" {
		return ""
	}
	return paragraphs(heading, body)
}

// withSuggestions gives each login a line, first those that may have meant someone.
func withSuggestions(typed []string, meant map[string][]string) (lines []string) {
	var others []string
	for _, login := range typed {
		if people := meant[login]; len(people) > 0 {
			lines = append(lines, fmt.Sprintf("%s: did you mean %s?%s", login, quoted(people, " and "), lookAlikeNote(login, people[0])))
		} else {
			others = append(others, login)
		}
	}
	return append(lines, others...)
}

func suggestionLines(meant map[string][]string) string {
	return indented(withSuggestions(slices.Sorted(maps.Keys(meant)), meant))
}

// lookAlikeNote names the letter by which two logins differ, if no reader could see it.
func lookAlikeNote(typed, meant string) string {
	letter, inTyped, found := ident.LookAlikeLetter(typed, meant)
	if !found {
		return ""
	}
	kind := "character"
	if unicode.Is(unicode.Cyrillic, letter) {
		kind = "Cyrillic letter"
	} else if unicode.Is(unicode.Greek, letter) {
		kind = "Greek letter"
	}
	whose := "EPM's login"
	if inTyped {
		whose = "Yours"
	}
	return fmt.Sprintf(" %s has the %s %q (%U).", whose, kind, string(letter), letter)
}

// someOf gives "1 of 3 logins", or "1 login" if there is no other.
func someOf(count, total int) string {
	if total <= 1 {
		return logins(count)
	}
	return fmt.Sprintf("%d of %s", count, logins(total))
}

// safe quotes a name from EPM if it could disturb the terminal.
func safe(name string) string {
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(name)
	}
	return name
}
