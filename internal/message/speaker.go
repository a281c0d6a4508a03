package message

import "slices"

// Speaker decides how the messages of each call reach Terraform. It serves one start of the
// provider, and is safe for concurrent use.
type Speaker struct {
	Release string
	// Environment is empty while url is unknown.
	Environment string
	IsStrict    bool
	// IsForPipeline means that a program reads the output, and not a person.
	IsForPipeline bool

	distinct Distinct
}

// Say ends a refresh, an import, a write or a data source, where strict changes nothing.
func (s *Speaker) Say(messages Messages) Messages {
	if !s.IsForPipeline { // The pipeline sees every warning, and gives each once.
		messages = s.distinct.Filter(messages)
	}
	for i, message := range messages {
		if !message.IsError && message.Summary != "" {
			messages[i].Summary = WarningTitle(message.Summary, s.Environment)
		}
	}
	return messages
}

// SayOfPlan ends the plan of a resource.
func (s *Speaker) SayOfPlan(messages Messages) Messages { return s.SayOfReport(messages, "") }

// SayOfReport ends the read of an access report, which the pipeline judges as it does a plan.
func (s *Speaker) SayOfReport(messages Messages, report ReportResult) Messages {
	if s.IsStrict {
		messages = messages.Strict()
	}
	if !s.IsForPipeline {
		return s.Say(slices.DeleteFunc(messages, func(message Message) bool { return message.Summary == "" }))
	}
	var said Messages
	finding := Finding{Release: s.Release, Environment: s.Environment, Report: report}
	for _, message := range s.Say(messages) {
		if message.IsError {
			said = append(said, message)
		} else {
			finding.Warnings = append(finding.Warnings, message)
		}
	}
	return append(said, finding.Encoded())
}

// LeaveProblemsToPipeline keeps a problem from tainting or skipping a resource. The pipeline's last plan finds it again.
func (s *Speaker) LeaveProblemsToPipeline(messages Messages) Messages {
	return slices.DeleteFunc(messages, func(message Message) bool { return s.IsForPipeline && len(message.Problems) > 0 })
}
