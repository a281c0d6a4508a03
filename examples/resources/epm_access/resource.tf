resource "epm_access" "everyone" {
  users = provider::epm::decode_access(filebase64("${path.module}/access.csv"), plantimestamp())
}
