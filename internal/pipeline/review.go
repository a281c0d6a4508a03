package pipeline

import (
	"strings"
)

// review is all that review.md says.
type review struct {
	commit   string
	failures failures
	// notes are those of every stage so far. The rest is of the first plan.
	notes     []note
	resources []string
	summaries []string
	planText  string
}

// mostBytes leaves room for the workflow's own lines in a GitHub comment of 65,536 characters.
const mostBytes = 65_000

// markdown has every name in a code block, so that none is read as Markdown or HTML.
func (r review) markdown() string {
	var errorNotes, nextSteps, left, lasting, warnings []string
	for _, n := range eachOnce(r.notes) {
		switch {
		case n.weight == isError:
			errorNotes = append(errorNotes, n.text())
		case n.weight == isNextStep:
			nextSteps = append(nextSteps, n.text())
		case n.weight == isLasting && n.stage == lastPlan:
			left = append(left, n.text())
		case n.weight == isLasting:
			lasting = append(lasting, n.text())
		default:
			warnings = append(warnings, n.text())
		}
	}

	text := "## The plan for EPM\n\n"
	if r.commit != "" {
		text = "## Commit " + r.commit + ": The plan for EPM\n\n"
	}
	text += section("Why this run failed", r.failures, 5000)
	text += section("Errors", errorNotes, 12_000)
	text += section("Problems that the apply has left", left, 4000)
	text += section("The next step, without which every run fails", nextSteps, 4000)
	text += section("Problems that exist without this change", lasting, 4000)
	if len(r.resources) > 0 {
		text += section("Resources that change", []string{strings.Join(r.resources, "\n")}, 20_000)
	}
	text += section("Summary", r.summaries, mostBytes-len(text)-12_000)
	text += section("Warnings", warnings, mostBytes-len(text)-1000)
	if r.planText != "" {
		text += "<details><summary>The whole plan</summary>\n\n" + cut(codeBlock(r.planText), mostBytes-len(text)-100) + "\n\n</details>\n"
	}
	return text
}

// section shares its room out if the parts do not fit, so that one long part cannot push the others out.
func section(heading string, parts []string, room int) string {
	const smallestShare = 2000
	if len(parts) == 0 {
		return ""
	}
	blocks := make([]string, len(parts))
	size := 0
	for i, part := range parts {
		blocks[i] = codeBlock(part)
		size += len(blocks[i])
	}
	if size > room {
		for i, block := range blocks {
			blocks[i] = cut(block, max(room/len(blocks), smallestShare))
		}
	}
	return "### " + heading + "\n\n" + cut(strings.Join(blocks, "\n\n"), room) + "\n\n"
}

func codeBlock(text string) string {
	lines := strings.Split(strings.ReplaceAll(strings.TrimRight(text, "\n"), "\r", "\n"), "\n")
	for i, line := range lines {
		if line != "" {
			lines[i] = "    " + line
		}
	}
	return strings.Join(lines, "\n")
}

func cut(text string, room int) string {
	const notice = "\n\n**This was cut to fit a comment. The log of the job has all of it.**"
	if len(text) <= room {
		return text
	}
	return strings.ToValidUTF8(text[:max(room-len(notice), 0)], "") + notice
}
