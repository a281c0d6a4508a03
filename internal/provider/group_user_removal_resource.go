package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/reconcile"
	"terraform-provider-epm/internal/report"
)

type groupUserRemovalResource struct{ configured }

func newGroupUserRemovalResource() epmResource { return &groupUserRemovalResource{} }

func (*groupUserRemovalResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindRemoval)
}

func (*groupUserRemovalResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics.Append(diagnostics(report.NoImport("it removes the listed logins that are members, and touches nobody else"))...)
}

func (r *groupUserRemovalResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var model removalModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	timeouts := applyTimeouts(ctx, model.Timeouts, model.Timeouts.Create, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	result := r.apply(ctx, &model, access.RemovalState{}, timeouts, &resp.Diagnostics)
	if result.JobErr != nil || result.Overrun != nil {
		return // There is no result to keep, and without state the create is planned again.
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	saveRemovalPrivately(ctx, resp.Private, result.State, &resp.Diagnostics)
}

func (r *groupUserRemovalResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var model, prior removalModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
	state := prior.state(ctx, req.Private, &resp.Diagnostics)
	timeouts := applyTimeouts(ctx, model.Timeouts, model.Timeouts.Update, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	result := r.apply(ctx, &model, state, timeouts, &resp.Diagnostics)
	model.Logins = stringList(result.State.Logins)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	saveRemovalPrivately(ctx, resp.Private, result.State, &resp.Diagnostics)
}

// apply carries out the plan, fills in its computed attributes, and reports.
func (r *groupUserRemovalResource) apply(ctx context.Context, model *removalModel, prior access.RemovalState, timeouts reconcile.Timeouts, diags *diag.Diagnostics) reconcile.RemovalResult {
	removal := model.removal(prior)
	result := r.provider.Remove(ctx, removal, timeouts)
	model.setJob(result.State.Job)
	model.setMembership(result.State.Membership)
	r.provider.addMessages(diags, report.RemovalResult(removal, result, timeouts.Write))
	return result
}

func (r *groupUserRemovalResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	if r.provider == nil {
		return
	}
	var model removalModel
	resp.Diagnostics.Append(req.State.Get(ctx, &model)...)
	state := model.state(ctx, req.Private, &resp.Diagnostics)
	timeout := readTimeout(ctx, model.Timeouts, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	refreshed := r.provider.RefreshRemoval(ctx, model.group(), state, timeout)
	r.provider.addMessages(&resp.Diagnostics, report.RemovalRefresh(model.group(), refreshed))
	state = refreshed.State
	model.setMembership(state.Membership)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	saveRemovalPrivately(ctx, resp.Private, state, &resp.Diagnostics)
}

// Delete only forgets the resource: adding people back would grant access.
func (*groupUserRemovalResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
}
