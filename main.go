// Command terraform-provider-epm is the Terraform provider for Oracle Cloud EPM
// Access Control.
package main

import (
	"cmp"
	"context"
	"flag"
	"log"
	"os"
	"runtime/debug"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-epm/internal/provider"
)

// version is set by the linker.
var version = "dev"

func main() {
	standalone := flag.Bool("debug", false, "run on its own, so that a debugger can attach")
	flag.Parse()
	matchTerraformLogLevel()
	limitMemory()

	err := providerserver.Serve(context.Background(), provider.New(version), providerserver.ServeOpts{
		// The project owns no registry namespace, and naming one would let a
		// stranger's provider receive the credentials.
		Address: "terraform.local/local/epm",
		Debug:   *standalone,
	})
	if err != nil {
		log.Fatal(err)
	}
}

// matchTerraformLogLevel stops the SDK writing trace lines for Terraform to
// discard. It writes several for each list element, at a cost that grows with
// the square of the list's length.
func matchTerraformLogLevel() {
	level := cmp.Or(os.Getenv("TF_LOG_SDK"), os.Getenv("TF_LOG_PROVIDER"), os.Getenv("TF_LOG"), "off")
	for _, variable := range []string{"TF_LOG_SDK", "TF_LOG_SDK_PROTO", "TF_LOG_SDK_FRAMEWORK"} {
		_ = os.Setenv(variable, cmp.Or(os.Getenv(variable), level)) // Failing costs only time.
	}
}

// limitMemory has the collector run sooner once the heap is large. The framework
// copies a large state several times, and Go would otherwise let that double.
// The limit is soft: an environment that needs more still gets it.
func limitMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(240 << 20)
	}
}
