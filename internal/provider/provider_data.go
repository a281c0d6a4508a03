package provider

import (
	"sync"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-epm/internal/reconcile"
	"terraform-provider-epm/internal/report"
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
	p.unchecked.Do(func() { diags.Append(diagnostics(report.Unchecked(denial))...) })
}
