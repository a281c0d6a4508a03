package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"
)

type groupUserRemovalResource struct{ configured }

func newGroupUserRemovalResource() epmResource { return &groupUserRemovalResource{} }

func (*groupUserRemovalResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindRemoval)
}

func (*groupUserRemovalResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	addMessages(&resp.Diagnostics, message.NoImport("it removes the listed logins that are members, and touches nobody else"))
}

func (r *groupUserRemovalResource) apply(ctx context.Context, call applyCall) {
	var model, prior removalModel
	var before access.RemovalState
	call.diags.Append(call.plan.Get(ctx, &model)...)
	if !call.prior.Raw.IsNull() {
		call.diags.Append(call.prior.Get(ctx, &prior)...)
		before = prior.state(ctx, call.private, call.diags)
	}
	timeouts := call.timeouts(ctx)
	if call.diags.HasError() {
		return
	}
	if call.isCreate && ident.Same(model.group(), prior.group()) {
		before = before.ForReplacement()
	} else if call.isCreate {
		before = access.RemovalState{}
		call.state.RemoveResource(ctx) // That state is of another group.
	}
	removal := model.removal(before)
	result := r.provider.Remove(ctx, removal, timeouts)
	addMessages(call.diags, message.RemovalResult(removal, result, timeouts.Write))
	saveRemoval(ctx, model, result.State, call.state, call.private, call.diags)
}

func saveRemoval(ctx context.Context, model removalModel, state *access.RemovalState, to *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	if state == nil {
		return
	}
	if !state.IsNew() { // A failed create has no earlier list to keep.
		model.Logins = stringList(state.Logins)
		if state.AllowInactive { // A failed apply has not turned it off yet.
			model.AllowInactiveMembers = types.BoolValue(true)
		}
	}
	model.Unresolved = unresolvedValue(state.Memory.Unresolved)
	model.setJob(state.Job)
	model.setMembership(state.Membership)
	diags.Append(to.Set(ctx, &model)...)
	saveMemory(ctx, private, state.Memory, diags)
}

func (r *groupUserRemovalResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var model removalModel
	resp.Diagnostics.Append(req.State.Get(ctx, &model)...)
	state := model.state(ctx, req.Private, &resp.Diagnostics)
	timeout := readTimeout(ctx, model.Timeouts, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if r.provider == nil {
		state.Memory.Unresolved.Unchecked = true
		saveMemory(ctx, resp.Private, state.Memory, &resp.Diagnostics)
		return
	}
	refreshed := r.provider.RefreshRemoval(ctx, model.group(), state, timeout)
	addMessages(&resp.Diagnostics, message.RemovalRefresh(refreshed))
	state = refreshed.State
	model.Unresolved = unresolvedValue(state.Memory.Unresolved)
	model.setMembership(state.Membership)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	saveMemory(ctx, resp.Private, state.Memory, &resp.Diagnostics)
}

// Delete only forgets the resource: adding people back would grant access.
func (*groupUserRemovalResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
}
