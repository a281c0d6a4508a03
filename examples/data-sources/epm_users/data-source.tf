data "epm_users" "all" {}

output "administrators" {
  value = [for login, user in data.epm_users.all.users : login if contains(user.roles, "Service Administrator")]
}
