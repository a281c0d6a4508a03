package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/report"
)

type userOffboardingResource struct{ configured }

func newUserOffboardingResource() epmResource { return &userOffboardingResource{} }

func (*userOffboardingResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindOffboarding)
}

func (*userOffboardingResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics.Append(diagnostics(report.NoImport("it takes what the listed logins still have, and touches nobody else"))...)
}

func (r *userOffboardingResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	var plan, before offboardingModel
	var prior access.OffboardingState
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	if !req.State.Raw.IsNull() {
		resp.Diagnostics.Append(req.State.Get(ctx, &before)...)
		prior = before.state(ctx, req.Private, &resp.Diagnostics)
	}
	if resp.Diagnostics.HasError() {
		return
	}
	planned := plan.offboarding()
	if r.provider != nil {
		found := r.provider.PlanOffboarding(ctx, prior, planned, readTimeout(ctx, plan.Timeouts, &resp.Diagnostics))
		r.provider.addPlanMessages(&resp.Diagnostics, report.OffboardingPlan(found))
	}
	switch {
	case isPartial(plan.Logins) || plan.UnassignRoles.IsUnknown() || prior.NeedsApply(planned):
		plan.expectApply()
	case req.Plan.Raw.Equal(req.State.Raw):
		return
	default:
		plan.setAccess(prior.Relisted(planned))
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
}

func (r *userOffboardingResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var model offboardingModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	if resp.Diagnostics.HasError() {
		return
	}
	if r.apply(ctx, &model, access.OffboardingState{}, model.Timeouts.Create, resp.Private, &resp.Diagnostics) {
		resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	}
}

func (r *userOffboardingResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var model, before offboardingModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &before)...)
	prior := before.state(ctx, req.Private, &resp.Diagnostics)
	if !resp.Diagnostics.HasError() && r.apply(ctx, &model, prior, model.Timeouts.Update, resp.Private, &resp.Diagnostics) {
		resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	}
}

// apply fills in the model, and reports whether there is anything to save.
func (r *userOffboardingResource) apply(ctx context.Context, model *offboardingModel, prior access.OffboardingState, write timeoutOf,
	private privateState, diags *diag.Diagnostics,
) bool {
	result := r.provider.Offboard(ctx, prior, model.offboarding(), applyTimeouts(ctx, model.Timeouts, write, diags))
	r.provider.addMessages(diags, report.OffboardingResult(result, prior.IsNew()))
	if result.State == nil {
		return false
	}
	model.setAccess(*result.State)
	saveMemory(ctx, private, result.State.Memory, diags)
	return true
}

func (r *userOffboardingResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	if r.provider == nil {
		return
	}
	var model offboardingModel
	resp.Diagnostics.Append(req.State.Get(ctx, &model)...)
	state := model.state(ctx, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	state, watch, err := r.provider.RefreshOffboarding(ctx, state, readTimeout(ctx, model.Timeouts, &resp.Diagnostics))
	if err != nil {
		r.provider.addMessages(&resp.Diagnostics, report.RefreshFailure("the leavers' access", err))
		return
	}
	r.provider.addMessages(&resp.Diagnostics, report.OffboardingWatch(watch))
	model.setAccess(state)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	saveMemory(ctx, resp.Private, state.Memory, &resp.Diagnostics)
}

// Delete only forgets the resource: giving access back is for a person to decide.
func (*userOffboardingResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
}
