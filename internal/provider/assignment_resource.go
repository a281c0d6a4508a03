package provider

import (
	"cmp"
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

// assignmentResource is epm_group_membership, epm_role_assignment, or the
// exclusive form of either.
type assignmentResource struct {
	configured
	// kind has neither name nor logins.
	kind access.Assignment
}

func newAssignmentResource(kind access.Assignment) func() epmResource {
	return func() epmResource { return &assignmentResource{kind: kind} }
}

func (r *assignmentResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(r.kind.Kind())
}

func (r *assignmentResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	planning := access.Planning{Unchanged: req.Plan.Raw.Equal(req.State.Raw)}
	plan := r.get(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	prior := plan // Decoding a long list twice would slow every unchanged plan.
	if !planning.Unchanged {
		prior = r.get(ctx, req.State, &resp.Diagnostics)
	}
	latest := cmp.Or(plan, prior)
	change := access.AssignmentChange{Prior: r.state(ctx, prior, req.Private, &resp.Diagnostics), Planned: r.assignment(plan)}
	if resp.Diagnostics.HasError() || latest == nil {
		return
	}

	if prior == nil {
		change.ListedByFailedCreate = r.listedByFailedCreates(ctx, change.Planned.Target, &resp.Diagnostics)
	}

	if planning.Unchanged && change.HasGrantsToSettle() {
		// The lists are equal, so only an unknown attribute can make Terraform call Update.
		planning.Unchanged = false
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("id"), types.StringUnknown())...)
	} else if !planning.Unchanged && plan != nil {
		planning.Partial = isPartial(plan.Logins)
		if !plan.Name.IsUnknown() {
			resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("id"), idOf(plan.Name.ValueString()))...)
		}
	}

	canPreview := r.provider != nil && !latest.Name.IsUnknown()
	changesExclusiveList := r.kind.Exclusive && plan != nil && !planning.Unchanged
	if changesExclusiveList && (planning.Partial || !canPreview) {
		addMessages(&resp.Diagnostics, message.ExclusiveUnknown(change.Planned.Target))
	}
	if canPreview {
		found := r.provider.PlanAssignment(ctx, change, planning, readTimeout(ctx, latest.Timeouts, &resp.Diagnostics))
		addMessages(&resp.Diagnostics, message.AssignmentPlan(found))
	}
}

// listedByFailedCreates lets the plan of a retry tell an old failure from a new one.
func (r *assignmentResource) listedByFailedCreates(ctx context.Context, target access.Target, diags *diag.Diagnostics) []string {
	var listed []string
	if r.kind.Exclusive {
		return nil
	}
	for _, earlier := range r.replacements[r.kind.Kind()].failedCreates() {
		state := r.state(ctx, r.get(ctx, earlier.attributes, diags), earlier, diags)
		if state.Target.Is(target) {
			listed = append(listed, state.LastApplied()...)
		}
	}
	return listed
}

func (r *assignmentResource) apply(ctx context.Context, call applyCall) {
	prior := r.get(ctx, call.prior, call.diags)
	plan := r.get(ctx, tfsdk.State(call.plan), call.diags)
	change := access.AssignmentChange{Prior: r.state(ctx, prior, call.private, call.diags), Planned: r.assignment(plan)}
	if call.diags.HasError() {
		return
	}
	state := r.assign(ctx, change, call.timeouts(ctx), call.diags)
	r.save(ctx, *plan, state, call.state, call.private, call.diags)
}

func (r *assignmentResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	prior := r.get(ctx, req.State, &resp.Diagnostics)
	change := access.AssignmentChange{Prior: r.state(ctx, prior, req.Private, &resp.Diagnostics)}
	if resp.Diagnostics.HasError() || !r.provider.isKnown(&resp.Diagnostics, message.NotConfigured()) {
		return
	}
	state := r.assign(ctx, change, applyTimeouts(ctx, prior.Timeouts, prior.Timeouts.Delete, &resp.Diagnostics), &resp.Diagnostics)
	r.save(ctx, *prior, state, &resp.State, resp.Private, &resp.Diagnostics)
}

// assign returns the state to save, which is nil for none.
func (r *assignmentResource) assign(ctx context.Context, change access.AssignmentChange, timeouts reconcile.Timeouts, diags *diag.Diagnostics) *access.Assignment {
	result := r.provider.Assign(ctx, change, timeouts)
	addMessages(diags, message.AssignmentResult(result))
	return result.State
}

func (r *assignmentResource) save(ctx context.Context, model assignmentModel, state *access.Assignment, to *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	if state == nil {
		return
	}
	if !ident.Same(state.Target.Name, model.Name.ValueString()) {
		model.Name = types.StringValue(state.Target.Name) // An unfinished move keeps the old name.
	}
	model.Logins = stringList(state.Logins)
	model.ID = idOf(model.Name.ValueString())
	r.set(ctx, to, &model, diags)
	saveMemory(ctx, private, state.Memory, diags)
}

func (r *assignmentResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	model := r.get(ctx, req.State, &resp.Diagnostics)
	before := r.state(ctx, model, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() || r.provider == nil {
		return
	}
	state, watch, err := r.provider.RefreshAssignment(ctx, *before, readTimeout(ctx, model.Timeouts, &resp.Diagnostics))
	if err != nil {
		addMessages(&resp.Diagnostics, message.RefreshFailure(message.HoldersOf(before.Target), err))
		return
	}
	addMessages(&resp.Diagnostics, message.AssignmentWatch(watch))
	saveMemory(ctx, resp.Private, state.Memory, &resp.Diagnostics)
	if !slices.Equal(state.Logins, before.Logins) {
		model.Logins = stringList(state.Logins)
		r.set(ctx, &resp.State, model, &resp.Diagnostics)
	}
}

func (r *assignmentResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	if !r.kind.Exclusive {
		addMessages(&resp.Diagnostics, message.NoImport("it adds the listed logins that are missing, and touches nobody else"))
		return
	}
	if !r.provider.isKnown(&resp.Diagnostics, message.NotConfigured()) {
		return
	}
	target := access.Target{IsRole: r.kind.Target.IsRole, Name: ident.Trim(req.ID)}
	state, watch, err := r.provider.ImportAssignment(ctx, target, defaultReadTimeout)
	addMessages(&resp.Diagnostics, message.AssignmentImport(target, watch, err))
	if resp.Diagnostics.HasError() {
		return
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root(string(message.NameOf(target))), req.ID)...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), idOf(req.ID))...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("logins"), stringList(state.Logins))...)
}

// MoveState lets a moved block turn a plain resource into an exclusive one, or back.
func (r *assignmentResource) MoveState(ctx context.Context) []resource.StateMover {
	other := access.Assignment{Target: r.kind.Target, Exclusive: !r.kind.Exclusive}
	return []resource.StateMover{{
		SourceSchema: new(assignmentSchema(ctx, other)),
		StateMover: func(_ context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
			if req.SourceTypeName == string(other.Kind()) && req.SourceState != nil {
				resp.TargetState.Raw = req.SourceState.Raw
			}
		},
	}}
}
