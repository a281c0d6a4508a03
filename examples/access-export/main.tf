terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

data "epm_access" "present" {}

output "csv" {
  value = data.epm_access.present.csv
}
