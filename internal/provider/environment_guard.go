package provider

import (
	"context"
	"os"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/settings"
)

var environmentPath = path.Root("environment")

func environmentAttribute() schema.Attribute {
	return schema.StringAttribute{
		Computed:            true,
		MarkdownDescription: "The environment that this state belongs to, from the provider's `url`.",
	}
}

// environmentGuard keeps state and saved plans from being used on another environment.
// It needs only url and previous_url, so it works while a password is still unknown.
type environmentGuard struct {
	// present is empty while url is unknown.
	present           string
	previous          string
	previousIsUnknown bool
}

func newEnvironmentGuard(ctx context.Context, config tfsdk.Config, diags *diag.Diagnostics) *environmentGuard {
	var url, previousURL types.String
	diags.Append(config.GetAttribute(ctx, path.Root("url"), &url)...)
	diags.Append(config.GetAttribute(ctx, path.Root("previous_url"), &previousURL)...)
	previous, messages := settings.PreviousEnvironment(previousURL.ValueString())
	addMessages(diags, messages)

	guard := &environmentGuard{previous: previous, previousIsUnknown: previousURL.IsUnknown()}
	if !url.IsUnknown() {
		guard.present = settings.Environment(url.ValueStringPointer(), os.Getenv)
	}
	return guard
}

// check adds an error if the state belongs to another environment. It reports whether
// the state is to take the present environment, which it does not name yet.
func (g *environmentGuard) check(ctx context.Context, state tfsdk.State, diags *diag.Diagnostics) (takesPresent bool) {
	if g.present == "" {
		addMessages(diags, message.EnvironmentUnchecked())
		return false
	}
	if state.Raw.IsNull() {
		return false
	}
	inState := environmentIn(ctx, state, diags)
	switch {
	case inState == g.present:
		return false
	case inState == "" || inState == g.previous:
		return true
	case g.previousIsUnknown:
		addMessages(diags, message.EnvironmentUnchecked())
		return false
	}
	addMessages(diags, message.OtherEnvironment(inState, g.present))
	return false
}

// announce warns, once in a run, that state takes the present environment.
func (g *environmentGuard) announce(ctx context.Context, state tfsdk.State, diags *diag.Diagnostics) {
	addMessages(diags, message.EnvironmentTaken(environmentIn(ctx, state, diags), g.present))
}

// planned is the value of the attribute for a resource that is created or changed.
func (g *environmentGuard) planned() tftypes.Value {
	if g.present == "" {
		return tftypes.NewValue(tftypes.String, tftypes.UnknownValue)
	}
	return tftypes.NewValue(tftypes.String, g.present)
}

// environmentIn is empty for state that an earlier release wrote.
func environmentIn(ctx context.Context, state tfsdk.State, diags *diag.Diagnostics) string {
	var environment types.String
	diags.Append(state.GetAttribute(ctx, environmentPath, &environment)...)
	return environment.ValueString()
}
