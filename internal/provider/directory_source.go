package provider

import (
	"context"

	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/report"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// directorySource is the part that all data sources have in common.
type directorySource struct{ provider *providerData }

func (d *directorySource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.provider, _ = req.ProviderData.(*providerData)
}

func (d *directorySource) ready(diags *diag.Diagnostics) bool {
	if d.provider == nil {
		diags.Append(diagnostics(report.ProviderUnknown())...)
	}
	return d.provider != nil
}

// directory is nil after an error.
func (d *directorySource) directory(ctx context.Context, diags *diag.Diagnostics) *directory.Directory {
	if !d.ready(diags) {
		return nil
	}
	groups, err := d.provider.Directory(ctx, defaultReadTimeout)
	if err != nil {
		diags.Append(diagnostics(report.ReadFailure("EPM's groups", err))...)
	}
	return groups
}
