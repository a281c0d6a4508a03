resource "epm_user_offboarding" "leavers" {
  logins = ["pnovak"]
}

resource "epm_role_assignment_exclusive" "administrators" {
  role_name = "Service Administrator"
  logins    = ["terraform.admin", "asmith"]

  depends_on = [epm_user_offboarding.leavers]
}
