terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

provider "epm" {
  removal_limit = 20
}

resource "epm_access" "everyone" {
  users     = provider::epm::decode_access(filebase64("${path.module}/access.csv"), plantimestamp())
  upcoming  = provider::epm::decode_upcoming(filebase64("${path.module}/access.csv"), plantimestamp())
  exclusive = true
}
