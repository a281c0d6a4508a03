data "epm_access_report" "now" {}

output "report" {
  value = data.epm_access_report.now.csv
}
