terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

variable "path" {
  description = "The path of the environment's file. Each row keeps one login out of one group."
  type        = string
}

resource "epm_group_user_removal" "from" {
  # The key is in lower case, so that another spelling of a group does not replace its resource.
  for_each = {
    for group, logins in provider::epm::decode_logins_by_group(filebase64(var.path)) :
    lower(group) => { group = group, logins = logins }
  }

  group_name = each.value.group
  logins     = each.value.logins

  fail_on                = "unknown_logins" # A typo fails its review.
  allow_inactive_members = true             # A deactivated member is removed after a reactivation.
}

# epm-ci.sh keeps this report from before and after each apply.
data "epm_access_report" "now" {}
