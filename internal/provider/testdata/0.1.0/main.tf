resource "epm_group_user_removal" "leavers" {
  group_name = "FP&A (EU)"
  logins     = ["JDoe", " mlee", "ghost"]
  timeouts   = { create = "30m", read = "2m" }
}

# Its last update failed, so it has private state.
resource "epm_group_user_removal" "unfinished" {
  group_name = "Finance Planners"
  logins     = ["asmith"]
  fail_on    = "failed_records"
}

resource "epm_group_user_removal" "empty" {
  group_name = "EU Analysts"
  logins     = provider::epm::decode_logins("User Login\n")
}

data "epm_group" "analysts" {
  name = "EU Analysts"
}

data "epm_groups" "idcs" {
  type = "IDCS"
}
