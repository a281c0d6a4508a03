terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

locals {
  # staff.csv is HR's export of everyone, not only the leavers.
  staff = provider::epm::decode_rows(filebase64("${path.module}/staff.csv"), "Work Login")

  # A person leaves once the status says so, or once the last day has ended in UTC.
  leavers = [
    for row in local.staff : row["Work Login"]
    if row["Work Login"] != "" && (
      lower(row["Status"]) == "terminated" ||
      (row["Last Day"] == "" ? false : timecmp("${row["Last Day"]}T23:59:59Z", plantimestamp()) < 0)
    )
  ]
}

resource "epm_user_offboarding" "leavers" {
  logins = local.leavers
}

output "removed_access" {
  value = epm_user_offboarding.leavers.removed_access
}
