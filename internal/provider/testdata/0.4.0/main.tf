locals {
  now  = "2080-01-01T00:00:00Z"
  file = <<-CSV
    User Login,Role,Group,From,Until
    rkhan,User,EU Analysts,,2080-06-30
    rkhan,Power User,,2080-02-01T09:00:00+01:00,2080-02-03
  CSV
}

# pnovak was deactivated and then dropped. rkhan was sent a group that no read showed,
# and that change was reverted.
resource "epm_access" "everyone" {
  users    = provider::epm::decode_access(local.file, local.now)
  upcoming = provider::epm::decode_upcoming(local.file, local.now)
  timeouts = { read = "1500ms" }
}

# EPM does not know jdoee. It refused mlee, who was then removed by hand.
resource "epm_group_user_removal" "leavers" {
  group_name = "Finance Planners"
  logins     = ["jdoee", "mlee", "john.doe@example.com"]
  fail_on    = "never"
}
