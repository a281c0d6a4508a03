package pipeline

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
)

// changedResources has one line for each resource that changes, of any provider.
func (p *plan) changedResources() []string {
	remarks := map[string]string{}
	for _, r := range p.resources {
		if p.sensitive[r.Address] {
			remarks[r.Address] = " (it has sensitive values, so the summary leaves it out)"
		} else if r.hasUnknownNames() {
			remarks[r.Address] = " (some of its names are known only after apply, so the summary may lack changes)"
		}
	}
	var lines []string
	for _, change := range p.saved.ResourceChanges {
		var actions []string
		if change.Change.Importing != nil {
			actions = append(actions, "import")
		}
		if change.PreviousAddress != "" {
			actions = append(actions, "move")
		}
		for _, action := range change.Change.Actions {
			if action != tfjson.ActionNoop {
				actions = append(actions, string(action))
			}
		}
		if change.Mode == tfjson.ManagedResourceMode && len(actions) > 0 {
			lines = append(lines, strings.Join(actions, " and ")+" "+change.Address+remarks[change.Address])
		}
	}
	return lines
}

// summaries has one text for each environment, with the changes of all its resources.
func (p *plan) summaries() []string {
	changes := p.noLongerKeptOut()
	hidesDeletedBlocks := p.deletesSensitiveResource()
	for _, f := range p.findings {
		if p.sensitive[f.address] || f.address == "" && hidesDeletedBlocks {
			continue
		}
		for _, warning := range f.Warnings {
			changes[f.Environment] = append(changes[f.Environment], warning.Changes...)
		}
	}
	var summaries []string
	for _, environment := range slices.Sorted(maps.Keys(changes)) {
		if len(changes[environment]) > 0 {
			summary := message.Summary(environment, changes[environment])
			summaries = append(summaries, summary.Summary+"\n\n"+summary.Detail)
		}
	}
	return summaries
}

// noLongerKeptOut returns, by environment, what some removal or offboarding denied and none denies now.
// The provider is not asked about a block that is forgotten, and sees only one resource at a time.
func (p *plan) noLongerKeptOut() map[string][]access.Change {
	type denial struct {
		environment string
		step        access.Step
	}
	stillDenied := map[denial]bool{}
	for _, r := range p.resources {
		for _, step := range r.denied(r.after) {
			stillDenied[denial{r.after.Environment, step.Key()}] = true
		}
	}
	changes := map[string][]access.Change{}
	for _, r := range p.resources {
		if p.sensitive[r.Address] || r.hasUnknownNames() {
			continue
		}
		environment := cmp.Or(r.after.Environment, r.before.Environment)
		for _, step := range r.denied(r.before) {
			if !stillDenied[denial{environment, step.Key()}] {
				changes[environment] = append(changes[environment], access.Change{Step: step, Effect: access.NoLongerKeptOut})
			}
		}
	}
	return changes
}

func (r resource) denied(arguments attributes) access.Steps {
	var target access.Target
	switch r.kind {
	case access.KindRemoval:
		target = access.Group(arguments.GroupName)
	case access.KindOffboarding:
		target = access.AllAccess
	default:
		return nil
	}
	steps := make(access.Steps, len(arguments.Logins))
	for i, login := range arguments.Logins {
		steps[i] = access.Take(login, target)
	}
	return steps
}
