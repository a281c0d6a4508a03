// Package provider translates between Terraform and the packages that do the
// work: schemas, plans and diagnostics.
package provider

import (
	"context"
	"fmt"
	"os"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-epm/internal/access"
	"terraform-provider-epm/internal/epm"
	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/reconcile"
	"terraform-provider-epm/internal/settings"
)

var _ provider.ProviderWithFunctions = (*epmProvider)(nil)

type epmProvider struct{ version string }

// New returns the provider's factory.
func New(version string) func() provider.Provider {
	return func() provider.Provider { return &epmProvider{version: version} }
}

func (p *epmProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "epm", p.version
}

func (p *epmProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	shared := &resourceData{guard: newEnvironmentGuard(ctx, req.Config, &resp.Diagnostics)}
	shared.speaker = &message.Speaker{
		Release:       p.version,
		Environment:   shared.guard.present,
		IsStrict:      isStrict(ctx, req.Config, &resp.Diagnostics),
		IsForPipeline: os.Getenv(message.FindingsVariable) != "",
	}
	shared.replacements = map[access.Kind]*replacements{
		access.KindRemoval: {}, access.KindOffboarding: {}, access.KindAccess: {}, access.KindMembership: {}, access.KindRoleAssignment: {},
	}
	resp.ResourceData = shared
	if !req.Config.Raw.IsFullyKnown() {
		shared.unknown = newUnknownConfig(req.Config, shared.speaker.IsStrict || shared.speaker.IsForPipeline, &resp.Diagnostics)
		tflog.Info(ctx, "The configuration is not known yet, so the plan will not look at EPM")
		return
	}
	var model providerModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	config, messages := settings.Resolve(model.arguments(), os.Getenv)
	addMessages(&resp.Diagnostics, messages)
	if resp.Diagnostics.HasError() {
		return
	}
	config.Client.UserAgent = fmt.Sprintf("terraform-provider-epm/%s Terraform/%s", p.version, req.TerraformVersion)
	tflog.Info(ctx, "Configured the client", map[string]any{"url": config.Client.BaseURL, "api_version": config.Client.Version})

	shared.provider = &providerData{
		Environment: reconcile.New(epm.NewClient(config.Client), config.MaxConcurrentJobs, config.RemovalLimit, config.AuditLog),
		speaker:     shared.speaker,
	}
	resp.DataSourceData = shared.provider
}

// isStrict goes by the variable while the argument is unknown.
func isStrict(ctx context.Context, config tfsdk.Config, diags *diag.Diagnostics) bool {
	var argument types.Bool
	diags.Append(config.GetAttribute(ctx, path.Root("strict"), &argument)...)
	if argument.IsUnknown() {
		argument = types.BoolNull()
	}
	var messages message.Messages
	strict := settings.Strict(argument.ValueBoolPointer(), os.Getenv, &messages)
	addMessages(diags, messages)
	return strict
}

func (*epmProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		guarded(newGroupUserRemovalResource),
		guarded(newAccessResource),
		guarded(newUserOffboardingResource),
		guarded(newGroupResource),
		guarded(newAssignmentResource(access.Assignment{Target: access.Group("")})),
		guarded(newAssignmentResource(access.Assignment{Target: access.Group(""), Exclusive: true})),
		guarded(newAssignmentResource(access.Assignment{Target: access.Role("")})),
		guarded(newAssignmentResource(access.Assignment{Target: access.Role(""), Exclusive: true})),
	}
}

func (*epmProvider) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{newAccessDataSource, newAccessReportDataSource, newGroupDataSource, newGroupsDataSource, newUsersDataSource}
}

func (*epmProvider) Functions(context.Context) []func() function.Function {
	return []func() function.Function{
		newDecodeAccessFunction,
		newDecodeLoginsFunction,
		newDecodeLoginsByGroupFunction,
		newDecodeRowsFunction,
		newDecodeUpcomingFunction,
	}
}
