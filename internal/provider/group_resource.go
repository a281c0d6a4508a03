package provider

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

type groupResource struct{ configured }

type groupResourceModel struct {
	Name        types.String   `tfsdk:"name"`
	Description types.String   `tfsdk:"description"`
	Timeouts    timeouts.Value `tfsdk:"timeouts"`
	Identity    types.String   `tfsdk:"identity"`
	Environment types.String   `tfsdk:"environment"`
}

// getGroup also reads a plan that is converted to a state. It returns nil for a null object, and after an error.
func getGroup(ctx context.Context, from tfsdk.State, diags *diag.Diagnostics) *groupResourceModel {
	var model *groupResourceModel
	diags.Append(from.Get(ctx, &model)...)
	if diags.HasError() {
		return nil
	}
	return model
}

// spec is nil for nil.
func (m *groupResourceModel) spec() *access.GroupSpec {
	if m == nil {
		return nil
	}
	return &access.GroupSpec{Name: m.Name.ValueString(), Description: m.Description.ValueString(), Identity: m.Identity.ValueString()}
}

// save does nothing for nil.
func (m *groupResourceModel) save(ctx context.Context, state *access.GroupSpec, to *tfsdk.State, diags *diag.Diagnostics) {
	if state == nil {
		return
	}
	m.Name = types.StringValue(state.Name)
	m.Description = types.StringValue(state.Description)
	m.Identity = stringOrNull(state.Identity)
	diags.Append(to.Set(ctx, m)...)
}

func newGroupResource() epmResource { return &groupResource{} }

func (*groupResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = string(access.KindGroup)
}

func (*groupResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "States that an EPM group exists. Other resources manage its members. A destroy deletes the group.",
		Attributes: map[string]schema.Attribute{
			"name": schema.StringAttribute{
				Required: true, Validators: []validator.String{nameValidator{noun: "group"}},
				MarkdownDescription: "The group's name. No other group that EPM lists may have it. If you change the name, the group is renamed and keeps its members. " +
					"Changing only the letter case writes nothing.",
			},
			"description": schema.StringAttribute{
				Optional: true, Computed: true, PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
				MarkdownDescription: "The description in Access Control. If you leave it out, the provider leaves the description alone. `\"\"` clears it.",
			},
			"timeouts":    writeTimeoutsAttribute(ctx, true),
			"environment": environmentAttribute(),
			"identity": schema.StringAttribute{
				Computed: true, PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
				MarkdownDescription: "EPM's own identifier of the group. With it, a refresh finds a group that someone has renamed by hand.",
			},
		},
	}
}

func (r *groupResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	prior := getGroup(ctx, req.State, &resp.Diagnostics)
	plan := getGroup(ctx, tfsdk.State(req.Plan), &resp.Diagnostics)
	latest := cmp.Or(plan, prior)
	if resp.Diagnostics.HasError() || r.provider == nil || latest == nil || latest.Name.IsUnknown() {
		return
	}
	found := r.provider.PlanGroup(ctx, prior.spec(), plan.spec(), readTimeout(ctx, latest.Timeouts, &resp.Diagnostics))
	addMessages(&resp.Diagnostics, message.GroupPlan(found))
}

func (r *groupResource) apply(ctx context.Context, call applyCall) {
	plan := getGroup(ctx, tfsdk.State(call.plan), call.diags)
	prior := getGroup(ctx, call.prior, call.diags)
	var description types.String
	call.diags.Append(call.config.GetAttribute(ctx, path.Root("description"), &description)...)
	if call.diags.HasError() {
		return
	}
	planned := *plan.spec()
	planned.LeavesDescription = description.IsNull()
	var result reconcile.GroupResult
	if prior == nil {
		result = r.provider.CreateGroup(ctx, planned, call.timeouts(ctx))
		addMessages(call.diags, message.GroupResult("create", planned.Name, result))
	} else {
		result = r.provider.UpdateGroup(ctx, *prior.spec(), planned, call.timeouts(ctx))
		addMessages(call.diags, message.GroupResult("update", prior.Name.ValueString(), result))
	}
	plan.save(ctx, result.State, call.state, call.diags)
}

func (r *groupResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	prior := getGroup(ctx, req.State, &resp.Diagnostics)
	if prior == nil || !r.provider.isKnown(&resp.Diagnostics, message.NotConfigured()) {
		return
	}
	result := r.provider.DeleteGroup(ctx, *prior.spec(), applyTimeouts(ctx, prior.Timeouts, prior.Timeouts.Delete, &resp.Diagnostics))
	addMessages(&resp.Diagnostics, message.GroupResult("delete", prior.Name.ValueString(), result))
}

func (r *groupResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	model := getGroup(ctx, req.State, &resp.Diagnostics)
	if r.provider == nil || model == nil {
		return
	}
	group, err := r.provider.RefreshGroup(ctx, *model.spec(), readTimeout(ctx, model.Timeouts, &resp.Diagnostics))
	if err != nil {
		addMessages(&resp.Diagnostics, message.RefreshFailure("EPM's groups", err))
		return
	}
	if group == nil {
		resp.State.RemoveResource(ctx)
		return
	}
	addMessages(&resp.Diagnostics, message.PartlyShown(group.Name, group.Hidden, nil))
	model.save(ctx, new(model.spec().Refreshed(group)), &resp.State, &resp.Diagnostics)
}

func (r *groupResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	if !r.provider.isKnown(&resp.Diagnostics, message.NotConfigured()) {
		return
	}
	groups, err := r.provider.Directory(ctx, defaultReadTimeout)
	switch {
	case err != nil:
		addMessages(&resp.Diagnostics, message.ReadFailure("EPM's groups", err))
	case access.GroupSpec{Name: req.ID}.Find(groups) == nil:
		addMessages(&resp.Diagnostics, message.NoSuchGroup(message.NoArgument, groups, req.ID))
	default:
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("name"), req.ID)...)
	}
}
