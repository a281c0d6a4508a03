terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

data "epm_access_report" "now" {}

output "csv" {
  value     = data.epm_access_report.now.csv
  sensitive = true # So that no plan prints everyone's access.
}
