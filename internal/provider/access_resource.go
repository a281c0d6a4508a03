package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/report"
)

// accessResource is epm_access. Its rule is access.RosterChange.
type accessResource struct{ configured }

func newAccessResource() epmResource { return &accessResource{} }

func (*accessResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindAccess)
}

func (*accessResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics.Append(diagnostics(report.NoImport("it writes nothing where EPM matches users, which the data source epm_access can give you"))...)
}

func (r *accessResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if r.provider != nil {
		foundSecond := r.provider.CountRosterPlan(kindOfPlan(req))
		if foundSecond {
			resp.Diagnostics.Append(diagnostics(report.SecondRoster())...)
			return
		}
	}
	var change access.RosterChange
	if !req.State.Raw.IsNull() {
		change.Prior = rosterInState(ctx, req.State, req.Private, &resp.Diagnostics)
	}
	if req.Plan.Raw.IsNull() {
		resp.Diagnostics.Append(diagnostics(report.RosterDestroyed(change.Prior))...)
		return
	}

	planning := access.Planning{Unchanged: req.Plan.Raw.Equal(req.State.Raw)}
	if !planning.Unchanged && (r.provider == nil || !req.Config.Raw.IsFullyKnown()) {
		resp.Diagnostics.Append(diagnostics(report.RosterUnknown())...)
		return
	}
	change.Planned = rosterOf(req.Plan.Raw)
	if planning.Unchanged && change.Prior.HasOutdatedMemory() {
		// The arguments are equal, so only an unknown attribute can make Terraform call Update.
		planning.Unchanged = false
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, environmentPath, types.StringUnknown())...)
		resp.Diagnostics.Append(diagnostics(report.RosterMemoryOutdated(change.Prior))...)
	}
	if r.provider == nil || resp.Diagnostics.HasError() {
		return
	}
	configured := timeoutsOf(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	found := r.provider.PlanRoster(ctx, change, planning, readTimeout(ctx, configured, &resp.Diagnostics))
	r.provider.addPlanMessages(&resp.Diagnostics, report.RosterPlan(found))
}

func kindOfPlan(req resource.ModifyPlanRequest) access.RosterCall {
	switch {
	case req.State.Raw.IsNull():
		return access.RosterCreatePlan
	case req.Plan.Raw.IsNull():
		return access.RosterDestroyPlan
	}
	return access.RosterUpdatePlan
}

func (r *accessResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	configured := timeoutsOf(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	timeouts := applyTimeouts(ctx, configured, configured.Create, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	result := r.provider.ApplyRoster(ctx, access.RosterChange{Planned: rosterOf(req.Plan.Raw)}, timeouts)
	r.provider.addMessages(&resp.Diagnostics, report.RosterResult(result))
	if result.State != nil {
		resp.State.Raw = req.Plan.Raw
		saveMemory(ctx, resp.Private, result.State.Memory, &resp.Diagnostics)
	}
}

func (r *accessResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	change := access.RosterChange{Prior: rosterInState(ctx, req.State, req.Private, &resp.Diagnostics), Planned: rosterOf(req.Plan.Raw)}
	configured := timeoutsOf(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	timeouts := applyTimeouts(ctx, configured, configured.Update, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	result := r.provider.ApplyRoster(ctx, change, timeouts)
	r.provider.addMessages(&resp.Diagnostics, report.RosterResult(result))
	saveMemory(ctx, resp.Private, result.State.Memory, &resp.Diagnostics)
	resp.State.Raw = req.Plan.Raw
	if result.KeepsPriorArguments {
		resp.State.Raw = req.State.Raw
	}
	if result.Failed {
		saveUsers(ctx, &resp.State, result.State.Users, &resp.Diagnostics)
	}
}

func saveUsers(ctx context.Context, state *tfsdk.State, users map[string]access.Access, diags *diag.Diagnostics) {
	diags.Append(state.SetAttribute(ctx, path.Root("users"), usersValue(users))...)
}

func (r *accessResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	if r.provider == nil {
		return
	}
	before := rosterInState(ctx, req.State, req.Private, &resp.Diagnostics)
	timeout := readTimeout(ctx, timeoutsOf(ctx, req.State, &resp.Diagnostics), &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	state, err := r.provider.RefreshRoster(ctx, before, timeout)
	if err != nil {
		r.provider.addMessages(&resp.Diagnostics, report.RefreshFailure("everyone's access", err))
		return
	}
	saveMemory(ctx, resp.Private, state.Memory, &resp.Diagnostics)
	if !maps.EqualFunc(state.Users, before.Users, access.Access.Equal) {
		saveUsers(ctx, &resp.State, state.Users, &resp.Diagnostics)
	}
}

// Delete only forgets the resource. Taking everyone's access would lock everyone out.
func (*accessResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}
