# mleee is a typo, and so a problem.
resource "epm_group_user_removal" "leavers" {
  group_name = "Finance Planners"
  logins     = ["jdoe", "mleee"]
}

# The create made nbaker an administrator, and then failed for the missing group.
resource "epm_access" "everyone" {
  users = {
    nbaker = { groups = [], roles = ["Service Administrator"] }
    rkhan  = { groups = ["EU Analysts", "Nowhere"], roles = ["User"] }
  }
}
