data "epm_access" "present" {}

output "csv" {
  value = data.epm_access.present.csv
}
