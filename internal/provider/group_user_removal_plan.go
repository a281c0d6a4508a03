package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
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
	case ident.Key(plan.group()) == ident.Key(prior.group()):
		plan.ID, state = prior.ID, prior.state(ctx, req.Private, &resp.Diagnostics)
	default:
		plan.ID = types.StringValue(strings.ToLower(plan.group()))
	}
	if state.IsNew() && !req.State.Raw.IsNull() {
		resp.RequiresReplace.Append(groupNamePath)
	}

	logins := knownStrings(plan.Logins)
	partial := plan.Logins.IsUnknown() || len(logins) < len(plan.Logins.Elements())
	listed := ident.NewSet(logins)
	toSend := state.ToSend(listed)
	if needsJob := len(toSend) > 0 || partial; needsJob || state.IsNew() {
		plan.expectJob()
		if needsJob && r.provider != nil && !plan.GroupName.IsUnknown() {
			p := preview{provider: r.provider, group: plan.group(), listed: listed, toSend: ident.NewSet(toSend), partial: partial}
			resp.Diagnostics.Append(p.diagnostics(ctx, plan.readTimeout(ctx, &resp.Diagnostics))...)
		}
	} else {
		state = state.Relisted(logins)
		plan.setJob(state.Job)
		plan.setMembership(state.Membership)
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
}
