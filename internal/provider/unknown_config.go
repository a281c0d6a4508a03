package provider

import (
	"context"
	"maps"
	"os"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-epm/internal/message"
	"terraform-provider-epm/internal/settings"
)

// unknownConfig is a provider block that is not known until the apply, so that the plan
// cannot read EPM. The zero value is a block that is known.
type unknownConfig struct {
	arguments []string
	strict    bool
}

func newUnknownConfig(ctx context.Context, config tfsdk.Config, diags *diag.Diagnostics) unknownConfig {
	var unknown unknownConfig
	var arguments map[string]tftypes.Value
	if err := config.Raw.As(&arguments); err != nil {
		diags.AddError("Cannot read the provider block", err.Error())
	}
	for _, name := range slices.Sorted(maps.Keys(arguments)) {
		if !arguments[name].IsFullyKnown() {
			unknown.arguments = append(unknown.arguments, name)
		}
	}

	var strict types.Bool
	diags.Append(config.GetAttribute(ctx, path.Root("strict"), &strict)...)
	if strict.IsUnknown() {
		strict = types.BoolNull() // The variable decides until then.
	}
	var messages message.Messages
	unknown.strict = settings.Strict(strict.ValueBoolPointer(), os.Getenv, &messages)
	diags.Append(diagnostics(messages)...)
	return unknown
}

// messages says that a resource in state was not checked. unchanged means that no apply will check it either.
func (u unknownConfig) messages(unchanged bool) message.Messages {
	switch {
	case len(u.arguments) == 0:
		return nil
	case u.strict && unchanged:
		return message.UncheckedUnderStrict(u.arguments)
	}
	return message.AccessUnchecked(u.arguments)
}
