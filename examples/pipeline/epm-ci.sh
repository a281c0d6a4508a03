#!/usr/bin/env bash
# Starts the command review or apply of the EPM provider that the lock file names.
# Run it in a folder where terraform init has been run.
set -u

if [ $# -ne 1 ] || { [ "$1" != review ] && [ "$1" != apply ]; }; then
  echo "Usage: epm-ci.sh review|apply" >&2
  exit 2
fi

address=
version=
if [ -f .terraform.lock.hcl ]; then
  while IFS='"' read -r before quoted _; do
    case $before in
      "provider ") block=$quoted ;;
      *" version "*) [[ ${block:-} != */epm ]] || { address=$block version=$quoted; } ;;
    esac
  done <.terraform.lock.hcl
fi

for provider in "${TF_DATA_DIR:-.terraform}/providers/$address/$version"/*/terraform-provider-epm*; do
  if [ -n "$version" ] && [ -x "$provider" ]; then
    exec -a epm-ci.sh "$provider" "$1"
  fi
done

# The last run's files must not pass for this one's.
rm -f review.md
[ "$1" = review ] || rm -f run.json access-before.csv access-after.csv
reason="The EPM provider of the lock file is not installed in this folder. Run terraform init first."
printf '## The plan for EPM\n\n### Why this run failed\n\n%s\n' "$reason" >review.md
echo "epm-ci.sh failed: $reason" >&2
exit 1
