data "epm_group" "planners" {
  name = "Finance Planners"
}

output "everyone_with_access" {
  value = data.epm_group.planners.effective_members
}
