package message

import (
	"fmt"
	"sync"
)

// Distinct keeps warnings from getting lost. Terraform prints only the first of
// those that share a summary, whichever resources they come from. The zero value
// is ready, and safe for concurrent use.
type Distinct struct {
	mu        sync.Mutex
	given     map[warningKey]bool
	summaries map[string]int
}

// warningKey has either a topic, or the words.
type warningKey struct{ topic, summary, detail string }

// Filter drops a warning that was given before, as by refresh and then the plan,
// and numbers one that would hide behind another's summary.
func (d *Distinct) Filter(messages Messages) Messages {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.given == nil {
		d.given = map[warningKey]bool{}
		d.summaries = map[string]int{}
	}
	var kept Messages
	for _, message := range messages {
		if message.IsError || message.folds {
			kept = append(kept, message)
			continue
		}
		key := warningKey{topic: message.topic}
		if message.topic == "" {
			key = warningKey{summary: message.Summary, detail: message.Detail}
		}
		if d.given[key] {
			continue
		}
		d.given[key] = true
		d.summaries[message.Summary]++
		if count := d.summaries[message.Summary]; count > 1 {
			message.Summary = fmt.Sprintf("%s (%d)", message.Summary, count)
		}
		kept = append(kept, message)
	}
	return kept
}
