# Offboarding, then roles, then memberships: a joiner needs the role first, and a
# leaver needs it last.
resource "epm_user_offboarding" "leavers" {
  logins = ["pnovak"]
}

resource "epm_role_assignment" "users" {
  role_name = "User"
  logins    = ["nbaker"]

  depends_on = [epm_user_offboarding.leavers]
}

resource "epm_group" "treasury" {
  name = "Treasury"
}

resource "epm_group_membership" "treasury" {
  group_name = epm_group.treasury.name
  logins     = ["nbaker", "asmith"]

  depends_on = [epm_role_assignment.users]
}
