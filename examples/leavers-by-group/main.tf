terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

# Terraform evaluates for_each again for each group, so the file is read here.
locals {
  logins_by_group = provider::epm::decode_logins_by_group(filebase64("${path.module}/leavers.csv"))
  groups          = { for name in keys(local.logins_by_group) : lower(name) => name }
}

resource "epm_group_user_removal" "leavers" {
  for_each = local.groups

  group_name = each.value
  logins     = local.logins_by_group[each.value]
}
