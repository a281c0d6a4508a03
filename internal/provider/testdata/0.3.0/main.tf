# Someone gave newcomer a role by hand, and a refresh has added them to state.
resource "epm_access" "everyone" {
  users            = { NBaker = { groups = ["EU Analysts"], roles = ["viewer"] } }
  exclusive        = true
  unmanaged_users  = ["terraform.admin", "amy", "asmith", "bob", "jdoe", "john.doe@example.com", "mlee", "pnovak", "rkhan", "stuck"]
  unmanaged_groups = ["Treasury"]
  unmanaged_roles  = ["Drill Through"]
  timeouts         = { update = "30m" }
}

resource "epm_group_user_removal" "removed" {
  group_name = "Finance Planners"
  logins     = ["JDoe", "ghost"]
}

# Its last update failed.
resource "epm_group_user_removal" "unfinished" {
  group_name = "Finance Planners"
  logins     = ["mlee"]
}

# Its job passed over a row while membership could not be read.
resource "epm_group_user_removal" "unaccounted" {
  group_name = "Audit"
  logins     = ["jdoe", "john.doe@example.com"]
  fail_on    = "never"
}

resource "epm_user_offboarding" "leavers" {
  logins = ["PNovak"]
}

# The end of its last update was not seen.
resource "epm_user_offboarding" "unconfirmed" {
  logins         = ["rkhan"]
  unassign_roles = false
  timeouts       = { read = "1500ms" }
}

# EPM refused its last update.
resource "epm_user_offboarding" "refused" {
  logins         = ["stuck"]
  unassign_roles = false
}

resource "epm_group" "team" {
  name        = "Treasury"
  description = "Cash & debt"
}

resource "epm_group_membership" "members" {
  group_name = "Audit"
  logins     = ["amy", "asmith"]
}

# Its last update added asmith, and no read has shown that.
resource "epm_group_membership" "late" {
  group_name = epm_group.team.name
  logins     = ["asmith", "amy"]
  timeouts   = { read = "1500ms" }
}

# The account of bob was deactivated, so a refresh no longer sees him.
resource "epm_role_assignment" "holders" {
  role_name = "Power User"
  logins    = ["amy", "bob"]
}

resource "epm_role_assignment_exclusive" "administrators" {
  role_name = "Service Administrator"
  logins    = ["terraform.admin"]
}

resource "epm_group_membership_exclusive" "reviewed" {
  group_name = "FP&A (EU)"
  logins     = ["jdoe", "ASmith "]
}

data "epm_access" "present" {}
