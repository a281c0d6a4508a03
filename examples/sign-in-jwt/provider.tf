provider "epm" {
  url      = "https://planning-acme.epm.example.com"
  username = "terraform.admin"

  # The secrets come from EPM_OAUTH_CLIENT_SECRET and EPM_OAUTH_PRIVATE_KEY.
  oauth = {
    token_url = "https://idcs-ID.identity.oraclecloud.com/oauth2/v1/token"
    client_id = "CLIENT_ID"
    key_id    = "terraform"
    scope     = "urn:opc:serviceInstanceID=IDurn:opc:resource:consumer::all"
  }
}
