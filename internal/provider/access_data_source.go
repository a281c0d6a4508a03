package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

var _ datasource.DataSourceWithConfigure = (*accessDataSource)(nil)

type accessDataSource struct{ configuredSource }

type accessDataSourceModel struct {
	Users types.Map    `tfsdk:"users"`
	CSV   types.String `tfsdk:"csv"`
}

func newAccessDataSource() datasource.DataSource { return &accessDataSource{} }

func (*accessDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = string(access.KindAccess)
}

func (*accessDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads everyone's direct groups and roles, so that the resource `epm_access` can adopt an environment. " +
			"It leaves out people who have no predefined role, and people who have no direct access.",
		Attributes: map[string]schema.Attribute{
			"users": schema.MapAttribute{
				Computed:            true,
				ElementType:         accessType,
				MarkdownDescription: "A map from each login to its direct EPM `groups` and its directly assigned `roles`, as the resource takes it. The lists are sorted.",
			},
			"csv": schema.StringAttribute{
				Computed: true,
				MarkdownDescription: "The same access as the text of a CSV file for `decode_access`. It is sorted by login, and has one group or role on each row. " +
					"A name that a spreadsheet would run or change, or that looks like a comment or a heading, has an apostrophe before it.",
			},
		},
	}
}

func (d *accessDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	if !d.provider.isKnown(&resp.Diagnostics, message.ProviderUnknown()) {
		return
	}
	users, err := d.presentUsers(ctx)
	if err != nil {
		addMessages(&resp.Diagnostics, message.ReadFailure("everyone's access", err))
		return
	}
	model := accessDataSourceModel{Users: usersValue(users), CSV: types.StringValue(accessfile.FileOf(users))}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}

func (d *accessDataSource) presentUsers(ctx context.Context) (map[string]access.Access, error) {
	snapshot, err := d.provider.Snapshot(ctx, defaultReadTimeout)
	if err != nil {
		return nil, err
	}
	if snapshot.Groups.Hidden() {
		return nil, reconcile.ErrHidden // A file with no groups would remove every member once they show.
	}
	return snapshot.PresentUsers()
}
