package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/directory"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
)

// providerData is what resources and data sources share for one start of the
// provider. Theirs is nil while the provider's configuration is unknown.
type providerData struct {
	*reconcile.Environment
	speaker *message.Speaker
}

// resourceData is what the provider hands to each resource.
type resourceData struct {
	speaker *message.Speaker
	guard   *environmentGuard
	unknown unknownConfig
	// replacements has an entry for each type that resumes a failed create.
	replacements map[access.Kind]*replacements
	// provider is nil while the provider's configuration is unknown.
	provider *providerData
}

// configured is the part that all resources have in common.
type configured struct {
	provider     *providerData
	replacements map[access.Kind]*replacements
}

func (c *configured) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if shared, ok := req.ProviderData.(*resourceData); ok {
		c.provider = shared.provider
		c.replacements = shared.replacements
	}
}

// configuredSource is the same for data sources. The framework gives their Configure other types.
type configuredSource struct{ provider *providerData }

func (c *configuredSource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	c.provider, _ = req.ProviderData.(*providerData)
}

// isKnown adds the messages if the provider's configuration is unknown. It is for the steps
// that Terraform does not put off until then.
func (p *providerData) isKnown(diags *diag.Diagnostics, otherwise message.Messages) bool {
	if p == nil {
		addMessages(diags, otherwise)
	}
	return p != nil
}

// directory serves data sources. It is nil after an error.
func (p *providerData) directory(ctx context.Context, diags *diag.Diagnostics) *directory.Directory {
	if !p.isKnown(diags, message.ProviderUnknown()) {
		return nil
	}
	groups, err := p.Directory(ctx, defaultReadTimeout)
	if err != nil {
		addMessages(diags, message.ReadFailure("EPM's groups", err))
	}
	return groups
}
