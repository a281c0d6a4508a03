package provider

import (
	"context"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/message"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

var _ datasource.DataSourceWithConfigure = (*groupsDataSource)(nil)

type groupsDataSource struct{ configuredSource }

type groupsDataSourceModel struct {
	Type   types.String          `tfsdk:"type"`
	Groups map[string]groupModel `tfsdk:"groups"`
}

func newGroupsDataSource() datasource.DataSource { return &groupsDataSource{} }

func (*groupsDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_groups"
}

func (*groupsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads every group and its direct members.",
		Attributes: map[string]schema.Attribute{
			"type": schema.StringAttribute{
				Optional:            true,
				MarkdownDescription: "Keeps only the groups of one type: `EPM`, `IDCS` or `PREDEFINED`. Only `EPM` groups can be edited.",
				Validators:          []validator.String{stringvalidator.OneOfCaseInsensitive(directory.TypeEPM, directory.TypeIDCS, directory.TypePredefined)},
			},
			"groups": schema.MapNestedAttribute{
				Computed:            true,
				MarkdownDescription: "A map from each group's name, as EPM spells it, to the group. If two groups share a name, the map holds the EPM group.",
				NestedObject:        schema.NestedAttributeObject{Attributes: groupAttributes()},
			},
		},
	}
}

func (d *groupsDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var model groupsDataSourceModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	groups := d.provider.directory(ctx, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	model.Groups = map[string]groupModel{}
	for group := range groups.Groups() {
		if !model.Type.IsNull() && group.Editable() && !group.Is(directory.TypeEPM) {
			addMessages(&resp.Diagnostics, message.UnknownType(group))
			return
		}
		if model.Type.IsNull() && groups.Group(group.Name) == group || !model.Type.IsNull() && group.Is(model.Type.ValueString()) {
			model.Groups[group.Name] = newGroupModel(group)
		}
	}
	addMessages(&resp.Diagnostics, message.PartlyShown("", groups.Hidden(), nil))
	reword(&resp.Diagnostics, d.provider.speaker.Say)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}
