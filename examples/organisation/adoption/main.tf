# This folder only reads EPM. Its output is an environment's first access.csv.
terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

data "epm_access" "present" {}

locals {
  unmanaged_users = [for login in provider::epm::decode_logins(filebase64("${path.module}/../unmanaged_users.csv")) : lower(login)]
}

output "csv" {
  # The export puts an apostrophe before a login that a spreadsheet would change.
  value = join("\n", [
    for row in split("\n", data.epm_access.present.csv) : row
    if !contains(local.unmanaged_users, lower(trimprefix(split(",", row)[0], "'")))
  ])
  sensitive = true # So that the apply does not print everyone's access.
}
