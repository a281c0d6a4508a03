package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-epm/internal/accessfile"
	"terraform-provider-epm/internal/message"
)

var _ datasource.DataSourceWithConfigure = (*accessReportDataSource)(nil)

type accessReportDataSource struct{ configuredSource }

type accessReportModel struct {
	CSV types.String `tfsdk:"csv"`
}

func newAccessReportDataSource() datasource.DataSource { return &accessReportDataSource{} }

func (*accessReportDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "epm_access_report"
}

func (*accessReportDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reports who really has which role and group, and why. It includes access that was given by hand, or through nested and IDCS groups.",
		Attributes: map[string]schema.Attribute{
			"csv": schema.StringAttribute{
				Computed:            true,
				MarkdownDescription: "The report as the text of a CSV file. A report that cannot be made is an error. Only under the pipeline is this null instead, and the run fails at its end.",
			},
		},
	}
}

func (d *accessReportDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	if !d.provider.isKnown(&resp.Diagnostics, message.ProviderUnknown()) {
		return
	}
	model := accessReportModel{CSV: types.StringNull()}
	result := message.ReportComplete
	var messages message.Messages
	accessReport, err := d.makeReport(ctx)
	if err != nil {
		result = message.ReportMissing
		messages = message.NoAccessReport(d.provider.Name(), err, d.provider.speaker.IsForPipeline)
	} else {
		model.CSV = types.StringValue(accessReport.CSV)
	}
	if len(accessReport.UnseenGroups) > 0 {
		result = message.ReportIncomplete
		messages = message.IncompleteAccessReport(d.provider.Name(), accessReport.UnseenGroups)
	}
	addMessages(&resp.Diagnostics, d.provider.speaker.SayOfReport(messages, result))
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}

func (d *accessReportDataSource) makeReport(ctx context.Context) (accessfile.Report, error) {
	snapshot, err := d.provider.SnapshotForReport(ctx, defaultReadTimeout)
	if err != nil {
		return accessfile.Report{}, err
	}
	return accessfile.ReportOf(snapshot)
}
