terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

variable "planners" {
  description = "The logins that get a role and the group."
  type        = list(string)
  default     = ["nbaker"]
}

variable "leavers" {
  description = "The logins that must have no group and no role."
  type        = list(string)
  default     = []
}

resource "epm_user_offboarding" "leavers" {
  logins = var.leavers
}

resource "epm_role_assignment" "users" {
  role_name = "User"
  logins    = var.planners

  depends_on = [epm_user_offboarding.leavers]
}

resource "epm_group_membership" "planners" {
  group_name = "Finance Planners"
  logins     = var.planners

  depends_on = [epm_role_assignment.users]
}
