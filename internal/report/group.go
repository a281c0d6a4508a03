package report

import (
	"cmp"
	"errors"
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/reconcile"
)

// GroupPlan tells a reviewer what the plan's diff cannot.
func GroupPlan(plan reconcile.GroupPlan) (m Messages) {
	switch {
	case plan.ReadErr != nil:
		return ReadFailure("EPM's groups", plan.ReadErr)
	case plan.Rival != nil:
		m.nameTaken(plan.Rival)
	case plan.Deletion != nil:
		m.deletion(*plan.Deletion)
	case plan.Hidden:
		m.hidden()
	}
	return m
}

func (m *Messages) deletion(d access.Deletion) {
	if len(d.Protected) > 0 {
		m.lockOut(NoArgument, d.Protected)
		return
	}
	var unseen string
	if d.Unseen {
		unseen = "There may be more, since EPM does not show every member."
	}
	m.Warn(NoArgument, fmt.Sprintf("%s will lose the group %q", counted(len(d.Members), "member"), d.Group.Name), firstFew(safeEach(d.Members), ""), unseen,
		"Deleting a group also deletes its security assignments, and making it again does not bring them back.")
}

func (m *Messages) nameTaken(rival *directory.Group) {
	summary := fmt.Sprintf("The name %q is taken", rival.Name)
	if !rival.Editable() {
		m.Fail(Name, summary, fmt.Sprintf("A group of the type %s has it, and names are unique across all types. Choose another.", rival.Type))
		return
	}
	m.Fail(Name, summary, "To manage that group, import it:",
		indented([]string{"import {", "  to = epm_group.NAME", fmt.Sprintf("  id = %q", rival.Name), "}"}),
		"If you have only renamed the resource, add a moved block instead. Without one the group would be deleted, with its security assignments.")
}

// GroupResult words what an apply did. verb is "create", "update" or "delete".
func GroupResult(verb, name string, r reconcile.GroupResult) (m Messages) {
	m.lockOut(NoArgument, r.Protected)
	switch summary := fmt.Sprintf("Could not %s the group %q", verb, name); {
	case r.Rival != nil:
		m.nameTaken(r.Rival)
	case len(r.Lost) > 0:
		m.Fail(NoArgument, fmt.Sprintf("%s did not survive the update of %q", counted(len(r.Lost), "member"), name), named(r.Lost),
			"They were sent with the update, and a read no longer shows them. The next apply adds back those that a membership resource lists; add the others by hand.")
	case r.Done || len(r.Protected) > 0:
	case r.Write == nil:
		m.Fail(NoArgument, failureSummary(r.Err, summary), explainRead(r.Err), whyNoEditWasSent(r.Err))
	default:
		m.Fail(NoArgument, summary, editFailure(r), afterFailedEdit(verb, r.Write))
	}
	return m
}

func whyNoEditWasSent(err error) string {
	if errors.Is(err, reconcile.ErrUnsettled) || errors.Is(err, reconcile.ErrHidden) {
		return "Nothing was sent: an update must carry the present members, or it could drop one or put a leaver back."
	}
	return "Nothing was sent. Apply again once the cause is gone."
}

func editFailure(r reconcile.GroupResult) string {
	var words, unread string
	switch result := r.Write.Result; {
	case r.Write.Err != nil:
		words = explainWrite(r.Write.Err)
	case len(result.Failures) > 0:
		words = indented([]string{result.Failures[0].Reason})
	case result.Counts.Failed > 0:
		words = "EPM refused, and gave no reason."
	}
	if r.Err != nil {
		unread = paragraphs("The read after it failed:", explain(r.Err))
	}
	return cmp.Or(paragraphs(words, unread), notShown+".")
}

func afterFailedEdit(verb string, write *reconcile.Write) string {
	if verb == "create" && write.MayHaveActed() {
		return "No state is saved. If the group exists after all, the next plan says so, and how to import it."
	}
	return "Apply again once the cause is gone."
}
