terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.6" }
  }
}

provider "epm" {}

module "removals" {
  source = "../../modules/removals"
  path   = "${path.module}/removals.csv"
}
