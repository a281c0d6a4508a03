# pnovak was dropped. rkhan was then sent Finance Planners, and the read after that was refused.
resource "epm_access" "everyone" {
  users = { rkhan = { groups = ["EU Analysts", "Finance Planners"], roles = ["User"] } }
}

data "epm_access_report" "now" {}
