package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/message"
)

var _ datasource.DataSourceWithConfigure = (*usersDataSource)(nil)

type usersDataSource struct{ configuredSource }

type usersModel struct {
	Users types.Map `tfsdk:"users"`
}

var userType = types.ObjectType{AttrTypes: map[string]attr.Type{
	"first_name": types.StringType, "last_name": types.StringType, "email": types.StringType,
	"roles": stringListType, "direct_roles": stringListType, "groups": stringListType,
}}

func newUsersDataSource() datasource.DataSource { return &usersDataSource{} }

func (*usersDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_users"
}

func (*usersDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads every user who holds a role, with their roles and groups. EPM leaves out deactivated users.",
		Attributes: map[string]schema.Attribute{
			"users": schema.MapAttribute{
				Computed: true, ElementType: userType,
				MarkdownDescription: "A map from each login, as EPM spells it, to the user. `roles` has the roles that EPM's role report shows for the user, " +
					"and `direct_roles` has those of them that are assigned directly. The report leaves out granular roles that a predefined role contains, " +
					"so a review of `Access Control - Manage` must also count the Service Administrators. " +
					"`groups` has the EPM and IDCS groups that list the user directly, and is null if EPM shows no members in any group. The lists are sorted.",
			},
		},
	}
}

func (d *usersDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	if !d.provider.isKnown(&resp.Diagnostics, message.ProviderUnknown()) {
		return
	}
	snapshot, err := d.provider.Snapshot(ctx, defaultReadTimeout)
	if err != nil {
		addMessages(&resp.Diagnostics, message.ReadFailure("EPM's users", err))
		return
	}
	hidden := snapshot.Groups.Hidden()
	users := map[string]*directory.User{}
	for user := range snapshot.Users.WithRoles() {
		users[user.Login] = user
	}
	model := usersModel{objectMap(userType, users, func(user *directory.User) map[string]attr.Value {
		groups := stringList(nil)
		if !hidden {
			groups = sortedList(snapshot.GroupsOf(user.Login))
		}
		return map[string]attr.Value{
			"first_name": types.StringValue(user.FirstName), "last_name": types.StringValue(user.LastName), "email": types.StringValue(user.Email),
			"roles": stringList(user.Roles()), "direct_roles": stringList(user.DirectRoles()), "groups": groups,
		}
	})}
	addMessages(&resp.Diagnostics, message.PartlyShown("", hidden, nil))
	reword(&resp.Diagnostics, d.provider.speaker.Say)
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}
