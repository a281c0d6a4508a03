provider "epm" {
  url = "https://planning-acme.epm.example.com"

  oauth = {
    token_url          = "https://idcs-ID.identity.oraclecloud.com/oauth2/v1/token"
    client_id          = "CLIENT_ID"
    refresh_token_file = pathexpand("~/.epm/refresh-token")
  }
}
