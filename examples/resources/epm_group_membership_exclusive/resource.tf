resource "epm_user_offboarding" "leavers" {
  logins = ["pnovak"]
}

resource "epm_role_assignment" "users" {
  role_name = "User"
  logins    = ["nbaker"]

  depends_on = [epm_user_offboarding.leavers]
}

resource "epm_group_membership_exclusive" "planners" {
  group_name = "Finance Planners"
  logins     = ["asmith", "mlee", "nbaker"]

  depends_on = [epm_role_assignment.users]
}
