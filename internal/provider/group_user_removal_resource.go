package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/reconcile"
	"terraform-provider-epm/internal/report"
)

const defaultJobTimeout = 20 * time.Minute

var (
	_ resource.ResourceWithConfigure      = (*groupUserRemovalResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*groupUserRemovalResource)(nil)
	_ resource.ResourceWithValidateConfig = (*groupUserRemovalResource)(nil)
)

type groupUserRemovalResource struct{ provider *providerData }

func newGroupUserRemovalResource() resource.Resource { return &groupUserRemovalResource{} }

func (*groupUserRemovalResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_group_user_removal"
}

func (r *groupUserRemovalResource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.provider, _ = req.ProviderData.(*providerData)
}

// ValidateConfig refuses a timeout of zero or less. Refresh takes its timeout
// from state, so such a one would fail the very plan that corrects it.
func (*groupUserRemovalResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var configured timeouts.Value
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("timeouts"), &configured)...)
	for name, value := range configured.Attributes() {
		text, _ := value.(types.String)
		if timeout, err := time.ParseDuration(text.ValueString()); err == nil && timeout <= 0 {
			resp.Diagnostics.AddAttributeError(path.Root("timeouts").AtName(name), "Invalid timeout",
				fmt.Sprintf("timeouts.%s is %s, and must be more than zero.", name, text))
		}
	}
}

func (r *groupUserRemovalResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var model removalModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	timeout, problems := model.Timeouts.Create(ctx, defaultJobTimeout)
	if resp.Diagnostics.Append(problems...); resp.Diagnostics.HasError() {
		return
	}
	result := r.apply(ctx, &model, access.RemovalState{}, timeout, &resp.Diagnostics)
	if result.JobErr != nil {
		return // There is no result to keep, and without state the create is planned again.
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	resp.Diagnostics.Append(saveUnfinished(ctx, resp.Private, result.State.Unfinished)...)
}

func (r *groupUserRemovalResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var model, prior removalModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
	state := prior.state(ctx, req.Private, &resp.Diagnostics)
	timeout, problems := model.Timeouts.Update(ctx, defaultJobTimeout)
	if resp.Diagnostics.Append(problems...); resp.Diagnostics.HasError() {
		return
	}
	result := r.apply(ctx, &model, state, timeout, &resp.Diagnostics)
	model.Logins = stringList(result.State.Logins)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	resp.Diagnostics.Append(saveUnfinished(ctx, resp.Private, result.State.Unfinished)...)
}

// apply carries out the plan, fills in its computed attributes, and reports.
func (r *groupUserRemovalResource) apply(ctx context.Context, model *removalModel, prior access.RemovalState, timeout time.Duration, diags *diag.Diagnostics) reconcile.RemovalResult {
	request := reconcile.RemovalRequest{
		Group:       model.group(),
		Logins:      knownStrings(model.Logins),
		FailOn:      access.FailOn(model.FailOn.ValueString()),
		Prior:       prior,
		JobTimeout:  timeout,
		ReadTimeout: model.readTimeout(ctx, diags),
	}
	result := r.provider.Remove(ctx, request)
	model.setJob(result.State.Job)
	model.setMembership(result.State.Membership)
	if epm.IsDenial(result.ReadErr) {
		r.provider.warnUnchecked(diags, result.ReadErr)
	}
	diags.Append(diagnostics(report.RemovalResult(request, result))...)
	return result
}

func (r *groupUserRemovalResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	if r.provider == nil {
		return
	}
	var model removalModel
	resp.Diagnostics.Append(req.State.Get(ctx, &model)...)
	state := model.state(ctx, req.Private, &resp.Diagnostics)
	timeout := model.readTimeout(ctx, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	groups, err := r.provider.Directory(ctx, timeout)
	switch {
	case epm.IsDenial(err):
		r.provider.warnUnchecked(&resp.Diagnostics, err)
	case err != nil:
		resp.Diagnostics.Append(diagnostics(report.ReadFailure(fmt.Sprintf("the members of %q", model.group()), err))...)
		return
	case groups.Group(model.group()) == nil:
		resp.Diagnostics.Append(diagnostics(report.RemovalGroupGone(groups, model.group()))...)
	}
	state = state.Refreshed(groups, model.group())
	model.setMembership(state.Membership)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	resp.Diagnostics.Append(saveUnfinished(ctx, resp.Private, state.Unfinished)...)
}

// Delete only forgets the resource: adding people back would grant access.
func (*groupUserRemovalResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {
}
