resource "epm_group" "treasury" {
  name        = "Treasury"
  description = "Plan cash and debt"
}
