package provider

import (
	"context"

	"terraform-provider-epm/internal/report"

	"github.com/hashicorp/terraform-plugin-framework/diag"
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

// guardedResource puts the environment guard before every call of a resource, a check of
// the audit log after every write, and the environment in every warning, so that no resource
// can forget them.
type guardedResource struct {
	epmResource
	guard   *environmentGuard
	unknown unknownConfig
	// provider is nil while the provider's configuration is unknown.
	provider *providerData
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
		r.provider = shared.provider
	}
	r.epmResource.Configure(ctx, req, resp)
}

func (r *guardedResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer r.guard.addToWarnings(&resp.Diagnostics)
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
	defer r.guard.addToWarnings(&resp.Diagnostics)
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
		resp.Plan.Raw = withAttribute(resp.Plan.Raw, "environment", r.guard.planned())
	}
}

// Create needs no environment guard, since it follows a plan and has no state.
func (r *guardedResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer r.guard.addToWarnings(&resp.Diagnostics)
	r.epmResource.Create(ctx, req, resp)
	r.reportLostResults(&resp.Diagnostics, true)
}

func (r *guardedResource) reportLostResults(diags *diag.Diagnostics, isCreate bool) {
	if r.provider != nil {
		r.provider.addMessages(diags, report.LostResults(r.provider.TakeLostResults(), isCreate))
	}
}

func (r *guardedResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer r.guard.addToWarnings(&resp.Diagnostics)
	r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	r.epmResource.Update(ctx, req, resp)
	r.reportLostResults(&resp.Diagnostics, false)
	if isEnvironmentUnknown(ctx, resp.State, &resp.Diagnostics) {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, environmentPath, r.guard.present)...)
	}
}

func (r *guardedResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer r.guard.addToWarnings(&resp.Diagnostics)
	r.guard.check(ctx, req.State, &resp.Diagnostics)
	if !resp.Diagnostics.HasError() {
		r.epmResource.Delete(ctx, req, resp)
		r.reportLostResults(&resp.Diagnostics, false)
	}
}

func (r *guardedResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	defer r.guard.addToWarnings(&resp.Diagnostics)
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
