resource "epm_user_offboarding" "leavers" {
  logins   = ["PNovak", " mlee"]
  timeouts = { create = "30m" }
}

# The end of its last update was not seen, so it has private state.
resource "epm_user_offboarding" "unconfirmed" {
  logins         = ["rkhan"]
  unassign_roles = false
}

# Its job passed over a row while membership could not be read, so it has private state.
resource "epm_group_user_removal" "unaccounted" {
  group_name = "Finance Planners"
  logins     = ["jdoe", "john.doe@example.com"]
  fail_on    = "never"
}

resource "epm_role_assignment" "holders" {
  role_name = "viewer"
  logins    = ["NBaker"]
  timeouts  = { delete = "1m" }
}

resource "epm_role_assignment_exclusive" "administrators" {
  role_name = "Service Administrator"
  logins    = ["terraform.admin", "asmith"]
}

resource "epm_group" "team" {
  name        = "Treasury"
  description = "Cash & debt"
}

resource "epm_group_membership" "members" {
  group_name = epm_group.team.name
  logins     = ["nbaker", "asmith"]
  depends_on = [epm_role_assignment.holders]
}

resource "epm_group_membership_exclusive" "reviewed" {
  group_name = "FP&A (EU)"
  logins     = ["jdoe", "ASmith "]
  depends_on = [epm_user_offboarding.leavers]
}

data "epm_users" "all" {}
