terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm", version = "~> 0.7" }
  }
}

provider "epm" {} # EPM_URL, EPM_USERNAME, EPM_PASSWORD

variable "group_name" {
  description = "The EPM group to remove the logins from."
  type        = string
  default     = "Finance Planners"
}

variable "logins" {
  description = "The logins that must not be members of the group."
  type        = list(string)
  default     = ["jdoe", "john.doe@example.com"]
}

resource "epm_group_user_removal" "leavers" {
  group_name = var.group_name
  logins     = var.logins
}

output "removed_logins" {
  value = epm_group_user_removal.leavers.removed_logins
}
