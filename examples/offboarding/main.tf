terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

# leavers.csv is HR's export. Keep everyone in it who must stay out.
resource "epm_user_offboarding" "leavers" {
  logins = provider::epm::decode_logins(filebase64("${path.module}/leavers.csv"), "Work Login")
}

output "removed_access" {
  value = epm_user_offboarding.leavers.removed_access
}
