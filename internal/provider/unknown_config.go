package provider

import (
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-epm/internal/message"
)

// unknownConfig is a provider block that is not known until the apply, so that the plan
// cannot read EPM. The zero value is a block that is known.
type unknownConfig struct {
	arguments []string
	// isStrict is true under the pipeline too, which fails for all that strict would.
	isStrict bool
}

func newUnknownConfig(config tfsdk.Config, isStrict bool, diags *diag.Diagnostics) unknownConfig {
	unknown := unknownConfig{isStrict: isStrict}
	var arguments map[string]tftypes.Value
	if err := config.Raw.As(&arguments); err != nil {
		diags.AddError("Cannot read the provider block", err.Error())
	}
	for _, name := range slices.Sorted(maps.Keys(arguments)) {
		if !arguments[name].IsFullyKnown() {
			unknown.arguments = append(unknown.arguments, name)
		}
	}
	return unknown
}

// messages says that a resource in state was not checked. unchanged means that no apply will check it either.
func (u unknownConfig) messages(unchanged bool) message.Messages {
	switch {
	case len(u.arguments) == 0:
		return nil
	case u.isStrict && unchanged:
		return message.UncheckedUnderStrict(u.arguments)
	}
	return message.AccessUnchecked(u.arguments)
}
