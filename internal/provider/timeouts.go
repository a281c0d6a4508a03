package provider

import (
	"context"
	"fmt"
	"time"

	"terraform-provider-epm/internal/reconcile"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
)

const (
	defaultReadTimeout  = 5 * time.Minute
	defaultWriteTimeout = 20 * time.Minute
)

func timeoutsAttribute(ctx context.Context, opts timeouts.Opts) schema.Attribute {
	attribute, _ := timeouts.Attributes(ctx, opts).(schema.SingleNestedAttribute)
	attribute.MarkdownDescription = "How long to wait for EPM, as durations such as `90m`. Retries count, and waiting for other writes does not."
	for name, nested := range attribute.Attributes {
		timeout, _ := nested.(schema.StringAttribute)
		timeout.Validators = append(timeout.Validators, positiveTimeout{})
		attribute.Attributes[name] = timeout
	}
	return attribute
}

// writeTimeoutsAttribute is that of the resources which use synchronous calls.
func writeTimeoutsAttribute(ctx context.Context, deletes bool) schema.Attribute {
	return timeoutsAttribute(ctx, timeouts.Opts{
		Create: true, Update: true, Delete: deletes, Read: true,
		CreateDescription: "How long each write of a create may take. The default is 20 minutes.",
		UpdateDescription: "How long each write of an update may take. The default is 20 minutes.",
		DeleteDescription: "How long each write of a destroy may take. The default is 20 minutes.",
		ReadDescription:   "How long each read may take. The default is 5 minutes.",
	})
}

// timeoutOf is a method of timeouts.Value, such as Create.
type timeoutOf func(context.Context, time.Duration) (time.Duration, diag.Diagnostics)

func (get timeoutOf) or(ctx context.Context, otherwise time.Duration, diags *diag.Diagnostics) time.Duration {
	timeout, problems := get(ctx, otherwise)
	diags.Append(problems...)
	return timeout
}

func readTimeout(ctx context.Context, configured timeouts.Value, diags *diag.Diagnostics) time.Duration {
	return timeoutOf(configured.Read).or(ctx, defaultReadTimeout, diags)
}

func applyTimeouts(ctx context.Context, configured timeouts.Value, write timeoutOf, diags *diag.Diagnostics) reconcile.Timeouts {
	return reconcile.Timeouts{Write: write.or(ctx, defaultWriteTimeout, diags), Read: readTimeout(ctx, configured, diags)}
}

// positiveTimeout refuses a timeout of zero or less. Refresh takes its timeout
// from state, so such a one would fail the very plan that corrects it.
type positiveTimeout struct{ undescribed }

func (positiveTimeout) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if timeout, err := time.ParseDuration(req.ConfigValue.ValueString()); err == nil && timeout <= 0 {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid timeout", fmt.Sprintf("%s is %s, and must be more than zero.", req.Path, req.ConfigValue))
	}
}
