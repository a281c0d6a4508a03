terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

locals {
  # staff.csv is HR's export of everyone, not only the leavers.
  staff = provider::epm::decode_rows(filebase64("${path.module}/staff.csv"), "Work Login")

  # A row has ended once its status says so, or once its last day has ended in UTC.
  # Exports write a date such as 1900-01-01 for no last day.
  rows_ended = {
    for row in local.staff : lower(row["Work Login"]) => lower(row["Status"]) == "terminated" || (
      row["Last Day"] == "" ? false :
      timecmp("${row["Last Day"]}T23:59:59Z", "1971-01-01T00:00:00Z") > 0 && timecmp("${row["Last Day"]}T23:59:59Z", plantimestamp()) < 0
    )... if row["Work Login"] != ""
  }
}

resource "epm_user_offboarding" "leavers" {
  logins = [for login, ended in local.rows_ended : login if alltrue(ended)]
}

# These people have an ended row and a current one. They keep their access.
output "rehires" {
  value = [for login, ended in local.rows_ended : login if anytrue(ended) && !alltrue(ended)]
}

output "removed_access" {
  value = epm_user_offboarding.leavers.removed_access
}
