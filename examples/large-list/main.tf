variable "logins" {
  type = list(string)
}

resource "epm_group_user_removal" "leavers" {
  for_each = { for i, chunk in chunklist(var.logins, 1000) : i => chunk }

  group_name = "Finance Planners"
  logins     = each.value
}
