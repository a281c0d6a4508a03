package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
)

type userOffboardingResource struct{ configured }

func newUserOffboardingResource() epmResource { return &userOffboardingResource{} }

func (*userOffboardingResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindOffboarding)
}

func (*userOffboardingResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	addMessages(&resp.Diagnostics, message.NoImport("it takes what the listed logins still have, and touches nobody else"))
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
	} else {
		prior.Removed = r.removedByFailedCreates(ctx, &resp.Diagnostics)
	}
	if resp.Diagnostics.HasError() {
		return
	}
	planned := plan.offboarding()
	if r.provider == nil {
		prior.Memory.Unresolved.Unchecked = true
	} else {
		found := r.provider.PlanOffboarding(ctx, prior, planned, readTimeout(ctx, plan.Timeouts, &resp.Diagnostics))
		addMessages(&resp.Diagnostics, message.OffboardingPlan(found))
	}
	plan.Unresolved = types.ListUnknown(types.StringType) // Every update looks at EPM again.
	switch {
	case req.State.Raw.IsNull() || isPartial(plan.Logins) || plan.UnassignRoles.IsUnknown() || prior.NeedsApply(planned):
		plan.expectApply()
	case req.Plan.Raw.Equal(req.State.Raw):
		return
	default:
		plan.setAccess(prior.Relisted(planned))
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
}

// removedByFailedCreates keeps the plan of a retry from taking for a typo someone whom the first attempt has offboarded.
func (r *userOffboardingResource) removedByFailedCreates(ctx context.Context, diags *diag.Diagnostics) map[string]access.Removed {
	removed := map[string]access.Removed{}
	for _, earlier := range r.replacements[access.KindOffboarding].failedCreates() {
		var model offboardingModel
		diags.Append(earlier.attributes.Get(ctx, &model)...)
		maps.Copy(removed, model.state(ctx, earlier, diags).Removed)
	}
	return removed
}

func (r *userOffboardingResource) apply(ctx context.Context, call applyCall) {
	var model, before offboardingModel
	var prior access.OffboardingState
	call.diags.Append(call.plan.Get(ctx, &model)...)
	if !call.prior.Raw.IsNull() {
		call.diags.Append(call.prior.Get(ctx, &before)...)
		prior = before.state(ctx, call.private, call.diags)
	}
	if call.diags.HasError() {
		return
	}
	if call.isCreate {
		prior.Applied = access.Offboarding{} // Its plan has treated every login as added.
	}
	result := r.provider.Offboard(ctx, prior, model.offboarding(), call.timeouts(ctx))
	addMessages(call.diags, message.OffboardingResult(model.offboarding(), result))
	if result.State != nil {
		model.save(ctx, *result.State, call.state, call.private, call.diags)
	}
}

func (m *offboardingModel) save(ctx context.Context, state access.OffboardingState, to *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	m.setAccess(state)
	m.Unresolved = unresolvedValue(state.Memory.Unresolved)
	diags.Append(to.Set(ctx, m)...)
	saveMemory(ctx, private, state.Memory, diags)
}

func (r *userOffboardingResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var model offboardingModel
	resp.Diagnostics.Append(req.State.Get(ctx, &model)...)
	state := model.state(ctx, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if r.provider == nil {
		state.Memory.Unresolved.Unchecked = true
		saveMemory(ctx, resp.Private, state.Memory, &resp.Diagnostics)
		return
	}
	state, watch, err := r.provider.RefreshOffboarding(ctx, state, readTimeout(ctx, model.Timeouts, &resp.Diagnostics))
	if err != nil {
		addMessages(&resp.Diagnostics, message.RefreshFailure("the leavers' access", err))
		return
	}
	addMessages(&resp.Diagnostics, message.OffboardingWatch(watch))
	model.save(ctx, state, &resp.State, resp.Private, &resp.Diagnostics)
}

// Delete only forgets the resource: giving access back is for a person to decide.
func (*userOffboardingResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
}
