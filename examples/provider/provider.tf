terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

provider "epm" {
  url      = "https://planning-acme.epm.example.com"
  username = "terraform.admin" # The password comes from EPM_PASSWORD.
}
