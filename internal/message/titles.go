package message

import (
	"fmt"
	"slices"
	"strings"
)

// Pipelines match these words, so they never change. Each starts a title, except the last two.
const (
	summaryWords          = "Access changes for"
	willFailWords         = "The apply will fail"
	driftWords            = "Changed outside Terraform"
	undoneDriftWords      = driftWords + ", and will be undone"
	noMemberWords         = "None of the logins"
	waitingWords          = "Waiting to be removed from"
	groupsRefusedWords    = "Removals go unchecked"
	groupsUnreadWords     = "The plan could not check who is a member"
	noReportWords         = "There is no access report"
	incompleteReportWords = "The access report is incomplete"

	reportUnreadWords = "EPM could not be read"
	underStrictWords  = "because strict (EPM_STRICT) is set"
)

// A title names the environment, because Terraform prints only one of the warnings that share a title.

func summaryTitle(environment string, count int) string {
	if count == 0 {
		return fmt.Sprintf("%s nobody in %s", summaryWords, environment)
	}
	return fmt.Sprintf("%s %s in %s", summaryWords, people(count), environment)
}

func undoneDriftTitle(environment string, count int) string {
	return fmt.Sprintf("%s: %s in %s", undoneDriftWords, people(count), environment)
}

func keptDriftTitle(environment string, count int) string {
	return fmt.Sprintf("%s: %s in %s", driftWords, people(count), environment)
}

func incompleteReportTitle(environment string) string {
	return incompleteReportWords + " in " + environment
}

func noReportTitle(environment, cause string) string {
	return fmt.Sprintf("%s in %s: %s", noReportWords, environment, cause)
}

func waitingTitle(group string, count int) string {
	return fmt.Sprintf("%s %q: %s", waitingWords, group, counted(count, "inactive login"))
}

// willFailTitle is only for a failure that the change under review brings about.
func willFailTitle(environment, cause string) string {
	return fmt.Sprintf("%s in %s: %s", willFailWords, environment, cause)
}

// stillFailsTitle is for a failure that the arguments of the last apply have too.
func stillFailsTitle(environment, cause string) string {
	return fmt.Sprintf("The apply still fails in %s: %s", environment, cause)
}

// WarningTitle ends a warning's title with the environment, unless it names that already.
func WarningTitle(title, environment string) string {
	words := strings.Fields(title)
	if slices.Contains(words, environment) || slices.Contains(words, environment+":") {
		return title
	}
	return title + " in " + environment
}
