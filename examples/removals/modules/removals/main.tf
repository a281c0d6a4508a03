terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

variable "path" {
  description = "The path of the environment's file. Each row keeps one login out of one group."
  type        = string
}

variable "allow_unknown_logins_path" {
  description = "The path of a file of logins that are spelt rightly although EPM does not know them, such as deleted accounts."
  type        = string
  default     = null
}

# Terraform evaluates for_each again for each group, so the files are read here.
locals {
  logins_by_group = provider::epm::decode_logins_by_group(filebase64(var.path))

  # The key is in lower case, so that another spelling of a group does not replace its resource.
  groups = { for name in keys(local.logins_by_group) : lower(name) => name }

  allowed_logins = var.allow_unknown_logins_path == null ? [] : provider::epm::decode_logins(filebase64(var.allow_unknown_logins_path))
  is_allowed     = { for login in local.allowed_logins : lower(login) => true }
}

resource "epm_group_user_removal" "from" {
  for_each = local.groups

  group_name = each.value
  logins     = local.logins_by_group[each.value]

  allow_unknown_logins   = [for login in local.logins_by_group[each.value] : login if lookup(local.is_allowed, lower(login), false)]
  allow_inactive_members = true # A deactivated member is removed after a reactivation.
}

# The pipeline keeps this report from before and after each apply.
data "epm_access_report" "now" {}
