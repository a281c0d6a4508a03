terraform {
  required_providers {
    epm = { source = "terraform.local/local/epm" }
  }
}

# revoked.csv is Access Control's User Group Report, cut down to the rows that
# the review revoked. Every row left in it is a removal.
resource "epm_group_user_removal" "revoked" {
  for_each = provider::epm::decode_logins_by_group(filebase64("${path.module}/revoked.csv"))

  group_name = each.key
  logins     = each.value
}
