terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

data "epm_groups" "editable" {
  type = "EPM"
}

data "epm_users" "all" {}

locals {
  groups = keys(data.epm_groups.editable.groups)
  roles  = sort(distinct(flatten([for user in data.epm_users.all.users : user.direct_roles])))

  imports = concat(
    [for name in local.groups : { type = "epm_group", name = name }],
    [for name in local.groups : { type = "epm_group_membership_exclusive", name = name }],
    [for name in local.roles : { type = "epm_role_assignment_exclusive", name = name }],
  )
}

# One import block for each. The hash keeps similar names apart, and doubling a
# $ or % before a brace keeps a name text.
output "imports" {
  value = join("\n", [for it in local.imports : <<-EOT
    import {
      to = ${it.type}._${replace(lower(it.name), "/[^a-z0-9]+/", "_")}_${substr(sha1(it.name), 0, 4)}
      id = ${replace(jsonencode(it.name), "/([$%])[{]/", "$1$1{")}
    }
    EOT
  ])
}
