terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

provider "epm" {}

module "removals" {
  source = "../../modules/removals"

  path                      = "${path.module}/removals.csv"
  allow_unknown_logins_path = "${path.module}/allow_unknown_logins.csv"
}
