package provider

import (
	"context"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
	"terraform-provider-epm/internal/stored"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

// epmResource is what every resource of this provider implements. Its schema has
// environmentAttribute, which guardedResource fills in.
type epmResource interface {
	Metadata(context.Context, resource.MetadataRequest, *resource.MetadataResponse)
	Schema(context.Context, resource.SchemaRequest, *resource.SchemaResponse)
	Configure(context.Context, resource.ConfigureRequest, *resource.ConfigureResponse)
	Read(context.Context, resource.ReadRequest, *resource.ReadResponse)
	ModifyPlan(context.Context, resource.ModifyPlanRequest, *resource.ModifyPlanResponse)
	Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse)
	ImportState(context.Context, resource.ImportStateRequest, *resource.ImportStateResponse)
	apply(context.Context, applyCall)
}

// applyCall is a create or an update.
type applyCall struct {
	config tfsdk.Config
	plan   tfsdk.Plan
	// prior is null for a create, unless that resumes a failed one.
	prior    tfsdk.State
	isCreate bool
	// private and state start as the prior ones, and are saved whether or not the call fails.
	private privateState
	state   *tfsdk.State
	diags   *diag.Diagnostics
}

func (c applyCall) timeouts(ctx context.Context) reconcile.Timeouts {
	configured := timeoutsOf(ctx, tfsdk.State(c.plan), c.diags)
	if c.isCreate {
		return applyTimeouts(ctx, configured, configured.Create, c.diags)
	}
	return applyTimeouts(ctx, configured, configured.Update, c.diags)
}

// guardedResource puts the environment guard before every call of a resource, a check of
// the audit log after every write, and the speaker at its end, so that no resource
// can forget them.
type guardedResource struct {
	epmResource
	speaker *message.Speaker
	guard   *environmentGuard
	unknown unknownConfig
	// provider is nil while the provider's configuration is unknown.
	provider *providerData
	// replacements is nil for a type that does not resume a failed create.
	replacements *replacements
}

var (
	_ resource.ResourceWithConfigure   = (*guardedResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*guardedResource)(nil)
	_ resource.ResourceWithImportState = (*guardedResource)(nil)
	_ resource.ResourceWithMoveState   = (*guardedResource)(nil)
)

func guarded(newResource func() epmResource) func() resource.Resource {
	return func() resource.Resource {
		return &guardedResource{epmResource: newResource(), speaker: &message.Speaker{}, guard: &environmentGuard{}}
	}
}

func (r *guardedResource) Configure(ctx context.Context, req resource.ConfigureRequest, resp *resource.ConfigureResponse) {
	if shared, ok := req.ProviderData.(*resourceData); ok {
		r.speaker = shared.speaker
		r.guard = shared.guard
		r.unknown = shared.unknown
		r.provider = shared.provider
		var metadata resource.MetadataResponse
		r.Metadata(ctx, resource.MetadataRequest{}, &metadata)
		r.replacements = shared.replacements[access.Kind(metadata.TypeName)]
	}
	r.epmResource.Configure(ctx, req, resp)
}

func (r *guardedResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer reword(&resp.Diagnostics, r.speaker.Say)
	takesPresent := r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	addMessages(&resp.Diagnostics, r.unknown.messages(false))
	private := privateKeys{ctx, resp.Private, &resp.Diagnostics}
	isFailedCreate := r.replacements != nil && stored.IsFailedCreate(private)
	r.epmResource.Read(ctx, req, resp)
	if takesPresent && !resp.Diagnostics.HasError() {
		r.guard.announce(ctx, req.State, &resp.Diagnostics)
		if !resp.State.Raw.IsNull() {
			resp.Diagnostics.Append(resp.State.SetAttribute(ctx, environmentPath, r.guard.present)...)
		}
	}
	if isFailedCreate {
		stored.MarkFailedCreate(private)
		r.replacements.noteFailedCreate(resp.State, private)
	}
}

func (r *guardedResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	defer reword(&resp.Diagnostics, r.speaker.SayOfPlan)
	takesPresent := r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	r.epmResource.ModifyPlan(ctx, req, resp)
	if resp.Diagnostics.HasError() || resp.Plan.Raw.IsNull() {
		return
	}
	if req.State.Raw.IsNull() && r.replacements != nil {
		r.replacements.writeNote(req.Config, privateKeys{ctx, resp.Private, &resp.Diagnostics})
	}
	unchanged := resp.Plan.Raw.Equal(req.State.Raw)
	if !req.State.Raw.IsNull() {
		addMessages(&resp.Diagnostics, r.unknown.messages(unchanged))
	}
	if unchanged {
		return
	}
	if takesPresent { // The plan has skipped the refresh.
		r.guard.announce(ctx, req.State, &resp.Diagnostics)
	}
	resp.Plan.Raw = withAttribute(resp.Plan.Raw, "environment", r.guard.planned())
}

// Create needs no environment guard, since it follows a plan, and Delete has checked any state that it resumes.
func (r *guardedResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer reword(&resp.Diagnostics, r.speaker.Say)
	private := privateKeys{ctx, resp.Private, &resp.Diagnostics}
	if r.replacements != nil {
		if earlier, found := r.replacements.take(req.Config); found {
			resp.State = earlier.attributes
			private.Set(stored.MemoryKey, earlier.record)
		}
	}
	r.apply(ctx, applyCall{config: req.Config, plan: req.Plan, prior: resp.State, isCreate: true, private: resp.Private, state: &resp.State, diags: &resp.Diagnostics})
	reword(&resp.Diagnostics, r.speaker.LeaveProblemsToPipeline)
	r.reportLostResults(&resp.Diagnostics)
	if resp.Diagnostics.HasError() && !resp.State.Raw.IsNull() {
		stored.MarkFailedCreate(private)
		addToLastError(resp.Diagnostics, message.FailedCreateAdvice(r.replacements != nil))
	}
}

func (r *guardedResource) reportLostResults(diags *diag.Diagnostics) {
	if r.provider != nil {
		addMessages(diags, message.LostResults(r.provider.TakeLostResults()))
	}
}

func (r *guardedResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer reword(&resp.Diagnostics, r.speaker.Say)
	r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	r.apply(ctx, applyCall{config: req.Config, plan: req.Plan, prior: req.State, private: resp.Private, state: &resp.State, diags: &resp.Diagnostics})
	reword(&resp.Diagnostics, r.speaker.LeaveProblemsToPipeline)
	r.reportLostResults(&resp.Diagnostics)
}

func (r *guardedResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer reword(&resp.Diagnostics, r.speaker.Say)
	r.guard.check(ctx, req.State, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if r.replacements != nil && r.replacements.handOver(req.State, privateKeys{ctx, req.Private, &resp.Diagnostics}) {
		return
	}
	r.epmResource.Delete(ctx, req, resp)
	r.reportLostResults(&resp.Diagnostics)
}

func (r *guardedResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	defer reword(&resp.Diagnostics, r.speaker.Say)
	r.epmResource.ImportState(ctx, req, resp)
	if !resp.Diagnostics.HasError() {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, environmentPath, r.guard.present)...)
	}
}

func (r *guardedResource) MoveState(ctx context.Context) []resource.StateMover {
	if mover, ok := r.epmResource.(*assignmentResource); ok {
		return mover.MoveState(ctx)
	}
	return nil
}
