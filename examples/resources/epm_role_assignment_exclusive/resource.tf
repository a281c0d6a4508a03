resource "epm_role_assignment_exclusive" "administrators" {
  role_name = "Service Administrator"
  logins    = ["terraform.admin", "asmith"]
}
