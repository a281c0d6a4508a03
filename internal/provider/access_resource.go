package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/stored"
)

// accessResource is epm_access. Its rule is access.RosterChange.
type accessResource struct{ configured }

func newAccessResource() epmResource { return &accessResource{} }

func (*accessResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindAccess)
}

func (*accessResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	addMessages(&resp.Diagnostics, message.NoImport("it writes nothing where EPM matches users, which the data source epm_access can give you"))
}

func (r *accessResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if r.provider != nil {
		foundSecond := r.provider.CountRoster(kindOfPlan(req))
		if foundSecond {
			addMessages(&resp.Diagnostics, message.SecondRoster())
			return
		}
	}
	var change access.RosterChange
	if !req.State.Raw.IsNull() {
		change.Prior = rosterInState(ctx, req.State, req.Private, &resp.Diagnostics)
	} else if earlier := r.replacements[access.KindAccess].failedCreates(); len(earlier) == 1 {
		// There is one epm_access, so the plan of a retry can show whom it drops.
		change.Prior = rosterInState(ctx, earlier[0].attributes, earlier[0], &resp.Diagnostics)
	}
	if req.Plan.Raw.IsNull() {
		addMessages(&resp.Diagnostics, message.RosterDestroyed(change.Prior))
		return
	}

	planning := access.Planning{Unchanged: req.Plan.Raw.Equal(req.State.Raw)}
	if planning.Unchanged && change.Prior.HasOutdatedMemory() {
		addMessages(&resp.Diagnostics, message.RosterMemoryOutdated(change.Prior))
	}
	if r.provider == nil || change.Prior.HasOutdatedMemory() || change.Prior.Memory.Unresolved.NeedsUpdate() {
		// The arguments may be equal, and then only an unknown attribute can make Terraform call Update.
		planning.Unchanged = false
		resp.Plan.Raw = withAttribute(resp.Plan.Raw, "unresolved", tftypes.NewValue(rawStringListType, tftypes.UnknownValue))
	}
	if r.provider == nil || !req.Config.Raw.IsFullyKnown() {
		addMessages(&resp.Diagnostics, message.RosterUnknown())
		return
	}
	if resp.Diagnostics.HasError() {
		return
	}
	change.Planned = rosterOf(req.Plan.Raw)
	configured := timeoutsOf(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	found := r.provider.PlanRoster(ctx, change, planning, readTimeout(ctx, configured, &resp.Diagnostics))
	addMessages(&resp.Diagnostics, message.RosterPlan(found))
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

func (r *accessResource) apply(ctx context.Context, call applyCall) {
	change := access.RosterChange{Planned: rosterOf(call.plan.Raw)}
	if !call.prior.Raw.IsNull() {
		change.Prior = rosterInState(ctx, call.prior, call.private, call.diags)
	}
	timeouts := call.timeouts(ctx)
	if call.diags.HasError() {
		return
	}
	result := r.provider.ApplyRoster(ctx, change, timeouts)
	addMessages(call.diags, message.RosterResult(result))
	if !result.KeepsPriorArguments {
		call.state.Raw = call.plan.Raw
	}
	saveRoster(ctx, result.State, result.Failed, call.state, call.private, call.diags)
}

// saveRoster builds users only if they differ from those in state, since that takes long.
func saveRoster(ctx context.Context, roster access.Roster, usersDiffer bool, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	saveMemory(ctx, private, roster.Memory, diags)
	state.Raw = withAttribute(state.Raw, "unresolved", rawStringList(message.Unresolved(roster.Memory.Unresolved.Problems)))
	if usersDiffer {
		diags.Append(state.SetAttribute(ctx, path.Root("users"), usersValue(roster.Users))...)
	}
}

func (r *accessResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	before := rosterInState(ctx, req.State, req.Private, &resp.Diagnostics)
	timeout := readTimeout(ctx, timeoutsOf(ctx, req.State, &resp.Diagnostics), &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if r.provider == nil {
		before.Memory.Unresolved.Unchecked = true
		saveMemory(ctx, resp.Private, before.Memory, &resp.Diagnostics)
		return
	}
	// The create that replaces a failed one is no second epm_access.
	if !stored.IsFailedCreate(privateKeys{ctx, req.Private, &resp.Diagnostics}) {
		r.provider.CountRoster(access.RosterRefresh)
	}
	state, err := r.provider.RefreshRoster(ctx, before, timeout)
	if err != nil {
		addMessages(&resp.Diagnostics, message.RefreshFailure("everyone's access", err))
		return
	}
	saveRoster(ctx, state, !maps.EqualFunc(state.Users, before.Users, access.Access.Equal), &resp.State, resp.Private, &resp.Diagnostics)
}

// Delete only forgets the resource. Taking everyone's access would lock everyone out.
func (*accessResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}
