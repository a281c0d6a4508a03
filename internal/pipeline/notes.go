package pipeline

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

// note is an error or a warning of one stage, from the provider or from Terraform.
type note struct {
	message.Message
	stage stage
	// address is empty for a deleted block. place is the address, or else a line of the configuration.
	address, place string
	// isFinding means that the plan of one of our resources gave it, so that its fields are filled in.
	isFinding bool
	weight    weight
	// repeats counts the other resources that give it too.
	repeats int
}

// weight says what a note means for the run. The gravest comes first.
type weight int

const (
	isError weight = iota
	// isBrought is a failure that comes with this change.
	isBrought
	// isNextStep is a leaver's IDCS group, which only the identity domain can take.
	isNextStep
	// isLasting is a failure that exists without this change.
	isLasting
	// isSurprising is a change by hand, access that goes unchecked, or a warning of Terraform's own.
	isSurprising
	isOrdinary
	isRoutine
)

type noteKey struct{ summary, detail, problems string }

// key goes by a note's problems if it has any, since the title of a problem changes after the apply.
func (n note) key() noteKey {
	if len(n.Problems) > 0 {
		return noteKey{problems: n.Problems.Key()}
	}
	return noteKey{summary: n.Summary, detail: n.Detail}
}

func (n note) text() string {
	text := "Warning: " + n.Summary
	if n.IsError {
		text = "Error: " + n.Summary
	}
	var where []string
	if n.place != "" {
		where = append(where, n.place)
	}
	if n.repeats > 0 {
		where = append(where, fmt.Sprintf("and %d more", n.repeats))
	}
	if n.stage != firstPlan {
		where = append(where, "from "+string(n.stage))
	}
	if len(where) > 0 {
		text += "\n(" + strings.Join(where, ", ") + ")"
	}
	return text + "\n\n" + n.Detail
}

// eachOnce sorts the notes by weight. Of those that are the same, it keeps the gravest of the earliest stage.
func eachOnce(notes []note) []note {
	var kept []note
	positions := map[noteKey]int{}
	places := map[noteKey]map[string]bool{}
	for _, n := range notes {
		key := n.key()
		position, isSeen := positions[key]
		if !isSeen {
			position = len(kept)
			positions[key] = position
			places[key] = map[string]bool{}
			kept = append(kept, n)
		}
		first := kept[position]
		if n.stage == first.stage && (n.isFinding && !first.isFinding || n.isFinding == first.isFinding && n.weight < first.weight) {
			kept[position] = n
		}
		places[key][n.place] = true
		kept[position].repeats = len(places[key]) - 1
	}
	slices.SortStableFunc(kept, func(a, b note) int { return cmp.Compare(a.weight, b.weight) })
	return kept
}

// judged returns the notes of a stage as they may be shown. The plan is the stage's own, or the one that it applied.
func (p *plan) judged(notes []note) []note {
	losses := p.losses()
	tainted := map[string]resource{}
	for _, r := range p.resources {
		if r.ActionReason == tfjson.ActionReasonReplaceBecauseTainted {
			tainted[r.Address] = r
		}
	}
	hidesDeletedBlocks := p.deletesSensitiveResource()

	var judged []note
	for _, n := range notes {
		if len(n.Changes) > 0 || n.RepeatsChanges || losses.endEvery(n.Problems) {
			continue
		}
		if r, isTainted := tainted[n.address]; isTainted && n.Outlook != "" && r.hadEvery(n.Problems) {
			n.Message = n.Lasting()
		}
		n.weight = weigh(n, losses)
		if n.weight == isSurprising && n.FailsStrict && !n.CouldNotRead {
			n.Detail += "\n\nEvery run of the pipeline fails at its end while this lasts."
		}
		if p.sensitive[n.address] || n.place == "" && hidesDeletedBlocks {
			if !n.IsError && (!n.isFinding || n.weight >= isOrdinary) {
				continue
			}
			n = n.withoutNames()
		}
		judged = append(judged, n)
	}
	return judged
}

func weigh(n note, losses lossSet) weight {
	switch {
	case n.IsError:
		return isError
	case losses.areOfLeaversInIDCS(n.Problems):
		return isNextStep
	case n.Outlook == message.StillFails:
		return isLasting
	case n.Outlook != "":
		return isBrought
	case n.FailsStrict || n.UndoesChangeByHand || !n.isFinding:
		return isSurprising
	case n.IsRoutine:
		return isRoutine
	}
	return isOrdinary
}

func (n note) withoutNames() note {
	kind := "a warning"
	switch {
	case n.IsError:
		kind = "an error"
	case len(n.Problems) > 0:
		kind = fmt.Sprintf("the problem %q", n.Problems[0].Kind)
	case n.Outlook != "":
		kind = "a change that EPM will refuse"
	case n.CouldNotRead:
		kind = "a read that has failed"
	case n.UndoesChangeByHand:
		kind = "a change that was made by hand"
	case n.FailsStrict:
		kind = "access that cannot be checked or ended"
	}
	n.Summary = fmt.Sprintf("%s has %s", cmp.Or(n.address, "A deleted block"), kind)
	n.Detail = "The resource has sensitive values, so the message is not shown. To read it, run terraform plan yourself."
	n.Problems = nil
	return n
}

// deletesSensitiveResource matters because Terraform gives the messages of a deleted block no address.
func (p *plan) deletesSensitiveResource() bool {
	planned := map[string]bool{}
	for _, r := range p.resources {
		planned[r.Address] = r.Change.After != nil
	}
	for address := range p.sensitive {
		// A plan with an error lacks the resource that failed, which may be a deleted one.
		if stays, isPlanned := planned[address]; isPlanned && !stays || !isPlanned && !p.succeeded {
			return true
		}
	}
	return false
}

// hadEvery reports whether the arguments of a tainted resource's last apply have all the problems too.
func (r resource) hadEvery(problems access.Problems) bool {
	if len(problems) == 0 || r.kind == access.KindAccess || !ident.Same(r.before.GroupName, r.after.GroupName) {
		return false
	}
	listed := ident.NewSet(r.before.Logins)
	noLongerAllowed := ident.NewSet(ident.Except(r.before.AllowUnknown, ident.NewSet(r.after.AllowUnknown)))
	return !slices.ContainsFunc(problems, func(problem access.Problem) bool {
		return problem.Login != "" && (!listed.Has(problem.Login) || noLongerAllowed.Has(problem.Login))
	})
}

// lossSet has the key of each step of a plan that really takes access. Each loser also has one for AllAccess.
type lossSet map[access.Step]bool

func (p *plan) losses() lossSet {
	losses := lossSet{}
	for _, n := range p.notes {
		for _, change := range n.Changes {
			if change.HappensNow() && !change.Step.Give {
				losses[change.Step.Key()] = true
				losses[access.Take(change.Step.Login, access.AllAccess).Key()] = true
			}
		}
	}
	return losses
}

// endEvery is true of nested access that the same plan ends. No resource can see that for itself.
func (losses lossSet) endEvery(problems access.Problems) bool {
	return len(problems) > 0 && !slices.ContainsFunc(problems, func(problem access.Problem) bool {
		return problem.Kind != access.ProblemNestedGroup || !losses[access.Take(problem.Login, access.Group(problem.Through)).Key()]
	})
}

// areOfLeaversInIDCS counts as a leaver someone whom epm_access drops in this plan.
func (losses lossSet) areOfLeaversInIDCS(problems access.Problems) bool {
	return len(problems) > 0 && !slices.ContainsFunc(problems, func(problem access.Problem) bool {
		isDropped := problem.Kind == access.ProblemUnlistedInIDCS && losses[access.Take(problem.Login, access.AllAccess).Key()]
		return problem.Kind != access.ProblemLeaverInIDCS && !isDropped
	})
}
