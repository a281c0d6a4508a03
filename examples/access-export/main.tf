terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

data "epm_access" "present" {}

output "csv" {
  value = data.epm_access.present.csv
}
