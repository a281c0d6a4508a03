// Command terraform-provider-epm is the Terraform provider for Oracle Cloud EPM
// Access Control.
package main

import (
	"cmp"
	"context"
	"flag"
	"log"
	"os"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-epm/internal/provider"
)

// version is set by the linker.
var version = "dev"

func main() {
	standalone := flag.Bool("debug", false, "run on its own, so that a debugger can attach")
	flag.Parse()
	matchTerraformLogLevel()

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
