terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

provider "epm" {
  # With 0, nobody can lose access. Raise the limit after you have adopted the environment.
  removal_limit = 0
}

module "access" {
  source          = "../../modules/access"
  path            = "${path.module}/access.csv"
  unmanaged_users = provider::epm::decode_logins(filebase64("${path.module}/../../unmanaged_users.csv"))
}
