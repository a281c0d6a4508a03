package pipeline

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
)

// failures are the reasons why a run fails, each once.
type failures []string

func (f *failures) add(reasons ...string) {
	for _, reason := range reasons {
		if !slices.Contains(*f, reason) {
			*f = append(*f, reason)
		}
	}
}

// addFor adds the reason only if there are names to go with it.
func (f *failures) addFor(reason string, names []string) {
	const mostNamed = 20
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if rest := len(names) - mostNamed; rest > 0 {
		names = append(names[:mostNamed], fmt.Sprintf("and %d more", rest))
	}
	if len(names) > 0 {
		f.add(reason + " " + strings.Join(names, "; "))
	}
}

// reviewVerdict is why a pull request may not be merged.
func (p *plan) reviewVerdict() failures {
	f := p.trustVerdict("The plan has an error.")
	f.addFor("The plan could not read EPM, so it has checked nothing:", p.titles(func(n note) bool { return n.CouldNotRead }))
	f.addFor("The plan warns:", p.titles(func(n note) bool { return n.weight == isBrought }))
	// A check that reads EPM sees only the present, so the pull request that repairs it must pass.
	isLive := func(name string) bool { return strings.HasPrefix(name, "live_") }
	f.addFor("These checks have failed:", slices.DeleteFunc(p.checks(tfjson.CheckStatusFail, tfjson.CheckStatusError), isLive))
	if report := p.accessReport("The access report"); report.isMisconfigured && p.succeeded {
		f.add(report.failures...)
	}
	return f
}

// firstPlanVerdict stops no apply, unless the plan has an error.
func (p *plan) firstPlanVerdict() failures {
	f := p.trustVerdict("The plan has an error, so nothing was applied.")
	if p.succeeded {
		undone := p.titles(func(n note) bool { return n.UndoesChangeByHand })
		f.addFor("The plan undoes a change that was made by hand:", append(undone, p.undoingChangesByHand()...))
	}
	return f
}

// lastPlanVerdict is the judge of an apply. It fails for all that strict would fail.
func (p *plan) lastPlanVerdict() failures {
	f := p.trustVerdict("The last plan has an error.")
	reports := p.reportAddresses()
	isLeft := func(n note) bool { return n.FailsStrict && !slices.Contains(reports, n.address) }
	f.addFor("These problems are left:", p.titles(isLeft))
	f.addFor("These checks have failed:", p.checks(tfjson.CheckStatusFail, tfjson.CheckStatusError))
	f.addFor("These checks have no result in a plan. Use plantimestamp() in place of timestamp():", p.checks(tfjson.CheckStatusUnknown))
	if !p.succeeded {
		return f
	}
	hasProblem := map[string]bool{}
	for _, n := range p.judged(p.notes) {
		hasProblem[n.address] = hasProblem[n.address] || isLeft(n)
	}
	var changing []string
	for _, change := range p.saved.ResourceChanges {
		// A problem always causes an update, and has its own reason.
		if change.Mode == tfjson.ManagedResourceMode && !change.Change.Actions.NoOp() && !hasProblem[change.Address] {
			changing = append(changing, change.Address)
		}
	}
	f.addFor("The last plan still changes:", changing)
	return f
}

// trustVerdict has what fails a plan of any stage.
func (p *plan) trustVerdict(ifError string) failures {
	var f failures
	if errorTitles := p.titles(func(n note) bool { return n.IsError }); !p.succeeded {
		f.add(ifError + " The first error is: " + errorTitles[0])
	}
	f.add(p.failures()...)
	if len(f) == 0 {
		f.addFor("The provider gave no finding for these, so they were not checked. Use the provider of this command's release:", p.withoutFinding())
	}
	if p.setsProviderArgument("strict") {
		f.add("A provider block sets strict. Delete that argument. The apply must run without strict, so that no problem blocks a leaver, " +
			"and the run fails at its end for all that strict would fail.")
	}
	if p.setsProviderArgument("audit_log") {
		f.add("A provider block sets audit_log, which overrides EPM_AUDIT_LOG. Delete that argument, or the workflow discards the log.")
	}
	return f
}

func (p *plan) titles(test func(note) bool) []string {
	var titles []string
	for _, n := range p.judged(p.notes) {
		if test(n) {
			titles = append(titles, n.Summary)
		}
	}
	return titles
}

// checks is empty for a plan with an error, which has not run every check.
func (p *plan) checks(statuses ...tfjson.CheckStatus) []string {
	var names []string
	for _, check := range p.saved.Checks {
		if p.succeeded && check.Address.Kind == tfjson.CheckKindCheckBlock && slices.Contains(statuses, check.Status) {
			names = append(names, check.Address.Name)
		}
	}
	return names
}

func (p *plan) setsProviderArgument(name string) bool {
	if p.saved.Config == nil {
		return false
	}
	for _, block := range p.saved.Config.ProviderConfigs {
		expression := block.Expressions[name]
		if isOurs(block.FullName) && expression != nil && expression.ExpressionData != nil && expression.ConstantValue != nil {
			return true
		}
	}
	return false
}

// withoutFinding returns the resources and reports of which the provider has said nothing.
func (p *plan) withoutFinding() []string {
	hasFinding := map[string]bool{}
	for _, f := range p.findings {
		hasFinding[f.address] = true
	}
	var addresses []string
	for _, r := range p.resources {
		actions := r.Change.Actions
		if !hasFinding[r.Address] && !actions.Forget() && (!actions.Delete() || !hasFinding[""]) {
			addresses = append(addresses, r.Address)
		}
	}
	deferred := p.deferredReports()
	for _, inState := range p.inState() {
		if inState.Type == reportType && !hasFinding[inState.Address] && !slices.Contains(deferred, inState.Address) {
			addresses = append(addresses, inState.Address)
		}
	}
	return addresses
}

// undoingChangesByHand returns the resources that reverse what their refresh has found. epm_access says that itself.
func (p *plan) undoingChangesByHand() []string {
	changed := map[string][]string{}
	for _, n := range p.notes {
		for _, change := range n.Changes {
			if change.HappensNow() {
				changed[n.address] = append(changed[n.address], change.Step.Login)
			}
		}
	}
	var addresses []string
	for _, r := range p.resources {
		if r.lastApplied == nil || r.Change.Actions.NoOp() {
			continue
		}
		if r.kind == access.KindGroup || len(ident.NewSet(r.changedByHand()).Among(changed[r.Address])) > 0 {
			addresses = append(addresses, r.Address)
		}
	}
	return addresses
}

// changedByHand returns the logins for which the refresh has found something new.
func (r resource) changedByHand() []string {
	earlier := *r.lastApplied
	switch r.kind {
	case access.KindRemoval:
		members := earlier.RemainingMembers
		if members == nil { // They could not be read, so whoever failed may have been a member all along.
			for _, record := range earlier.FailedRecords {
				members = append(members, record.Login)
			}
		}
		return ident.Except(r.before.RemainingMembers, ident.NewSet(members))
	case access.KindOffboarding:
		logins := slices.Collect(maps.Keys(r.before.RemainingAccess))
		return slices.DeleteFunc(logins, func(login string) bool { return r.before.RemainingAccess[login].Equal(earlier.RemainingAccess[login]) })
	default:
		return slices.Concat(ident.Except(r.before.Logins, ident.NewSet(earlier.Logins)), ident.Except(earlier.Logins, ident.NewSet(r.before.Logins)))
	}
}
