package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

// epmResource is what every resource of this provider implements. Its schema has
// environmentAttribute, which guardedResource fills in.
type epmResource interface {
	resource.ResourceWithConfigure
	resource.ResourceWithModifyPlan
	resource.ResourceWithImportState
}

// guardedResource puts the environment guard before every call of a resource, so that
// no resource can forget it. Create needs no check, since it follows a plan and has no state.
type guardedResource struct {
	epmResource
	guard   *environmentGuard
	unknown unknownConfig
}

var _ resource.ResourceWithMoveState = (*guardedResource)(nil)

func guarded(newResource func() epmResource) func() resource.Resource {
	return func() resource.Resource {
		return &guardedResource{epmResource: newResource(), guard: &environmentGuard{}}
	}
}

func (r *guardedResource) Configure(ctx context.Context, req resource.ConfigureRequest, resp *resource.ConfigureResponse) {
	if shared, ok := req.ProviderData.(*resourceData); ok {
		r.guard = shared.guard
		r.unknown = shared.unknown
	}
	r.epmResource.Configure(ctx, req, resp)
}

func (r *guardedResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	takesPresent := r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	r.guard.addMessages(&resp.Diagnostics, r.unknown.messages(false))
	r.epmResource.Read(ctx, req, resp)
	if takesPresent && !resp.Diagnostics.HasError() {
		r.guard.announce(ctx, req.State, &resp.Diagnostics)
		if !resp.State.Raw.IsNull() {
			resp.Diagnostics.Append(resp.State.SetAttribute(ctx, environmentPath, r.guard.present)...)
		}
	}
}

func (r *guardedResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	takesPresent := r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	r.epmResource.ModifyPlan(ctx, req, resp)
	if resp.Diagnostics.HasError() || resp.Plan.Raw.IsNull() {
		return
	}
	unchanged := resp.Plan.Raw.Equal(req.State.Raw)
	if !req.State.Raw.IsNull() {
		r.guard.addMessages(&resp.Diagnostics, r.unknown.messages(unchanged))
	}
	if unchanged {
		return
	}
	if takesPresent { // The plan has skipped the refresh.
		r.guard.announce(ctx, req.State, &resp.Diagnostics)
	}
	forcesUpdate := isEnvironmentUnknown(ctx, tfsdk.State(resp.Plan), &resp.Diagnostics) && req.Plan.Raw.Equal(req.State.Raw)
	if !forcesUpdate {
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, environmentPath, r.guard.planned())...)
	}
}

func (r *guardedResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	r.epmResource.Update(ctx, req, resp)
	if isEnvironmentUnknown(ctx, resp.State, &resp.Diagnostics) {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, environmentPath, r.guard.present)...)
	}
}

func (r *guardedResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	r.guard.check(ctx, req.State, &resp.Diagnostics)
	if !resp.Diagnostics.HasError() {
		r.epmResource.Delete(ctx, req, resp)
	}
}

func (r *guardedResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	r.epmResource.ImportState(ctx, req, resp)
	if !resp.Diagnostics.HasError() {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, environmentPath, r.guard.present)...)
	}
}

func (r *guardedResource) MoveState(ctx context.Context) []resource.StateMover {
	if mover, ok := r.epmResource.(resource.ResourceWithMoveState); ok {
		return mover.MoveState(ctx)
	}
	return nil
}
