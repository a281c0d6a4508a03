package message

import (
	"fmt"
	"slices"
	"strings"
)

// OtherEnvironment is state that was written for another environment than the present one.
func OtherEnvironment(inState, present string) Messages {
	var m Messages
	m.Fail(NoArgument, "This state belongs to another environment",
		indented([]string{"in state: " + safe(inState), "url:      " + present}),
		"Nothing was changed. Check url, or EPM_URL, and that this is the right state or saved plan.",
		"If the environment really has a new address, say so in the provider block for one apply:",
		indented([]string{fmt.Sprintf("previous_url = %q", "https://"+inState)}))
	return m
}

// EnvironmentTaken is state that takes the present environment. inState is empty if
// the state named none.
func EnvironmentTaken(inState, present string) Messages {
	reason := "This state was written before the provider recorded the environment. Check that this is the environment that the state belongs to."
	if inState != "" {
		reason = fmt.Sprintf("This state names %s, and previous_url says that the environment has moved from there.", inState)
	}
	var m Messages
	m.warnOnce("environment", "The state takes the environment "+present, reason,
		"Run terraform apply -refresh-only to record it and end this warning. After that, the provider refuses to use this state on any other environment.")
	return m
}

// EnvironmentUnchecked is a plan for which the provider's address is not known yet.
func EnvironmentUnchecked() Messages {
	var m Messages
	m.warnOnce("environment", "The environment was not checked",
		"url or previous_url is known only after apply, so this plan cannot tell whether the state belongs to that environment. "+
			"The apply checks each resource that is in state before it changes it.")
	return m
}

// WarningTitle ends a warning's title with the environment, unless it names that already. Terraform
// prints only one of the warnings that share a title, even if they come from two provider blocks.
func WarningTitle(title, environment string) string {
	words := strings.Fields(title)
	if environment == "" || slices.Contains(words, environment) || slices.Contains(words, environment+":") {
		return title
	}
	return title + " in " + environment
}
