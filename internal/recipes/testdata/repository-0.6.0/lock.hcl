# This file is maintained automatically by "terraform init".
# Manual edits may be lost in future updates.

provider "terraform.local/local/epm" {
  version = "0.6.0"
  hashes = [
    "h1:HxQeTdoXq1dFIEbXaY5EWNRd2SUqW3/e2Mw+447peSY=",
  ]
}
