variable "as_of" {
  type        = string
  default     = null
  description = "A time in RFC 3339, for reading local.users_as_of in terraform console. It changes no plan."
}

locals {
  users_as_of = provider::epm::decode_access(local.access_file, coalesce(var.as_of, plantimestamp()))
}
