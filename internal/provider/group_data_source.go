package provider

import (
	"context"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/ident"
	"terraform-provider-epm/internal/message"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

var _ datasource.DataSourceWithConfigure = (*groupDataSource)(nil)

type groupDataSource struct{ configuredSource }

type groupDataSourceModel struct {
	groupModel
	Name             types.String `tfsdk:"name"`
	EffectiveMembers types.List   `tfsdk:"effective_members"`
}

// groupModel is what both data sources say of a group.
type groupModel struct {
	Type         types.String `tfsdk:"type"`
	Description  types.String `tfsdk:"description"`
	Members      types.List   `tfsdk:"members"`
	MemberGroups types.List   `tfsdk:"member_groups"`
}

func newGroupModel(group *directory.Group) groupModel {
	model := groupModel{
		Type:         stringOrNull(group.Type),
		Description:  types.StringValue(group.Description),
		Members:      stringList(nil),
		MemberGroups: stringList(nil),
	}
	if !group.Hidden {
		model.Members, model.MemberGroups = sortedList(group.Members), sortedList(group.Groups)
	}
	return model
}

func groupAttributes() map[string]schema.Attribute {
	return map[string]schema.Attribute{
		"type":          schema.StringAttribute{Computed: true, MarkdownDescription: "`EPM`, `IDCS` or `PREDEFINED`. Users can be removed only from an `EPM` group."},
		"description":   schema.StringAttribute{Computed: true, MarkdownDescription: "The description in Access Control. It is empty if the group has none."},
		"members":       sortedListAttribute("The logins of the direct members"),
		"member_groups": sortedListAttribute("The names of the groups nested directly in this one"),
	}
}

func sortedListAttribute(of string) schema.Attribute {
	return schema.ListAttribute{Computed: true, ElementType: types.StringType, MarkdownDescription: of + ". They are sorted, and spelt as in EPM. The list is null if EPM does not show them."}
}

func newGroupDataSource() datasource.DataSource { return &groupDataSource{} }

func (*groupDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_group"
}

func (*groupDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := groupAttributes()
	attributes["name"] = schema.StringAttribute{
		Required:            true,
		MarkdownDescription: "The group's name, in any letter case. A group that does not exist is an error.",
		Validators:          []validator.String{nameValidator{noun: "group"}},
	}
	attributes["effective_members"] = sortedListAttribute("The logins with the group's access, directly or through nested groups at any depth")
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads one group and its members. To see the members after a removal, give it a `depends_on` for that removal.",
		Attributes:          attributes,
	}
}

func (d *groupDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var model groupDataSourceModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	groups := d.provider.directory(ctx, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	name := model.Name.ValueString()
	group := groups.Group(ident.Trim(name))
	if group == nil {
		addMessages(&resp.Diagnostics, message.NoSuchGroup(message.Name, groups, name))
		return
	}
	model.groupModel, model.EffectiveMembers = newGroupModel(group), stringList(nil)
	everyone, unseen := groups.EffectiveMembers(group, d.provider.ReportForNesting(ctx, groups, group, defaultReadTimeout))
	if !group.Hidden && len(unseen) == 0 {
		model.EffectiveMembers = sortedList(everyone)
	}
	addMessages(&resp.Diagnostics, message.PartlyShown(name, group.Hidden, unseen))
	reword(&resp.Diagnostics, d.provider.speaker.Say)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}
