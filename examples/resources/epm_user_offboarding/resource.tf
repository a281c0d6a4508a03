resource "epm_user_offboarding" "leavers" {
  logins = ["pnovak", "rkhan"]
}
