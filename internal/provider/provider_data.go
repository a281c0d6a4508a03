package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-epm/internal/reconcile"
	"terraform-provider-epm/internal/report"
)

// providerData is what resources and data sources share for one start of the
// provider. Theirs is nil while the provider's configuration is unknown.
type providerData struct {
	*reconcile.Environment
	strict   bool
	distinct report.Distinct
}

// addMessages serves refresh and apply, where strict changes nothing.
func (p *providerData) addMessages(diags *diag.Diagnostics, messages report.Messages) {
	diags.Append(diagnostics(p.distinct.Filter(messages))...)
}

// addPlanMessages turns some warnings into errors under strict.
func (p *providerData) addPlanMessages(diags *diag.Diagnostics, messages report.Messages) {
	if p.strict {
		messages = messages.Strict()
	}
	p.addMessages(diags, messages)
}

// resourceData is what the provider hands to each resource.
type resourceData struct {
	guard   *environmentGuard
	unknown unknownConfig
	// provider is nil while the provider's configuration is unknown.
	provider *providerData
}

// configured is the part that all resources have in common.
type configured struct{ provider *providerData }

func (c *configured) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if shared, ok := req.ProviderData.(*resourceData); ok {
		c.provider = shared.provider
	}
}

// ready is for the steps that Terraform does not put off until the configuration is known.
func (c *configured) ready(diags *diag.Diagnostics) bool {
	if c.provider == nil {
		diags.Append(diagnostics(report.NotConfigured())...)
	}
	return c.provider != nil
}
