resource "epm_user_offboarding" "leavers" {
  logins = ["pnovak"]
}

resource "epm_role_assignment" "power_users" {
  role_name = "Power User"
  logins    = ["nbaker"]

  depends_on = [epm_user_offboarding.leavers]
}

# A granular role needs a predefined one first.
resource "epm_role_assignment" "auditors" {
  role_name = "Access Control - View"
  logins    = ["nbaker"]

  depends_on = [epm_role_assignment.power_users]
}
