terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

variable "path" {
  description = "The path of the environment's access file."
  type        = string
}

variable "unmanaged_users" {
  description = "The pipeline's own accounts. The access file must have no row for them."
  type        = list(string)
}

variable "unmanaged_groups" {
  description = "The groups that someone else manages, such as the IDCS groups whose access you accept."
  type        = list(string)
  default     = null
}

variable "groups" {
  description = "The groups that this repository creates or renames, each under a key that never changes."
  type        = map(object({ name = string, description = optional(string) }))
  default     = {}
}

locals {
  users    = provider::epm::decode_access(filebase64(var.path), plantimestamp())
  upcoming = provider::epm::decode_upcoming(filebase64(var.path), plantimestamp())
}

resource "epm_group" "managed" {
  for_each = var.groups

  name        = each.value.name
  description = each.value.description

  lifecycle {
    prevent_destroy = true # A deleted group loses its security assignments for good.
  }
}

resource "epm_access" "everyone" {
  users            = local.users
  upcoming         = local.upcoming
  exclusive        = true
  unmanaged_users  = var.unmanaged_users
  unmanaged_groups = var.unmanaged_groups

  depends_on = [epm_group.managed]
}

# The pipeline keeps this report from before and after each apply.
data "epm_access_report" "now" {}
