terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

resource "epm_group_user_removal" "leavers" {
  group_name = "Finance Planners"
  logins     = provider::epm::decode_logins(filebase64("${path.module}/leavers.csv"))
}
