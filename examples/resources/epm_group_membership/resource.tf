resource "epm_group" "treasury" {
  name = "Treasury"
}

resource "epm_group_membership" "treasury" {
  group_name = epm_group.treasury.name
  logins     = ["asmith", "mlee"]
}
