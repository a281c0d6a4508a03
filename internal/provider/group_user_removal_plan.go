package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

// ModifyPlan runs again during apply and must then plan the same values. So they
// come from configuration and state alone, and live data goes into warnings.
func (r *groupUserRemovalResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var plan, prior removalModel
	var priorState access.RemovalState
	if !req.State.Raw.IsNull() {
		resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
		priorState = prior.state(ctx, req.Private, &resp.Diagnostics)
	}
	if req.Plan.Raw.IsNull() {
		r.warnOfDroppedMembers(ctx, prior, priorState, nil, &resp.Diagnostics)
		return
	}
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	if resp.Diagnostics.HasError() {
		return
	}

	var state access.RemovalState
	switch {
	case plan.GroupName.IsUnknown():
		plan.ID = types.StringUnknown()
	case ident.Same(plan.group(), prior.group()):
		plan.ID = prior.ID
		state = priorState
	default:
		plan.ID = idOf(plan.group())
	}
	if state.IsNew() && !req.State.Raw.IsNull() {
		resp.RequiresReplace.Append(path.Root("group_name"))
	}

	if req.State.Raw.IsNull() {
		state = r.afterFailedCreate(ctx, plan.group(), &resp.Diagnostics)
	}

	removal := plan.removal(state)
	if r.provider == nil {
		removal.Prior.Memory.Unresolved.Unchecked = true
	}
	partial := isPartial(plan.Logins)
	if partial && len(removal.Logins) == 0 {
		addMessages(&resp.Diagnostics, message.RemovalUnknown())
	}
	if r.provider != nil && !plan.GroupName.IsUnknown() {
		found := r.provider.PlanRemoval(ctx, removal, access.Planning{Partial: partial}, readTimeout(ctx, plan.Timeouts, &resp.Diagnostics))
		addMessages(&resp.Diagnostics, message.RemovalPlan(found))
	}
	switch {
	case priorState.IsNew() || plan.GroupName.IsUnknown():
	case state.IsNew(): // The resource names another group now.
		r.warnOfDroppedMembers(ctx, prior, priorState, nil, &resp.Diagnostics)
	case !partial:
		r.warnOfDroppedMembers(ctx, prior, priorState, removal.Logins, &resp.Diagnostics)
	}
	mayRunJob := partial || removal.MayRunJob()
	if mayRunJob {
		plan.Unresolved = types.ListUnknown(types.StringType) // The framework has done this for any other update.
		plan.expectJob()
	} else {
		state = removal.Applied(state)
		plan.setJob(state.Job)
		plan.setMembership(state.Membership)
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
}

func (r *groupUserRemovalResource) warnOfDroppedMembers(ctx context.Context, prior removalModel, state access.RemovalState, planned []string, diags *diag.Diagnostics) {
	if r.provider == nil {
		return
	}
	members := r.provider.DroppedMembers(ctx, prior.group(), state, planned, readTimeout(ctx, prior.Timeouts, diags))
	addMessages(diags, message.DroppedMembers(prior.group(), members))
}

// afterFailedCreate is the state that a create of the group starts from.
func (r *groupUserRemovalResource) afterFailedCreate(ctx context.Context, group string, diags *diag.Diagnostics) access.RemovalState {
	for _, earlier := range r.replacements[access.KindRemoval].failedCreates() {
		var name string
		_ = rawEntries(earlier.attributes.Raw)["group_name"].As(&name) // The schema has fixed its type.
		if ident.Same(name, group) {
			var model removalModel
			diags.Append(earlier.attributes.Get(ctx, &model)...)
			return model.state(ctx, earlier, diags).ForReplacement()
		}
	}
	return access.RemovalState{}
}
