package report

import (
	"fmt"
	"slices"
	"strings"
)

// Pipelines match on how these titles start, so those words never change. Each names the
// environment, because Terraform prints only one of the warnings that share a title.

func summaryTitle(environment string, count int) string {
	if count == 0 {
		return "Access changes for nobody in " + environment
	}
	return fmt.Sprintf("Access changes for %s in %s", people(count), environment)
}

func undoneDriftTitle(environment string, count int) string {
	return fmt.Sprintf("Changed outside Terraform, and will be undone: %s in %s", people(count), environment)
}

func keptDriftTitle(environment string, count int) string {
	return fmt.Sprintf("Changed outside Terraform: %s in %s", people(count), environment)
}

func incompleteReportTitle(environment string) string {
	return "The access report is incomplete in " + environment
}

// willFailTitle is only for a failure that the change under review brings about.
func willFailTitle(environment, cause string) string {
	return fmt.Sprintf("The apply will fail in %s: %s", environment, cause)
}

// WarningTitle ends a warning's title with the environment, unless it names that already.
func WarningTitle(title, environment string) string {
	words := strings.Fields(title)
	if slices.Contains(words, environment) || slices.Contains(words, environment+":") {
		return title
	}
	return title + " in " + environment
}
