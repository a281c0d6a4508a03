package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/report"
)

// ModifyPlan runs again during apply and must then plan the same values. So they
// come from configuration and state alone, and live data goes into warnings.
func (r *groupUserRemovalResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.Plan.Raw.IsNull() {
		return
	}
	var plan, prior removalModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	if !req.State.Raw.IsNull() {
		resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
	}
	if resp.Diagnostics.HasError() {
		return
	}

	var state access.RemovalState
	switch {
	case plan.GroupName.IsUnknown():
		plan.ID = types.StringUnknown()
	case ident.Same(plan.group(), prior.group()):
		plan.ID, state = prior.ID, prior.state(ctx, req.Private, &resp.Diagnostics)
	default:
		plan.ID = idOf(plan.group())
	}
	if state.IsNew() && !req.State.Raw.IsNull() {
		resp.RequiresReplace.Append(path.Root("group_name"))
	}

	logins := knownStrings(plan.Logins)
	partial := isPartial(plan.Logins)
	listed := ident.NewSet(logins)
	toSend := state.ToSend(listed)
	if r.provider != nil && !plan.GroupName.IsUnknown() {
		preview := report.RemovalPreview{
			Group: plan.group(), Prior: state.Logins, Listed: listed, ToSend: ident.NewSet(toSend), Partial: partial,
			RemovalPlan: r.provider.PlanRemoval(ctx, plan.group(), listed, readTimeout(ctx, plan.Timeouts, &resp.Diagnostics)),
		}
		r.provider.judge(&resp.Diagnostics, preview.Messages())
	}
	if len(toSend) > 0 || partial || state.IsNew() {
		plan.expectJob()
	} else {
		state = state.Relisted(logins)
		plan.setJob(state.Job)
		plan.setMembership(state.Membership)
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
}
