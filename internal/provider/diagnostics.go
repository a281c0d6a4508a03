package provider

import (
	"slices"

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

// addToLastError gives the last error another paragraph.
func addToLastError(diags diag.Diagnostics, paragraph string) {
	for i, original := range slices.Backward(diags) {
		if original.Severity() == diag.SeverityError {
			diags[i] = atPlaceOf(original, diag.NewErrorDiagnostic(original.Summary(), original.Detail()+"\n\n"+paragraph))
			return
		}
	}
}

// atPlaceOf points a diagnostic at the argument of another, if that has one.
func atPlaceOf(original, reworded diag.Diagnostic) diag.Diagnostic {
	if withPath, hasPath := original.(diag.DiagnosticWithPath); hasPath {
		return diag.WithPath(withPath.Path(), reworded)
	}
	return reworded
}
