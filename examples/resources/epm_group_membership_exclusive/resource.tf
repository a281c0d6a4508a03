resource "epm_group_membership_exclusive" "planners" {
  group_name = "Finance Planners"
  logins     = ["asmith", "mlee"]
}
