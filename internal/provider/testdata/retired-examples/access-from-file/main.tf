terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

locals {
  # Listed here, not taken from the file: a group whose last row is deleted must
  # be emptied, not forgotten.
  groups = toset(["Finance Planners", "EU Analysts"])

  access = {
    for group, logins in provider::epm::decode_logins_by_group(filebase64("${path.module}/access.csv")) :
    lower(group) => logins
  }
  stray_groups = setsubtract(keys(local.access), [for group in local.groups : lower(group)])
}

resource "epm_user_offboarding" "leavers" {
  logins = provider::epm::decode_logins(filebase64("${path.module}/leavers.csv"))
}

resource "epm_group_membership_exclusive" "reviewed" {
  for_each = local.groups

  group_name = each.key
  logins     = lookup(local.access, lower(each.key), [])

  depends_on = [epm_user_offboarding.leavers]

  lifecycle {
    # A mistyped group would cost its rows their membership.
    precondition {
      condition     = length(local.stray_groups) == 0
      error_message = "access.csv names groups that local.groups lacks: ${join(", ", local.stray_groups)}."
    }
  }
}
