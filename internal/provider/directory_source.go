package provider

import (
	"context"

	"terraform-provider-epm/internal/directory"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// directorySource is the part that all data sources have in common.
type directorySource struct{ provider *providerData }

func (d *directorySource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.provider, _ = req.ProviderData.(*providerData)
}

// directory is nil after an error.
func (d *directorySource) directory(ctx context.Context, diags *diag.Diagnostics) *directory.Directory {
	if d.provider == nil {
		// Terraform lets no data source answer "unknown", and null would read as "no members".
		diags.AddError("Cannot read groups before the provider's configuration is known",
			"Give this data source a depends_on that names the resources which configure the provider. Terraform will then read it during apply.")
		return nil
	}
	groups, err := d.provider.Directory(ctx, defaultReadTimeout)
	if err != nil {
		diags.AddError(failureSummary(err, "Could not read EPM's groups"), explain(err))
	}
	return groups
}
