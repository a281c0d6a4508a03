// Command terraform-provider-epm is the Terraform provider for Oracle Cloud EPM
// Access Control.
package main

import (
	"context"
	"flag"
	"log"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-epm/internal/provider"
)

// version is set by the linker.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "run on its own, so that a debugger can attach")
	flag.Parse()

	err := providerserver.Serve(context.Background(), provider.New(version), providerserver.ServeOpts{
		// The project owns no registry namespace, and naming one would let a
		// stranger's provider receive the credentials.
		Address: "terraform.local/local/epm",
		Debug:   *debug,
	})
	if err != nil {
		log.Fatal(err)
	}
}
