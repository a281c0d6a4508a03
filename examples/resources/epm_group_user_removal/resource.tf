resource "epm_group_user_removal" "leavers" {
  group_name = "Finance Planners"
  logins     = ["jdoe", "john.doe@example.com"]
}

output "removed" {
  value = epm_group_user_removal.leavers.removed_logins
}
