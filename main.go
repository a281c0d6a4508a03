// Command terraform-provider-epm is the Terraform provider for Oracle Cloud EPM
// Access Control. Its commands review and apply are the pipeline, and history reads its evidence.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-epm/internal/history"
	"terraform-provider-epm/internal/pipeline"
	"terraform-provider-epm/internal/provider"
)

// version is set by the linker.
var version = "dev"

const about = `This is the Terraform provider for Oracle Cloud EPM. Terraform starts it, and -debug lets a debugger do so.
It also has three commands: review and apply for a pipeline, and history for an auditor.

`

func main() {
	if len(os.Args) > 1 {
		switch command, args := os.Args[1], os.Args[2:]; command {
		case pipeline.Review, pipeline.Apply:
			os.Exit(pipeline.Main(command, args, version, os.Stdout, os.Stderr))
		case "history":
			os.Exit(history.Main(args, os.Stdout, os.Stderr))
		}
	}
	flag.Usage = func() { fmt.Fprint(os.Stderr, about, pipeline.Usage, "\n", history.Usage) }
	standalone := flag.Bool("debug", false, "run on its own, so that a debugger can attach")
	flag.Parse()
	isStartedByTerraform := os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != ""
	if !isStartedByTerraform && !*standalone {
		flag.Usage()
		os.Exit(2)
	}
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
