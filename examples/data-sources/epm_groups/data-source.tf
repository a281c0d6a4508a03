data "epm_groups" "editable" {
  type = "EPM"
}

# Takes a leaver out of every group, those made later included.
resource "epm_group_user_removal" "everywhere" {
  for_each = toset(keys(data.epm_groups.editable.groups))

  group_name = each.key
  logins     = ["jdoe"]
}
