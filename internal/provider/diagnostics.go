package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-epm/internal/report"
)

func diagnostics(messages report.Messages) (diags diag.Diagnostics) {
	for _, message := range messages {
		var d diag.Diagnostic = diag.NewWarningDiagnostic(message.Summary, message.Detail)
		if message.IsError {
			d = diag.NewErrorDiagnostic(message.Summary, message.Detail)
		}
		if message.Argument != report.NoArgument {
			d = diag.WithPath(path.Root(string(message.Argument)), d)
		}
		diags.Append(d)
	}
	return diags
}
