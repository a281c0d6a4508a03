name: EPM access

on:
  pull_request:
  push:
    branches: [main]
  schedule:
    - cron: "17 12 * * *" # UTC. Keep it outside the environment's maintenance hour.

permissions:
  contents: read

# Applies take turns, so that an older commit is never applied after a newer one.
concurrency: epm-${{ github.ref }}

jobs:
  terraform:
    runs-on: ubuntu-latest
    # Each environment holds its own account. Restrict epm-apply to main.
    environment: ${{ github.event_name == 'pull_request' && 'epm-view' || 'epm-apply' }}
    env:
      EPM_URL: ${{ vars.EPM_URL }}
      EPM_USERNAME: ${{ vars.EPM_USERNAME }}
      EPM_PASSWORD: ${{ secrets.EPM_PASSWORD }}
      EPM_OAUTH_TOKEN_URL: ${{ vars.EPM_OAUTH_TOKEN_URL }}
      EPM_OAUTH_SCOPE: ${{ vars.EPM_OAUTH_SCOPE }}
      EPM_OAUTH_CLIENT_ID: ${{ vars.EPM_OAUTH_CLIENT_ID }}
      EPM_OAUTH_KEY_ID: ${{ vars.EPM_OAUTH_KEY_ID }}
      EPM_OAUTH_CLIENT_SECRET: ${{ secrets.EPM_OAUTH_CLIENT_SECRET }}
      EPM_OAUTH_PRIVATE_KEY: ${{ secrets.EPM_OAUTH_PRIVATE_KEY }}
      TF_INPUT: "0"
    steps:
      - uses: actions/checkout@v6
      - uses: hashicorp/setup-terraform@v4
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false # The wrapper hides exit code 2.
      - run: terraform init # Finds the provider's zip in terraform.d/plugins.

      # A saved plan holds no warnings, so the reviewer gets what the plan prints.
      - name: Show the reviewer the plan and its warnings
        if: github.event_name == 'pull_request'
        run: |
          terraform plan -lock=false -no-color > plan.txt 2>&1 || status=$?
          cat plan.txt
          sed 's/^/    /' plan.txt >> "$GITHUB_STEP_SUMMARY"
          exit "${status:-0}"

      # At night, this ends lapsed access and undoes changes that were made by hand.
      - name: Apply
        if: github.event_name != 'pull_request'
        run: terraform apply -auto-approve -lock-timeout=30m

      - name: Fail on access that goes unchecked, or that no apply can end
        if: github.event_name == 'schedule'
        run: terraform plan -lock-timeout=30m -detailed-exitcode
        env:
          EPM_STRICT: "true"
