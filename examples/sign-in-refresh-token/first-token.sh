#!/usr/bin/env bash
set -euo pipefail
idcs=${IDCS_URL:?such as https://idcs-ID.identity.oraclecloud.com}
client=${EPM_OAUTH_CLIENT_ID:?the ID of the public client}
scope=${EPM_OAUTH_SCOPE:?such as urn:opc:serviceInstanceID=IDurn:opc:resource:consumer::all}
file=${EPM_OAUTH_REFRESH_TOKEN_FILE:-$HOME/.epm/refresh-token}

ask() { curl -sS "$idcs/oauth2/v1/$1" --data-urlencode "client_id=$client" "${@:2}"; }
field() { jq -r ".$1 // empty" <<< "$reply"; }
fail() { echo "The identity domain gave no refresh token. $(field error) $(field error_description)" >&2; exit 1; }

reply=$(ask device -d response_type=device_code --data-urlencode "scope=$scope offline_access")
code=$(field device_code) pause=$(field interval)
[ -n "$code" ] || fail
echo "Open $(field verification_uri) and enter $(field user_code)"

while sleep "${pause:=5}"; do
  reply=$(ask token -d grant_type=urn:ietf:params:oauth:grant-type:device_code --data-urlencode "device_code=$code")
  case $(field error) in
    authorization_pending) ;;
    slow_down) pause=$((pause + 5)) ;;
    *) break ;;
  esac
done
[ -n "$(field refresh_token)" ] || fail

umask 077
mkdir -p "$(dirname "$file")"
field refresh_token > "$file"
echo "Saved $file"
