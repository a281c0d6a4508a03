package report

import (
	"fmt"
	"sync"
)

// Distinct keeps warnings from getting lost. Terraform prints only the first of
// those that share a summary, whichever resources they come from. The zero value
// is ready, and safe for concurrent use.
type Distinct struct {
	mu        sync.Mutex
	said      map[[2]string]bool
	summaries map[string]int
}

// Filter drops a warning that was given before, as by refresh and then the plan,
// and numbers one that would hide behind another's summary.
func (d *Distinct) Filter(messages Messages) (kept Messages) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.said == nil {
		d.said, d.summaries = map[[2]string]bool{}, map[string]int{}
	}
	for _, message := range messages {
		if words := [2]string{message.Summary, message.Detail}; !message.IsError && !message.folds {
			if d.said[words] {
				continue
			}
			d.said[words] = true
			d.summaries[message.Summary]++
			if count := d.summaries[message.Summary]; count > 1 {
				message.Summary = fmt.Sprintf("%s (%d)", message.Summary, count)
			}
		}
		kept = append(kept, message)
	}
	return kept
}
