resource "epm_role_assignment" "power_users" {
  role_name = "Power User"
  logins    = ["nbaker"]
}
