package provider

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-epm/internal/message"
)

func diagnostics(messages message.Messages) (diags diag.Diagnostics) {
	for _, m := range messages {
		var d diag.Diagnostic = diag.NewWarningDiagnostic(m.Summary, m.Detail)
		if m.IsError {
			d = diag.NewErrorDiagnostic(m.Summary, m.Detail)
		}
		if m.Argument != message.NoArgument {
			d = diag.WithPath(path.Root(string(m.Argument)), d)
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
