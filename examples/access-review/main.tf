terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

# The owners get rows of the access report, and send them back with one more column, Decision.
# Save those rows as revoked.csv. An apply then removes each membership whose row says Revoke.
locals {
  cells = [
    for row in provider::epm::decode_rows(filebase64("${path.module}/revoked.csv"), "User Login") :
    { for heading, cell in row : lower(heading) => cell }
  ]
  rows = [
    for row in local.cells : {
      login     = row["user login"]
      group     = lookup(row, "group", "")
      is_direct = lower(lookup(row, "source", "")) == "direct"
      decision  = lower(lookup(row, "decision", ""))
      label     = "${row["user login"]}: ${lookup(row, "role", "")}${lookup(row, "group", "")}"
    }
  ]

  revoked       = [for row in local.rows : row if row.decision == "revoke"]
  undecided     = [for row in local.rows : row.label if !contains(["keep", "revoke"], row.decision)]
  cannot_remove = [for row in local.revoked : row.label if row.group == "" || !row.is_direct]

  logins_by_cell = { for row in local.revoked : row.group => row.login... if row.group != "" }
  # The report puts an apostrophe before a group such as Mar-26, and decode_logins_by_group drops it.
  logins_by_group = {
    for cell, logins in local.logins_by_cell :
    one(keys(provider::epm::decode_logins_by_group("User Login,Group\nanyone,\"${replace(cell, "\"", "\"\"")}\"\n"))) => logins...
  }

  groups = {
    for name in keys(local.logins_by_group) : lower(name) => name
    if length(local.undecided) + length(local.cannot_remove) == 0
  }
}

resource "epm_group_user_removal" "revoked" {
  for_each = local.groups

  group_name = each.value
  logins     = distinct(flatten(local.logins_by_group[each.value]))
}

output "removed" {
  value = { for removal in epm_group_user_removal.revoked : removal.group_name => removal.removed_logins }

  precondition {
    condition     = length(local.undecided) == 0
    error_message = <<-EOT
      Each row needs Keep or Revoke in the column Decision, so nobody is removed. Rows without one: ${length(local.undecided)}. The first are:
      ${join("\n", slice(local.undecided, 0, min(20, length(local.undecided))))}
    EOT
  }

  precondition {
    condition     = length(local.cannot_remove) == 0
    error_message = <<-EOT
      Only a row with a Group and the Source "direct" can be revoked here, so nobody is removed. Other rows that say Revoke: ${length(local.cannot_remove)}. The first are:
      ${join("\n", slice(local.cannot_remove, 0, min(20, length(local.cannot_remove))))}
      To end inherited access, revoke the row of the group under Through.
      End an IDCS membership in the identity domain, and a role with epm_access.
    EOT
  }
}
