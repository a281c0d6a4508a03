#!/usr/bin/env bash
# Reviews or applies a configuration of the EPM provider, in any CI system.
# It needs bash, terraform and jq. Run it in a folder where terraform init has been run.
#
#   epm-ci.sh review   Plans without a lock, and writes review.md.
#   epm-ci.sh apply    Plans, writes review.md, applies that plan, and plans again under strict.
#
# There is no "set -e": a problem is noted and fails the script at its end, so that
# it keeps no leaver's access alive.
set -uo pipefail

export TF_INPUT=0 TF_IN_AUTOMATION=1
export EPM_STRICT=false
lock_timeout=-lock-timeout=30m

# fail notes a reason to fail.
fail() {
  printf '%s\n' "$1" >>"$work/failures"
}

# fail_for notes a reason to fail if there are any names, which come one on each line.
fail_for() {
  local reason=$1 names=$2
  if [ -n "$names" ]; then
    fail "$reason ${names//$'\n'/; }"
  fi
}

finish() {
  if [ -s "$work/failures" ]; then
    echo >&2
    sed 's/^/epm-ci.sh failed: /' "$work/failures" >&2
    exit 1
  fi
  exit 0
}

# terraform init records a backend or cloud block here.
has_backend() {
  jq -e '.backend.type' "${TF_DATA_DIR:-.terraform}/terraform.tfstate" >/dev/null 2>&1
}

# plan leaves the saved plan, its text, its JSON and its diagnostics in $work.
# It returns 1 if the plan has an error.
plan() {
  rm -f "$work/plan"
  terraform plan -json -out="$work/plan" "$@" >"$work/events" 2>"$work/stderr"
  local status=$?

  # A saved plan holds no warnings, and only -json prints every one of them.
  jq -nR --argjson status "$status" --rawfile stderr "$work/stderr" '
    [inputs | fromjson? | objects | select(.type == "diagnostic") | .diagnostic]
    | if $status != 0 and all(.severity != "error")
      then . + [{severity: "error", summary: "terraform plan failed", detail: $stderr}]
      else . end
    | map(.text = (
        (if .severity == "error" then "Error: " else "Warning: " end) + .summary
        + (if .range then "\n(\(.snippet.context // "in the configuration"), \(.range.filename) line \(.range.start.line))" else "" end)
        + "\n\n" + (.detail // "")))
  ' "$work/events" >"$work/diagnostics" || fail "The plan's messages could not be read."

  echo '{}' >"$work/plan.json"
  : >"$work/plan.txt"
  if [ "$status" -eq 0 ]; then
    terraform show -json "$work/plan" >"$work/plan.json" || fail "The saved plan could not be read as JSON."
    terraform show -no-color "$work/plan" >"$work/plan.txt" || fail "The saved plan could not be read as text."
  fi
  cat "$work/plan.txt"
  jq -r '.[] | "\n" + .text' "$work/diagnostics"
  [ "$status" -eq 0 ]
}

# Every message is in a code block, so that no name is read as Markdown or HTML.
# The limit leaves room for a marker in a GitHub comment of 65,536 characters.
write_review() {
  jq -r --rawfile plan "$work/plan.txt" '
    def most: 65000;
    def code: rtrimstr("\n") | split("\r") | join("\n") | split("\n") | map(if . == "" then . else "    " + . end) | join("\n");
    def cut($room):
      if utf8bytelength <= $room then .
      else ([$room - 100, 0] | max) as $kept
        | until(utf8bytelength <= $kept; .[:length * $kept / utf8bytelength | floor])
        + "\n\n**This was cut to fit a comment. The log of the job has all of it.**"
      end;

    # One long message must not push the others out.
    def section($heading; $room):
      if length == 0 then ""
      else map(.text | code)
        | ([$room / length | floor, 2000] | max) as $share
        | (if (map(utf8bytelength) | add) > $room then map(cut($share)) else . end)
        | "### \($heading)\n\n" + (join("\n\n") | cut($room)) + "\n\n"
      end;
    def is_summary: .summary | startswith("Access changes for");
    def is_urgent: .summary | startswith("The apply will fail") or startswith("Changed outside Terraform") or startswith("Check block");

    map(select(.severity == "warning")) as $warnings
    | ($warnings | map(select(is_summary | not)) | map(select(is_urgent)) + map(select(is_urgent | not))) as $others
    | "## The plan for EPM\n\n" + (map(select(.severity == "error")) | section("Errors"; 15000))
    | (most - utf8bytelength - 12000) as $room
    | . + ($warnings | map(select(is_summary)) | section("Summary"; $room))
    | (most - utf8bytelength - 1000) as $room
    | . + ($others | section("Warnings"; $room))
    | (most - utf8bytelength - 100) as $room
    | if $plan == "" then .
      else . + "<details><summary>The whole plan</summary>\n\n" + ($plan[:most] | code | cut($room)) + "\n\n</details>"
      end
  ' "$work/diagnostics" >review.md || fail "review.md could not be written."
}

# query runs jq on a file of the latest plan. A question with no answer is no pass.
query() {
  jq -r "$2" "$work/$1" || fail "The plan could not be checked."
}

titles_starting_with() {
  query diagnostics ".[].summary | select(startswith(\"$1\"))"
}

failed_checks() {
  query plan.json '.checks[]?
    | select(.address.kind == "check" and (.status == "fail" or .status == "error"))
    | .address.name'
}

changed_resources() {
  query plan.json '.resource_changes[]? | select(.mode == "managed" and .change.actions != ["no-op"]) | .address'
}

# epm_access says itself which changes by hand it undoes.
undone_by_other_resources() {
  # shellcheck disable=SC2016 # The variable is one of jq.
  query plan.json '[.resource_changes[]? | select(.change.actions != ["no-op"]) | .address] as $changed
    | .resource_drift[]?
    | select(.mode == "managed" and (.type | startswith("epm_")) and .type != "epm_access" and .change.actions != ["no-op"])
    | .address | select(IN($changed[]))'
}

check_that_strict_is_not_set() {
  local in_block failed_plan
  in_block=$(query plan.json '.configuration.provider_config[]?
    | select(.full_name | endswith("/epm"))
    | .expressions.strict | select(. != null and . != {constant_value: null})')
  failed_plan=$(query diagnostics '.[] | select(.text | contains("because strict (EPM_STRICT) is set")) | .summary')
  if [ -n "$in_block$failed_plan" ]; then
    fail "A provider block sets strict, which overrides EPM_STRICT. Delete that argument. The apply must run without strict, so that no warning blocks a leaver, and the last plan must run with it."
  fi
}

review() {
  plan -lock=false || fail "The plan has an error."
  write_review
  fail_for "The plan warns:" "$(titles_starting_with "The apply will fail")"
  # A check that reads EPM sees only the present, so the pull request that repairs it must pass.
  fail_for "These checks have failed:" "$(failed_checks | grep -v '^live_')"
  check_that_strict_is_not_set
}

apply() {
  local planned=true
  plan "$lock_timeout" || planned=false
  write_review
  check_that_strict_is_not_set
  if [ "$planned" = false ]; then
    fail "The plan has an error, so nothing was applied."
    return
  fi
  fail_for "The plan undoes a change that was made by hand:" \
    "$(titles_starting_with "Changed outside Terraform, and will be undone" && undone_by_other_resources)"

  EPM_AUDIT_LOG=${EPM_AUDIT_LOG:-audit.jsonl} terraform apply -no-color "$lock_timeout" "$work/plan" || fail "The apply has failed."

  printf '\nPlanning again, under strict.\n'
  # The exit code cannot show a clean plan, because a data source in a check always makes it 2.
  EPM_STRICT=true plan "$lock_timeout" || fail "The last plan has an error."
  fail_for "These checks have failed:" "$(failed_checks)"
  fail_for "The last plan still changes:" "$(changed_resources)"
}

if [ $# -ne 1 ] || { [ "$1" != review ] && [ "$1" != apply ]; }; then
  echo "Usage: epm-ci.sh review|apply" >&2
  exit 2
fi

# A saved plan can hold secrets, so it stays out of the workspace.
work=$(mktemp -d) || exit 1
trap 'rm -rf "$work"' EXIT
rm -f review.md

for program in terraform jq; do
  command -v "$program" >/dev/null || fail "$program is not on PATH."
done
if [ -s "$work/failures" ]; then
  finish
fi
if ! has_backend; then
  message="The configuration has no backend or cloud block, or terraform init has not been run. Without a backend the runner discards the state, and a person who is dropped keeps everything."
  printf '### Errors\n\n%s\n' "$message" >review.md
  fail "$message"
  finish
fi

if [ "$1" = review ]; then
  review
else
  apply
fi
finish
