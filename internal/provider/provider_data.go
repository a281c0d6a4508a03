package provider

import (
	"sync"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-epm/internal/reconcile"
)

const defaultReadTimeout = 5 * time.Minute

// providerData is what resources and data sources share for one start of the
// provider. Theirs is nil while the provider's configuration is unknown.
type providerData struct {
	*reconcile.Environment
	// username may be empty, when a token stands for the user.
	username  string
	unchecked sync.Once
}

// warnUnchecked says, once, that EPM will not list groups.
func (p *providerData) warnUnchecked(diags *diag.Diagnostics, denial error) {
	p.unchecked.Do(func() {
		diags.AddWarning("Removals go unchecked, because EPM will not list groups", paragraphs(
			explain(denial),
			"Removals still run, on the word of EPM's job alone. There is no preview, and no plan will notice a login that is added back.",
		))
	})
}
