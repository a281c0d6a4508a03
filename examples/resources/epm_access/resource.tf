locals {
  file = filebase64("${path.module}/access.csv")
}

resource "epm_access" "everyone" {
  users    = provider::epm::decode_access(local.file, plantimestamp())
  upcoming = provider::epm::decode_upcoming(local.file, plantimestamp())
}
