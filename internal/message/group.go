package message

import (
	"cmp"
	"errors"
	"fmt"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/reconcile"
)

// GroupPlan tells a reviewer what the plan's diff cannot.
func GroupPlan(plan reconcile.GroupPlan) Messages {
	var m Messages
	switch {
	case plan.ReadErr != nil:
		return ReadFailure("EPM's groups", plan.ReadErr)
	case plan.OwnedTwice != nil:
		m.ownedTwice(plan.OwnedTwice.Name)
	case plan.TakenByResource != "":
		m.nameTakenByResource(plan.TakenByResource)
	case plan.GroupWithName != nil:
		m.nameTaken(plan.GroupWithName)
	case len(plan.Clashes.DeletedGroups) > 0:
		m.clashes(NoArgument, plan.Clashes)
	case plan.Deletion != nil:
		m.deletion(*plan.Deletion)
	default:
		m.clashes(Name, plan.Clashes)
		if plan.Hidden {
			m.hidden()
		}
	}
	return m
}

func (m *Messages) deletion(d access.Deletion) {
	m.changes(d.Changes)
	m.lockOut(NoArgument, d.Protected)
	m.overLimit(d.Overrun)
	if d.IsHeldBack() {
		return
	}
	m.Warn(NoArgument, fmt.Sprintf("%s will lose the group %q", counted(len(d.Members), "member"), d.Group.Name),
		someNamed(d.Members), unseenMembers(d),
		"Deleting a group also deletes its security assignments, and making it again does not bring them back.")
}

// deleted names every member, since some may have joined after the plan was reviewed.
func (m *Messages) deleted(d access.Deletion) {
	if len(d.Members) > 0 || d.Unseen {
		m.Warn(NoArgument, fmt.Sprintf("%s lost the group %q", counted(len(d.Members), "member"), d.Group.Name),
			named(d.Members), unseenMembers(d), "These had the group's access when it was deleted.")
	}
}

func unseenMembers(d access.Deletion) string {
	if d.Unseen {
		return "There may be more, since EPM does not show every member."
	}
	return ""
}

const (
	renameFirst = "If another epm_group gives up this name by a rename, apply that rename first, and use the name in a later apply."
	movedAdvice = "If you have only renamed the resource, add a moved block. Without one the group would be deleted, with its security assignments."
)

func (m *Messages) nameTaken(other *directory.Group) {
	summary := fmt.Sprintf("The name %q is taken", other.Name)
	if !other.Editable() {
		m.Fail(Name, summary, fmt.Sprintf("A group of the type %s has that name, and an EPM group cannot share it. Choose another name.", other.Type))
		return
	}
	m.Fail(Name, summary, "If no epm_group manages that group yet, import it:",
		indented([]string{"import {", "  to = epm_group.NAME", fmt.Sprintf("  id = %q", other.Name), "}"}),
		movedAdvice, renameFirst)
}

func (m *Messages) nameTakenByResource(name string) {
	m.Fail(Name, fmt.Sprintf("The name %q is taken", name),
		"An epm_group in this configuration or its state has that name already.",
		"If this resource is being replaced, that would delete the group, with its members and security assignments. "+
			"Plan without -replace or replace_triggered_by. If the resource is tainted, run terraform untaint on it.",
		movedAdvice, renameFirst)
}

func (m *Messages) ownedTwice(name string) {
	m.Fail(Name, fmt.Sprintf("Two epm_group resources own the group %q", name),
		"Each would undo the other's changes, and destroying one would delete the other's group.",
		"If one renames the group and the other imports the old name, take out the import. "+renameFirst,
		"If both are in state already, make Terraform forget one of them:", removedBlock(access.KindGroup))
}

// GroupResult words what an apply did. verb is "create", "update" or "delete".
func GroupResult(verb, name string, r reconcile.GroupResult) Messages {
	var m Messages
	summary := fmt.Sprintf("Could not %s the group %q", verb, name)
	switch {
	case r.GroupWithName != nil:
		m.nameTaken(r.GroupWithName)
	case r.Deletion != nil && len(r.Deletion.Protected) > 0:
		m.lockOut(NoArgument, r.Deletion.Protected)
	case r.Deletion != nil && r.Deletion.IsHeldBack():
		m.stoppedAtLimit(*r.Deletion.Overrun)
	case len(r.Lost) > 0:
		m.Fail(NoArgument, fmt.Sprintf("%s went missing in the update of %q", counted(len(r.Lost), "member"), name), named(r.Lost),
			"The provider sent them with the update, but EPM no longer lists them in the group. "+
				"The next apply adds back those that a membership resource or epm_access lists. Add the others by hand.")
	case r.Gone && r.Deletion != nil:
		m.deleted(*r.Deletion)
	case r.Gone || r.State != nil:
	case r.Write == nil:
		m.Fail(NoArgument, failureSummary(r.Err, summary), explainRead(r.Err), whyNoEditWasSent(r.Err))
	default:
		m.Fail(NoArgument, summary, editFailure(r), afterFailedEdit(verb, r.Write))
	}
	return m
}

func whyNoEditWasSent(err error) string {
	if errors.Is(err, reconcile.ErrUnconfirmedWrite) || errors.Is(err, reconcile.ErrHidden) {
		return "Nothing was sent. An update must include the group's present members, and the provider could not find out who they are. " +
			"A wrong list could remove a member, or put a leaver back."
	}
	return "Nothing was sent. Fix the cause and apply again."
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
	if r.Err != nil && !errors.Is(r.Err, reconcile.ErrDown) {
		unread = paragraphs("The read after it failed:", explain(r.Err))
	}
	return cmp.Or(paragraphs(words, unread), notShown+".")
}

func afterFailedEdit(verb string, write *reconcile.Write) string {
	if verb == "create" && write.EditResult() != access.ResultRefused {
		return "No state is saved. If the group exists after all, the next plan says so, and how to import it."
	}
	return "Fix the cause and apply again."
}
