package message

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
)

const (
	// Past maxSummaryLines, people are named without their changes. Administrators and leavers never are.
	maxSummaryLines = 300
	// Past maxSummaryLogins of those, they are only counted.
	maxSummaryLogins = 2000
)

// summary adds the net change of a plan, unless there is none and the resource exists.
func (m *Messages) summary(environment string, changes []access.Change, isCreate bool) {
	if len(changes) > 0 {
		*m = append(*m, Summary(environment, changes))
	} else if isCreate {
		m.Warn(NoArgument, "Access changes for nobody in "+environment, "EPM matches the configuration already, so the apply only records it in state.")
	}
}

// Summary lays the changes out person by person.
func Summary(environment string, changes []access.Change) Message {
	count, text := describeChanges(changes)
	who := people(count)
	if count == 0 {
		who = "nobody"
	}
	return Message{Summary: fmt.Sprintf("Access changes for %s in %s", who, environment), Detail: text, Changes: changes}
}

func (m *Messages) drift(environment string, drift access.Drift) {
	const legend = "These differences from the last apply are not part of your change. A + is access that has appeared, and a - is access that has gone. " +
		"A run that was killed, or a read that is slow to show a write, can look like a change by hand."
	if len(drift.Undone) > 0 {
		count, text := describeChanges(drift.Undone)
		summary := fmt.Sprintf("Changed outside Terraform, and will be undone: %s in %s", people(count), environment)
		detail := paragraphs(text, legend+" The apply reverses them. To keep one, write it into users, "+
			"or name the group in unmanaged_groups or the person in unmanaged_users.")
		*m = append(*m, Message{Summary: summary, Detail: detail, UndoesChangeByHand: true})
	}
	if len(drift.Kept) > 0 {
		count, text := describeChanges(drift.Kept)
		m.Warn(NoArgument, fmt.Sprintf("Changed outside Terraform: %s in %s", people(count), environment), text, legend+" The apply leaves them as they are.")
	}
}

// entry is the people who have the same changes.
type entry struct {
	logins  []string
	lines   []string
	section entrySection
}

type entrySection int

const (
	administratorEntries entrySection = iota
	leaverEntries
	gainEntries
	otherEntries
	// unchangedEntries are people who lose nothing now, and are not counted.
	unchangedEntries
)

// describeChanges also counts the people.
func describeChanges(changes []access.Change) (count int, text string) {
	var parts, remaining []string
	lines := 0
	for _, e := range entriesOf(changes) {
		if e.section != unchangedEntries {
			count += len(e.logins)
		}
		if lines >= maxSummaryLines && e.section > leaverEntries {
			remaining = append(remaining, e.logins...)
			continue
		}
		if e.section != leaverEntries { // Many leavers must push out no gain.
			lines += len(e.lines) + 2
		}
		parts = append(parts, "  "+e.heading()+"\n    "+strings.Join(e.lines, "\n    "))
	}
	if len(remaining) > 0 {
		parts = append(parts, remainingPeople(remaining))
	}
	return count, paragraphs(parts...)
}

func remainingPeople(logins []string) string {
	const loginsOnALine = 5
	slices.Sort(logins)
	lines := []string{fmt.Sprintf("  … and %d more %s, with no change of %s:", len(logins), plural(len(logins), "person", "people"), directory.ServiceAdministrator)}
	for some := range slices.Chunk(logins[:min(len(logins), maxSummaryLogins)], loginsOnALine) {
		lines = append(lines, joinLogins(some))
	}
	if unnamed := len(logins) - maxSummaryLogins; unnamed > 0 {
		lines = append(lines, fmt.Sprintf("… and %d more", unnamed))
	}
	return strings.Join(lines, "\n    ")
}

func entriesOf(changes []access.Change) []*entry {
	byPerson := map[string][]access.Change{}
	for _, change := range changes {
		key := ident.Key(change.Step.Login)
		byPerson[key] = append(byPerson[key], change)
	}
	var entries []*entry
	byLines := map[string]*entry{}
	for _, key := range slices.Sorted(maps.Keys(byPerson)) {
		own := byPerson[key]
		slices.SortFunc(own, compareChanges)
		lines := changeLines(own)
		text := strings.Join(lines, "\n")
		if byLines[text] == nil {
			byLines[text] = &entry{lines: lines, section: unchangedEntries}
			entries = append(entries, byLines[text])
		}
		shared := byLines[text]
		shared.logins = append(shared.logins, own[0].Step.Login)
		shared.section = min(shared.section, sectionOf(own))
	}
	slices.SortStableFunc(entries, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(a.section, b.section), cmp.Compare(len(a.logins), len(b.logins)))
	})
	return entries
}

// sectionOf places one person's changes in the summary. Whom a removal names is a leaver, and a joiner who has a last day is none yet.
func sectionOf(changes []access.Change) entrySection {
	concernsAdministrator := func(change access.Change) bool { return change.ConcernsAdministrator }
	isGain := func(change access.Change) bool {
		return change.Step.Give && !change.IsCancelled() || change.Effect == access.NoLongerKeptOut
	}
	isChange := func(change access.Change) bool {
		return change.Effect != access.NotAMember && change.Effect != access.WaitsForReactivation
	}
	leavesNow := func(change access.Change) bool {
		return change.EndsAllAccess && change.From.IsZero() || change.Effect == access.RemovesMember || change.Effect == access.IfAMember
	}
	leaves := func(change access.Change) bool { return change.EndsAllAccess }
	switch {
	case slices.ContainsFunc(changes, concernsAdministrator):
		return administratorEntries
	case slices.ContainsFunc(changes, leavesNow):
		return leaverEntries
	case slices.ContainsFunc(changes, isGain):
		return gainEntries
	case slices.ContainsFunc(changes, leaves):
		return leaverEntries
	case slices.ContainsFunc(changes, isChange):
		return otherEntries
	}
	return unchangedEntries
}

// compareChanges goes by time, then by effect and kind of step, and then by name.
func compareChanges(a, b access.Change) int {
	return cmp.Or(
		cmp.Or(a.From, a.Was).Compare(cmp.Or(b.From, b.Was)),
		cmp.Compare(a.Effect, b.Effect),
		cmp.Compare(rankOf(a.Step), rankOf(b.Step)),
		strings.Compare(a.Step.Target.Name, b.Step.Target.Name),
	)
}

// rankOf puts gains before losses, and groups before roles.
func rankOf(step access.Step) int {
	switch {
	case step.Give && !step.Target.IsRole:
		return 1
	case step.Give:
		return 2
	case !step.Target.IsRole:
		return 3
	}
	return 4
}

func (e *entry) heading() string {
	if len(e.logins) == 1 {
		return joinLogins(e.logins)
	}
	return people(len(e.logins)) + ": " + joinLogins(e.logins)
}

func joinLogins(logins []string) string {
	names := make([]string, len(logins))
	for i, login := range logins {
		names[i] = safe(login)
		// Such a login could pass for two people, for a count of people, or for a change.
		if strings.ContainsAny(login, `,:"`) || strings.IndexAny(login, "+-=…") == 0 {
			names[i] = strconv.Quote(login)
		}
	}
	return strings.Join(names, ", ")
}

// changeLines gives the groups that a person is not in one line together, since one list often serves many groups.
func changeLines(changes []access.Change) []string {
	const mostNamed = 3
	var lines, notIn []string
	for _, change := range changes {
		if change.Effect == access.NotAMember {
			notIn = append(notIn, change.Step.Target.Name)
		} else {
			lines = append(lines, changeLine(change))
		}
	}
	lines = slices.Compact(lines) // Two resources can state the same change.
	notIn = slices.Compact(notIn)
	if len(notIn) == 0 {
		return lines
	}
	names := quoted(notIn[:min(len(notIn), mostNamed)], ", ")
	if rest := len(notIn) - mostNamed; rest > 0 {
		names += fmt.Sprintf(" and %d more", rest)
	}
	return append(lines, fmt.Sprintf("= not in %s %s, and kept out from now on", plural(len(notIn), "group", "groups"), names))
}

func changeLine(change access.Change) string {
	target := change.Step.Target
	var what string
	switch {
	case target == access.AllAccess:
		what = "all access"
	case target.IsRole:
		what = fmt.Sprintf("role %q", target.Name)
	default:
		what = fmt.Sprintf("group %q", target.Name)
	}
	what += timing(change)
	if change.ConcernsAdministrator && !target.IsRole && target != access.AllAccess {
		what += " (gives " + directory.ServiceAdministrator + ")"
	}
	switch {
	case change.Effect == access.NoLongerKeptOut:
		return "= no longer kept out of " + what
	case change.Effect == access.WaitsForReactivation:
		return "= waits to lose " + what + ", until the account is active again"
	case change.Effect == access.IfAMember:
		return "- " + what + ", if a member"
	case change.Step.Give:
		return "+ " + what
	}
	return "- " + what
}

func timing(change access.Change) string {
	from := date(change.From)
	was := date(change.Was)
	switch {
	case change.IsCancelled():
		return fmt.Sprintf(", cancelled (was %s)", was)
	case change.From.IsZero():
		return ""
	case change.Was.IsZero():
		return ", from " + from
	case from == was: // Only the zone has changed.
		from = change.From.Format(time.RFC3339)
		was = change.Was.Format(time.RFC3339)
	}
	return fmt.Sprintf(", from %s (was %s)", from, was)
}

// date leaves out a time of midnight.
func date(at time.Time) string {
	if at.Format(time.TimeOnly) == "00:00:00" {
		return at.Format(time.DateOnly)
	}
	return at.Format(time.RFC3339)
}
