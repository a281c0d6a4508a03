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
	"terraform-provider-epm/internal/report"
)

var (
	_ resource.ResourceWithConfigure   = (*assignmentResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*assignmentResource)(nil)
	_ resource.ResourceWithImportState = (*assignmentResource)(nil)
	_ resource.ResourceWithMoveState   = (*assignmentResource)(nil)
)

// assignmentResource is epm_group_membership, epm_role_assignment, or the
// exclusive form of either.
type assignmentResource struct {
	configured
	// kind has neither name nor logins.
	kind access.Assignment
}

func newAssignmentResource(target access.Target, exclusive bool) func() resource.Resource {
	return func() resource.Resource {
		return &assignmentResource{kind: access.Assignment{Target: target, Exclusive: exclusive}}
	}
}

func (r *assignmentResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(r.kind.Kind())
}

func (r *assignmentResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	planning := access.Planning{Unchanged: req.Plan.Raw.Equal(req.State.Raw)}
	plan := r.get(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	prior := plan
	if !planning.Unchanged {
		prior = r.get(ctx, req.State, &resp.Diagnostics)
	}
	switch {
	case resp.Diagnostics.HasError() || plan == nil && prior == nil || plan != nil && plan.Name.IsUnknown():
		return
	case plan != nil && !planning.Unchanged:
		planning.Partial = isPartial(plan.Logins)
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("id"), idOf(plan.Name.ValueString()))...)
	}
	if r.provider != nil {
		change := access.Change{Prior: r.assignment(prior), Planned: r.assignment(plan)}
		found := r.provider.PlanAssignment(ctx, change, planning, readTimeout(ctx, cmp.Or(plan, prior).Timeouts, &resp.Diagnostics))
		r.provider.addPlanMessages(&resp.Diagnostics, report.AssignmentPlan(found))
	}
}

func (r *assignmentResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	if plan := r.get(ctx, tfsdk.State(req.Plan), &resp.Diagnostics); plan != nil {
		r.apply(ctx, nil, plan, plan.Timeouts.Create, &resp.State, &resp.Diagnostics)
	}
}

func (r *assignmentResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	prior := r.get(ctx, req.State, &resp.Diagnostics)
	if plan := r.get(ctx, tfsdk.State(req.Plan), &resp.Diagnostics); plan != nil {
		r.apply(ctx, prior, plan, plan.Timeouts.Update, &resp.State, &resp.Diagnostics)
	}
}

func (r *assignmentResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	if prior := r.get(ctx, req.State, &resp.Diagnostics); prior != nil && r.ready(&resp.Diagnostics) {
		r.apply(ctx, prior, nil, prior.Timeouts.Delete, &resp.State, &resp.Diagnostics)
	}
}

func (r *assignmentResource) apply(ctx context.Context, prior, plan *assignmentModel, write timeoutOf, state *tfsdk.State, diags *diag.Diagnostics) {
	saved := *cmp.Or(plan, prior)
	change := access.Change{Prior: r.assignment(prior), Planned: r.assignment(plan)}
	result := r.provider.Assign(ctx, change, applyTimeouts(ctx, saved.Timeouts, write, diags))
	r.provider.addMessages(diags, report.AssignmentResult(result))
	if result.State == nil {
		return
	}
	if name := result.State.Target.Name; !ident.Same(name, saved.Name.ValueString()) {
		saved.Name = types.StringValue(name)
	}
	saved.Logins, saved.ID = stringList(result.State.Logins), idOf(saved.Name.ValueString())
	r.set(ctx, state, &saved, diags)
}

func (r *assignmentResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	model := r.get(ctx, req.State, &resp.Diagnostics)
	if r.provider == nil || model == nil {
		return
	}
	before := *r.assignment(model)
	state, watch, err := r.provider.RefreshAssignment(ctx, before, readTimeout(ctx, model.Timeouts, &resp.Diagnostics))
	if err != nil {
		r.provider.addMessages(&resp.Diagnostics, report.RefreshFailure(report.HoldersOf(before.Target), err))
		return
	}
	r.provider.addMessages(&resp.Diagnostics, report.AssignmentWatch(watch))
	if !slices.Equal(state.Logins, before.Logins) {
		model.Logins = stringList(state.Logins)
		r.set(ctx, &resp.State, model, &resp.Diagnostics)
	}
}

func (r *assignmentResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	if !r.kind.Exclusive {
		resp.Diagnostics.Append(diagnostics(report.NoImport("it adds the listed logins that are missing, and touches nobody else"))...)
		return
	}
	if !r.ready(&resp.Diagnostics) {
		return
	}
	target := access.Target{IsRole: r.kind.Target.IsRole, Name: ident.Trim(req.ID)}
	state, watch, err := r.provider.ImportAssignment(ctx, target, defaultReadTimeout)
	if r.provider.addMessages(&resp.Diagnostics, report.AssignmentImport(target, watch, err)); resp.Diagnostics.HasError() {
		return
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root(string(report.NameOf(target))), req.ID)...)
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
