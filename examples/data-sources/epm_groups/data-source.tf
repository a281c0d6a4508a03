data "epm_groups" "editable" {
  type = "EPM"
}

output "direct_members" {
  value = { for name, group in data.epm_groups.editable.groups : name => group.members }
}
