// Command findterraform prints the path of the Terraform CLI that the tests use,
// so that the Make targets use the same one.
package main

import (
	"context"
	"fmt"
	"log"

	"terraform-provider-epm/internal/sandbox"
)

func main() {
	path, err := sandbox.FindTerraform(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(path)
}
